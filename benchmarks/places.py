"""A frame in a real town, beside one of the slalom. Its map lies beside CINEMA_CORPUS."""

import os
import time
from pathlib import Path

import numpy as np

from benchmarks.drawing import slalom
from benchmarks.timing import as_long, on_one_core, row, side_by_side
from cinema.film.reel import Reel
from cinema.film.script.form import Rider, Script
from cinema.picture.raster import draw_frame

# Runs of frames, since a film poses its frames in blocks.
RUNS, FRAMES_IN_A_RUN = 8, 8
LONGEST = 2.5


def filming(reel):
    starts = (np.arange(RUNS) + 0.5) / RUNS * reel.timeline.duration

    def film():
        for start in starts:
            for frame in reel.frames_at(start + np.arange(FRAMES_IN_A_RUN) / 30):
                draw_frame(frame)

    return film


def compare(what, reel):
    rivals, per = (filming(reel), filming(slalom())), RUNS * FRAMES_IN_A_RUN
    ours, theirs = on_one_core(
        lambda: side_by_side(*rivals, rounds=3, per=per, clock=time.process_time)
    )
    as_long(f"processor time for a 1080p frame {what}", ours, "the slalom", theirs, LONGEST)


def run():
    places = Path(os.environ.get("CINEMA_CORPUS", "")).parent / "places"
    if not (places / "helsinki.osm.pbf").exists():
        row("a frame in Helsinki", "skipped: there is no `places/helsinki.osm.pbf`")
        return
    ride = Rider(tape=str(places / "helsinki_ride.gpx"))
    script = Script(rider=(ride,), scenery=str(places / "helsinki.osm.pbf"))
    compare("in Helsinki", Reel(script))
    compare("in Helsinki, from the saddle", Reel(script.changed(camera="rider")))
