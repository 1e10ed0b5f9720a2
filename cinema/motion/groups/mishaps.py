"""What went wrong in a group's ride: falls, jams, obstacles hit, and riders off the road."""

import numpy as np

from cinema.arrays import Floats
from cinema.motion.findings import Event
from cinema.motion.groups.bunch import ACROSS, ALONG, TICK
from cinema.motion.groups.course import Course
from cinema.motion.groups.locomotion import RideLog
from cinema.tape.findings import Finding

JAM_TICKS = 50
"""If nobody moves for this long, nobody ever will."""
# How far a rider reaches to each side, in meters.
_RIDER_RADIUS = 0.28


def mishaps(log: RideLog, course: Course, wheelbase: Floats) -> list[tuple[int, Finding]]:
    """The first time of each kind for each rider."""
    middles = np.stack([log.along + wheelbase / 2, log.offset], axis=-1)
    found = {"falls": log.fell}
    is_wrong = {"leaves the road": np.abs(log.offset) > course.width / 2}
    is_wrong["hits an obstacle"] = touches = np.zeros(log.along.shape, bool)
    for obstacle in course.obstacles:
        ways = middles - np.array([obstacle.along, obstacle.offset])
        touches |= _are_touching(ways, wheelbase / 2, obstacle.radius + _RIDER_RADIUS)
    if len(log.speed) > JAM_TICKS and not log.speed[-JAM_TICKS:].any():
        is_jammed = np.isinf(log.fell) & (log.along[-1] < course.finish)
        found["is stuck in a jam"] = np.where(
            is_jammed, TICK * (len(log.speed) - JAM_TICKS), np.inf
        )
    found |= {
        what: np.where(rows.any(axis=0), TICK * rows.argmax(axis=0), np.inf)
        for what, rows in is_wrong.items()
    }
    return [
        (int(rider), Finding(Event.MISHAP, f"{what} at {times[rider]:.1f} s.", subject=what))
        for what, times in found.items()
        for rider in np.flatnonzero(np.isfinite(times))
    ]


def _are_touching(ways: Floats, lengthwise: Floats, width: float) -> np.ndarray:
    return np.hypot(np.maximum(np.abs(ways[..., ALONG]) - lengthwise, 0), ways[..., ACROSS]) < width
