"""`python -m benchmarks [NAME...]` runs all of them, or those named."""

import sys
from importlib import import_module

for name in sys.argv[1:] or ("drawing", "preview", "loading", "simulating"):
    import_module(f"benchmarks.{name}").run()
