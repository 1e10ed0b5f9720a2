"""What a longer film and a larger scene cost."""

import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import cinema
from benchmarks.drawing import slalom
from benchmarks.timing import CINEMA, as_long, process, row, side_by_side
from cinema.film.reel import Reel
from cinema.film.script.form import Script
from cinema.picture.raster import draw_frame

# The command line, which then tells its own peak memory. ffmpeg is another process.
MEASURED = """
import atexit, re
from cinema.cli.main import main
status = lambda: open("/proc/self/status").read()
atexit.register(lambda: print(1024 * int(re.search(r"VmHWM:\\s*(\\d+)", status())[1])))
main()
"""


def length():
    peaks = {1: [], 0.1: []}

    def film(speed, target):
        command = [sys.executable, "-c", MEASURED, "render", "slalom", "-o", target]
        done = subprocess.run([*command, "--speed", str(speed)], check=True, capture_output=True)
        peaks[speed].append(int(done.stdout.split()[-1]) / 1e6)

    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "film.mp4")
        # Compiling the kernels takes more memory than any film, and happens once.
        process(*CINEMA, "render", "slalom", "--speed", 20, "-o", target)()
        long, short = side_by_side(
            lambda: film(0.1, target), lambda: film(1, target), rounds=1, warm=False
        )
    as_long("a film ten times as long", long, "the short one", short, 10)
    more, less = max(peaks[0.1]), max(peaks[1])
    is_met = more <= min(1.1 * less, 400)
    result = f"{more / less:.2f} times as much"
    row(
        "its peak memory", f"{more:.0f} MB", "", f"{less:.0f} MB", result, "1.1, and 400 MB", is_met
    )


def scenery():
    plain = slalom()
    setup = plain.takes[0].viewports[0].setup
    count = sum(len(fixture.placements) for fixture in setup.fixtures)
    # The slalom's cameras never look this way.
    houses = {"drawing": "house", "at": [0, 300], "count": 9 * count, "step": [0, 12]}
    crowded = slalom(prop=[*plain.script.prop, houses])

    def drawing(reel):
        return lambda: [draw_frame(frame).shape for frame in reel.frames(range(0, 450, 10))]

    ours, theirs = side_by_side(drawing(crowded), drawing(plain), rounds=7, per=45)
    as_long("ten times the scenery, out of view", ours, f"{count} things", theirs, 1.1)


def hilly_ride(meters):
    """A winding climb, of which any kilometer is much like any other."""
    along = np.arange(0, meters, 3.0)
    heading = 0.9 * np.sin(along / 170) + 0.7 * np.sin(along / 900)
    x, y = (3 * np.cumsum(way(heading)) for way in (np.cos, np.sin))
    z = -0.02 * along - 9 * np.sin(along / 150)
    with warnings.catch_warnings(action="ignore"):
        tape = cinema.read_tape({"time": along / 6, "x": x, "y": y, "z": z})
    return Reel(Script(rider={"tape": tape}, camera="chase"))


def hills():
    def drawing(reel):
        starts = (np.arange(8) + 0.5) / 8 * reel.timeline.duration
        times = np.ravel(starts[:, None] + np.arange(10) / 30)
        return lambda: [draw_frame(frame).shape for frame in reel.frames_at(times)]

    long, short = side_by_side(drawing(hilly_ride(1e5)), drawing(hilly_ride(1e3)), rounds=5, per=80)
    as_long("a frame of 100 km of hills", long, "of 1 km", short, 1.2)


def run():
    if sys.platform == "linux":
        length()
    scenery()
    hills()
