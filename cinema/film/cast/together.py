"""Recordings from several files, each put where and when it was made on their one map."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from cinema.arrays import Floats
from cinema.film.shelf import Shelf
from cinema.geometry.geodesy import north_and_east
from cinema.geometry.transforms import translation
from cinema.rig.journey import Journey
from cinema.world.ground.trails import plan_tree

# Two rides are on the same ground where they are within this many meters of their nearest.
_SAME_GROUND = 5.0


def on_one_map(files: Sequence[Sequence[Journey]], shelf: Shelf) -> list[Journey]:
    """Each file's places, heights and times count from its own first row, and then from one."""
    return shelf.get(("on one map", *map(tuple, files)), partial(_on_one_map, files))


def _on_one_map(files: Sequence[Sequence[Journey]]) -> list[Journey]:
    fixes = (rides[0].tape.first_fix for rides in files)
    origin = next(filter(None, fixes), None)
    placed: list[Sequence[Journey]] = []
    delays = _delays(files)
    for rides, delay in zip(files, delays, strict=True):
        shift, fix = np.zeros(3), rides[0].tape.first_fix
        if fix and origin:
            shift[:2] = north_and_east(np.array(fix[:1]), np.array(fix[1:]), origin)[:, 0]
            shift[2] = _drop(_moved(rides, shift, 0.0), placed)
        placed.append(_moved(rides, shift, delay) if shift.any() or delay else rides)
    everybody = [ride for rides in placed for ride in rides]
    if not any(delays):
        return everybody
    start = min(ride.start for ride in everybody)
    return [_arriving(ride) if ride.start > start else ride for ride in everybody]


def _arriving(ride: Journey) -> Journey:
    """One who sets off later does not stand in the others' way until then."""
    absences = ((-np.inf, ride.tape.start), *ride.tape.absences)
    return replace(ride, tape=replace(ride.tape, absences=absences))


def _moved(rides: Sequence[Journey], shift: Floats, delay: float) -> list[Journey]:
    move = translation(shift)
    return [
        replace(ride, world_from_tape=ride.world_from_tape @ move, delay=ride.delay + delay)
        for ride in rides
    ]


def _delays(files: Sequence[Sequence[Journey]]) -> list[float]:
    """For a file whose clock overlaps that of an earlier one, how much later it starts."""
    delays: list[float] = []
    spans = [
        rides[0].tape.clock_zero
        + np.array([min(r.tape.start for r in rides), max(r.tape.end for r in rides)])
        for rides in files
    ]
    zeros = [rides[0].tape.clock_zero for rides in files]
    for zero, (start, end) in zip(zeros, spans, strict=True):
        real_delays = (
            delay + zero - other_zero
            for delay, other_zero, other in zip(delays, zeros, spans, strict=False)
            if zero and other_zero and start < other[1] and other[0] < end
        )
        delays.append(next(real_delays, 0.0))
    return delays


def _drop(rides: Sequence[Journey], placed: Sequence[Sequence[Journey]]) -> float:
    """What brings some rides' heights to those of the earlier ones, where they come nearest."""
    own, others = _points(rides), _points([ride for earlier in placed for ride in earlier])
    if not (len(own) and len(others)) or rides[0].world_from_tape[2, 3]:
        return 0.0
    gaps, rows = plan_tree(others).query(own[:, :2])
    is_near = gaps < np.min(gaps) + _SAME_GROUND
    return float(np.median((others[rows, 2] - own[:, 2])[is_near]))


def _points(rides: Sequence[Journey]) -> Floats:
    """(n, 3): the rows of those that have heights, in the world."""
    points = [np.zeros((0, 3))]
    for ride in (ride for ride in rides if ride.tape.has_heights):
        places = ride.roughly(ride.tape.time + ride.delay)[0]
        points.append(np.column_stack([places, ride.tape["z"] + ride.world_from_tape[2, 3]]))
    return np.vstack(points)
