"""Where each rider of a group wants to go, after Brogan, Metoyer and Hodgins.

It is all in the course's own axes, along and to the right, in which the road is straight.
"""

from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.motion.form import Group
from cinema.motion.groups.course import LEAST_GAP, Course

TICK, SLOWEST = 0.1, 2.0
# A bicycle is long, so distances along the road count for this much less.
STRETCH = 2.1
_SPEED_GAIN, MOST_VEER = 0.25, 0.2
# In meters from one rider's contact to another's, along and across, and to an edge or an obstacle.
_ROOM, _ROOM_AT_EDGE = np.array([2.5, 1.08]), 0.8
# A gap is closed by no more than itself in this many seconds, as it will be after the reaction.
_CLOSING, _REACTION = 1.8, np.array([0.5, 0.9])
_WARNING_SECONDS, _CLEAR_BY_SECONDS = 7.0, 2.0
# Riders watch at least this many others for safety, and give way to each other this many times.
_WATCHED, _YIELDINGS = 8, 8


@dataclass(frozen=True, eq=False)
class Bunch:
    """Every rider at one instant."""

    place: Floats
    """(riders, 2)"""
    velocity: Floats


def herd_drift(kp: float, kd: float, error: Floats, rate: Floats) -> Floats:
    """The paper's spring and damper, as a sideways speed."""
    drift: Floats = kp * error + kd * rate
    return drift


def navigate(bunch: Bunch, course: Course, group: Group, whims: Floats) -> tuple[Floats, Floats]:
    """Each rider's wanted heading from the road's, and their speed.

    `whims`, (riders, 2), is what each adds to their velocity for reasons of their own.
    """
    along, offset = bunch.place.T
    nearest = _nearest(bunch, min(max(group.neighbors, _WATCHED), len(along) - 1))
    ways, rates = (own[nearest] - own[:, None] for own in (bunch.place, bunch.velocity))
    seen = slice(group.neighbors)
    error, rate = _herd_error(ways[:, seen], rates[:, seen], group.separation)
    # Each aims at a point down the road that keeps their offset from the middle of those they see.
    middle = offset + ways[:, seen, 1].sum(axis=1) / (ways[:, seen].shape[1] + 1)
    drift = herd_drift(group.kp, group.kd, error[:, 1], rate[:, 1])
    # In a wide group an outer rider's middle is off the road's, and rightly stays there.
    drift = drift - middle / group.look_ahead / (1 + ways[:, seen].shape[1])
    pace = course.at(course.speeds, along) + _SPEED_GAIN * error[:, 0]
    wanted = np.column_stack([pace, drift]) + whims
    wanted = _yielding(wanted, nearest, ways + _REACTION * rates, _drift_limits(bunch, course))
    speed = np.maximum(wanted[:, 0] * (1 - course.at(course.path[:, 3], along) * offset), SLOWEST)
    return np.clip(wanted[:, 1] / speed, -MOST_VEER, MOST_VEER), speed


def _nearest(bunch: Bunch, count: int) -> Ints:
    """(riders, count): each one's nearest others, the nearest first."""
    from scipy.spatial import KDTree

    squeezed = bunch.place / np.array([STRETCH, 1.0])
    found = KDTree(squeezed).query(squeezed, count + 1)[1]
    return np.reshape(found, (len(squeezed), -1))[:, 1:]


def _herd_error(ways: Floats, rates: Floats, separation: float) -> tuple[Floats, Floats]:
    """To the mean, weighed by 1/d^2, of the places that are `separation` from each neighbor."""
    distances = np.maximum(np.hypot(ways[..., :1] / STRETCH, ways[..., 1:]), 1e-3)
    weights = distances**-2 / np.sum(distances**-2, axis=1, keepdims=True)
    error = np.sum(weights * ways * (1 - separation / distances), axis=1)
    return np.clip(error, -4, 4), np.sum(weights * rates, axis=1)


def _drift_limits(bunch: Bunch, course: Course) -> Floats:
    """(2, riders): the least and the most sideways speed that keep clear of edges and obstacles."""
    offset = bunch.place[:, 1] + _REACTION[1] * bunch.velocity[:, 1]
    edge = course.width / 2 - _ROOM_AT_EDGE
    limits: Floats = np.array([-edge - offset, edge - offset]) / _CLOSING
    # The nearest obstacle comes last, and so has the last word.
    for along, middle, radius in course.obstacles[np.argsort(-course.obstacles[:, 0])]:
        seconds = (along - radius - bunch.place[:, 0]) / np.maximum(bunch.velocity[:, 0], 1)
        is_near = (seconds < _WARNING_SECONDS) & (bunch.place[:, 0] < along + radius + 1)
        if not is_near.any():
            continue
        side = np.where(offset > middle, 1, -1)
        if course.width / 2 - abs(middle) - radius < LEAST_GAP:
            side[:] = -np.sign(middle)
        lacking = radius + _ROOM_AT_EDGE - side * (offset - middle)
        least = lacking / np.maximum(seconds - _CLEAR_BY_SECONDS, _CLOSING)
        limits = np.where(is_near, side * np.maximum(side * limits, least), limits)
    return limits


def _yielding(wanted: Floats, nearest: Ints, ways: Floats, limits: Floats) -> Floats:
    """The velocities after each two who would come too near have both given way, again and again.

    So room that one rider needs is made by a whole row, before anybody has to brake hard.
    """
    # Each keeps a box with rounded corners clear, which is a unit circle in this measure.
    shares = ways / _ROOM
    distances = np.maximum(np.sum(shares**4, axis=-1, keepdims=True) ** 0.25, 1e-3)
    normals = (shares / distances) ** 3 / _ROOM
    least = (1 - distances[..., 0]) / _CLOSING
    pushes = normals * _ROOM**2 / np.sum((normals * _ROOM) ** 2 + 1e-12, axis=-1, keepdims=True)
    for _ in range(_YIELDINGS):
        wanted[:, 1] = np.clip(wanted[:, 1], *limits)
        parting = np.einsum("rnc,rnc->rn", normals, wanted[nearest] - wanted[:, None])
        wanted = wanted - 0.45 * np.einsum("rn,rnc->rc", np.maximum(least - parting, 0), pushes)
    wanted[:, 1] = np.clip(wanted[:, 1], *limits)
    return wanted
