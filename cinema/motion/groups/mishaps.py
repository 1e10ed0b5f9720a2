"""What went wrong in a group's ride: falls, touches, and riders off the road."""

import numpy as np

from cinema.arrays import Floats
from cinema.motion.groups.course import Course
from cinema.motion.groups.locomotion import Record
from cinema.motion.groups.navigation import TICK

# Two bicycles touch if their middle lines come this near, in meters.
_WIDTH = 0.56


def mishaps(record: Record, course: Course, wheelbase: Floats) -> list[tuple[int, str]]:
    """The first time of each kind for each rider."""
    from scipy.spatial import KDTree

    middles = np.stack([record.along + wheelbase / 2, record.offset], axis=-1)
    found = {"falls": record.fell}
    is_wrong = {"leaves the road": np.abs(record.offset) > course.width / 2}
    is_wrong["hits an obstacle"] = touches = np.zeros(record.along.shape, bool)
    for obstacle in course.obstacles:
        touches |= _are_touching(middles - obstacle[:2], wheelbase / 2, obstacle[2] + _WIDTH / 2)
    is_wrong["touches another"] = touches = np.zeros(record.along.shape, bool)
    for tick, places in enumerate(middles):
        first, second = (
            KDTree(places).query_pairs(wheelbase.max() + _WIDTH, output_type="ndarray").T
        )
        reach = (wheelbase[first] + wheelbase[second]) / 2
        touches[tick, second[_are_touching(places[first] - places[second], reach, _WIDTH)]] = True
    found |= {
        w: np.where(rows.any(axis=0), TICK * rows.argmax(axis=0), np.inf)
        for w, rows in is_wrong.items()
    }
    return [
        (int(rider), f"{what} at {times[rider]:.1f} s.")
        for what, times in found.items()
        for rider in np.flatnonzero(np.isfinite(times))
    ]


def _are_touching(ways: Floats, lengthwise: Floats, width: float) -> np.ndarray:
    return np.hypot(np.maximum(np.abs(ways[..., 0]) - lengthwise, 0), ways[..., 1]) < width
