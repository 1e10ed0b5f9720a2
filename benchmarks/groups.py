"""What a rider costs: simulated or captured, in a crowd, and with culling and levels of detail."""

from pathlib import Path
from time import perf_counter
from unittest.mock import patch

import numpy as np

from benchmarks.timing import Timing, as_fast, on_one_core, row, side_by_side
from cinema.camera.view import View
from cinema.film.cast import detail
from cinema.film.reel import Reel
from cinema.film.script.form import Script
from cinema.motion.form import Maneuver
from cinema.motion.groups.bunch import TICK
from cinema.motion.groups.lineup import line_up
from cinema.motion.groups.navigation import navigate
from cinema.motion.groups.power import Power
from cinema.motion.groups.ride import locomotion_of, ride_group
from cinema.picture.raster import draw_frame
from cinema.vehicle.files import read_bicycle

SECONDS = 10
COURSE = [[80 * n, 14 * (-1) ** n] for n in range(40)]


def maneuver(count, motion, **more):
    return Maneuver(motion=motion, group={"count": count, "course": COURSE, **more})


def riding(count, motion, rounds):
    """The time for a rider's second: of their locomotion, and of their navigation."""
    made, moving, steering = maneuver(count, motion), [], []
    lineup = line_up(made.group, [read_bicycle()], Path())
    power = Power(lineup)
    for _ in range(rounds):
        riders, thinking, start = locomotion_of(lineup, made), 0.0, perf_counter()
        for tick in range(round(SECONDS / TICK)):
            before = perf_counter()
            bunch = riders.bunch()
            whims, able = lineup.whims(tick * TICK), power.able_speeds(bunch)
            wishes = navigate(bunch, lineup.course, lineup.group, whims, able)
            thinking += perf_counter() - before
            riders.step(*wishes)
        riders.log()
        moving.append((perf_counter() - start - thinking) / (count * SECONDS))
        steering.append(thinking / (count * SECONDS))
    return Timing(moving), Timing(steering)


def filming(count):
    """Two abreast, and so strung out over up to 1.6 km: from ahead, and from beside the middle."""
    made = maneuver(count, "captured", abreast=2).model_copy(update={"duration": 4.0})
    tapes, films = ride_group(made, made.group, [read_bicycle()], Path()), []
    for rider, azimuth in ((0, 15), (count // 2, 50)):
        camera = {"follow": tapes[rider].name, "azimuth": azimuth, "distance": 12}
        films.append(Reel(Script(rider=tapes, camera=camera | {"focal_length": 12})))
    return films


def frame_times(reels, frames):
    rivals = [lambda r=r: [draw_frame(f).shape for f in r.frames(range(frames))] for r in reels]
    return on_one_core(lambda: side_by_side(*rivals, rounds=2, per=frames))


def run():
    for count in (10, 100, 1000):
        real, _ = riding(count, "simulated", rounds=3 if count < 1000 else 1)
        played, steering = riding(count, "captured", rounds=3)
        what = f"a captured rider's second, among {count:,}"
        as_fast(what, played, "a simulated one", real, 100 * (count > 10))
        row("its navigation", steering)
    reels = {count: filming(count) for count in (10, 100, 1000)}
    for count, views in reels.items():
        times = "; ".join(map(str, frame_times(views, 16)))
        row(f"a 1080p frame of {count:,} riders, from ahead; from beside", times)
    # From ahead, a thousand riders in full detail take too long to time.
    views = {"100 from ahead": reels[100][0], "1,000 from beside": reels[1000][1]}
    culled = frame_times(views.values(), 16)
    with (
        patch.object(detail, "_BELOW", np.zeros(2)),
        patch.object(View, "_sees", lambda _, centers, radii: radii > 0),
    ):
        whole = frame_times(views.values(), 16)
    for name, fast, slow in zip(views, culled, whole, strict=True):
        as_fast(f"the {name}", fast, "all posed, in full detail", slow)
