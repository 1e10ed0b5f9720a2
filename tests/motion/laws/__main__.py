"""Counts for many draws: `python -m tests.motion.laws DRAWS [PART OF A NAME ...]`."""

import sys
from concurrent.futures import ProcessPoolExecutor

from tests.motion.laws import control, ground, herd, rider

if __name__ == "__main__":
    seeds, parts = range(int(sys.argv[1])), sys.argv[2:] or [""]
    laws = {**vars(ground), **vars(rider), **vars(control), **vars(herd)}
    with ProcessPoolExecutor() as pool:
        for name, law in laws.items():
            if name.startswith("law_") and any(part in name for part in parts):
                results = list(pool.map(law, seeds, chunksize=10))
                broken = [seed for seed in seeds if results[seed] not in (True, None)]
                applied = len(seeds) - results.count(None)
                print(f"{name}: {applied - len(broken)} of {applied}", *broken, flush=True)
