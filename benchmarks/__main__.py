"""`python -m benchmarks [NAME...]` runs all of them, or those named, and prints one table."""

import sys
from importlib import import_module

from benchmarks.timing import heading

ALL = (
    "film",
    "drawing",
    "places",
    "posing",
    "scaling",
    "starting",
    "loading",
    "simulating",
    "groups",
    "traffic",
    "preview",
    "profile",
)

heading()
for name in sys.argv[1:] or ALL:
    import_module(f"benchmarks.{name}").run()
