"""How long the command line takes to start."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import CINEMA, as_long, process, row, side_by_side


def run():
    def importing(name):
        return process(sys.executable, "-c", f"import {name}")

    ours, theirs = side_by_side(process(*CINEMA, "--help"), importing("numpy"), rounds=11)
    as_long("`cinema --help`", ours, "importing NumPy", theirs, 2)
    with tempfile.TemporaryDirectory() as folder:
        still = [*CINEMA, "still", "-o", Path(folder, "still.png"), "--at", "2"]
        film, tape, numba = side_by_side(
            process(*still, "slalom"), process(*still, "straight"), importing("numba"), rounds=7
        )
        as_long("a warm `cinema still` of a tape", tape, "importing Numba", numba, 3)
        as_long("of the slalom film, which is simulated", film, "the same", numba, 3)

        def cold():
            with tempfile.TemporaryDirectory() as cache:
                empty = os.environ | {"NUMBA_CACHE_DIR": cache}
                subprocess.run([*still, "slalom"], env=empty, check=True, capture_output=True)

        (first,) = side_by_side(cold, rounds=3, warm=False)
        row("the same on a first run, compiling", first, target="20 s", is_met=first.median < 20)
