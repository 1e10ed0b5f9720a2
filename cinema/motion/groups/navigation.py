"""Where each rider of a group wants to go, after Brogan, Metoyer and Hodgins.

It is all in the course's own axes, along and to the right, in which the road is straight.
"""

from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.motion.form import Group
from cinema.motion.groups.course import LEAST_GAP, Course

# The seconds between a rider's decisions, and the least speed that they want, in m/s.
TICK, SLOWEST = 0.1, 2.0
ALONG, ACROSS = range(2)
"""The components of a place or a velocity, on an array's last axis."""
# A bicycle is long, so distances along the road count for this much less.
STRETCH = 2.1
_SPEED_GAIN, MOST_VEER = 0.25, 0.2
# In meters from one rider's contact to another's, along and across, and to an edge or an obstacle.
_ROOM, _ROOM_AT_EDGE = np.array([2.5, 1.08]), 0.8
# A gap is closed by no more than itself in this many seconds, as it will be after the reaction.
_CLOSING, _REACTION = 1.8, np.array([0.5, 0.9])
# An obstacle is heeded from this many seconds before it, to be clear of it by this many.
_WARNING_SECONDS, _CLEAR_BY_SECONDS = 7.0, 2.0
# It is passed this many meters beyond it. The time to it is judged at this speed or more, in m/s.
_PASSED, _LEAST_APPROACH = 1, 1
# In meters: the most that the herd pulls a rider by, and the least distance that is divided by.
_MOST_HERD_ERROR, _LEAST_DISTANCE = 4, 1e-3
# Each of two riders gives way by a little under half, so that a row of them does not overshoot.
_YIELDED_SHARE = 0.45
# Riders watch at least this many others for safety, and give way to each other this many times.
_WATCHED, _YIELDINGS = 8, 8


@dataclass(frozen=True, eq=False)
class Bunch:
    """Every rider at one instant."""

    place: Floats
    """(riders, 2)"""
    velocity: Floats

    @property
    def along(self) -> Floats:
        return self.place[:, ALONG]

    @property
    def offset(self) -> Floats:
        return self.place[:, ACROSS]


def herd_drift(kp: float, kd: float, error: Floats, rate: Floats) -> Floats:
    """The paper's spring and damper, as a sideways speed."""
    drift: Floats = kp * error + kd * rate
    return drift


def navigate(bunch: Bunch, course: Course, group: Group, whims: Floats) -> tuple[Floats, Floats]:
    """Each rider's wanted heading from the road's, and their speed.

    `whims`, (riders, 2), is what each adds to their velocity for reasons of their own.
    """
    along, offset = bunch.along, bunch.offset
    nearest = _nearest(bunch, min(max(group.neighbors, _WATCHED), len(along) - 1))
    ways, rates = (each[nearest] - each[:, None] for each in (bunch.place, bunch.velocity))
    seen = slice(group.neighbors)
    error, rate = _herd_error(ways[:, seen], rates[:, seen], group.separation)
    # Each aims at a point down the road that keeps their offset from the middle of those they see.
    flock = 1 + min(group.neighbors, len(along) - 1)
    middle = offset + ways[:, seen, ACROSS].sum(axis=1) / flock
    drift = herd_drift(group.kp, group.kd, error[:, ACROSS], rate[:, ACROSS])
    # In a wide group an outer rider's middle is off the road's, and rightly stays there.
    drift = drift - middle / group.look_ahead / flock
    pace = course.speed_at(along) + _SPEED_GAIN * error[:, ALONG]
    wanted = np.column_stack([pace, drift]) + whims
    wanted = _yielding(wanted, nearest, ways + _REACTION * rates, _drift_limits(bunch, course))
    speed = np.maximum(wanted[:, ALONG] * (1 - course.curvature_at(along) * offset), SLOWEST)
    return np.clip(wanted[:, ACROSS] / speed, -MOST_VEER, MOST_VEER), speed


def _nearest(bunch: Bunch, count: int) -> Ints:
    """(riders, count): each one's nearest others, the nearest first."""
    from scipy.spatial import KDTree

    squeezed = bunch.place / np.array([STRETCH, 1.0])
    _, found = KDTree(squeezed).query(squeezed, count + 1)
    return np.reshape(found, (len(squeezed), -1))[:, 1:]


def _herd_error(ways: Floats, rates: Floats, separation: float) -> tuple[Floats, Floats]:
    """To the mean, weighed by 1/d^2, of the places that are `separation` from each neighbor."""
    distances = np.hypot(ways[..., ALONG] / STRETCH, ways[..., ACROSS])
    distances = np.maximum(distances, _LEAST_DISTANCE)[..., None]
    weights = distances**-2 / np.sum(distances**-2, axis=1, keepdims=True)
    error = np.sum(weights * ways * (1 - separation / distances), axis=1)
    return np.clip(error, -_MOST_HERD_ERROR, _MOST_HERD_ERROR), np.sum(weights * rates, axis=1)


def _drift_limits(bunch: Bunch, course: Course) -> Floats:
    """(2, riders): the least and the most sideways speed that keep clear of edges and obstacles."""
    offset = bunch.offset + _REACTION[ACROSS] * bunch.velocity[:, ACROSS]
    edge = course.width / 2 - _ROOM_AT_EDGE
    limits: Floats = np.array([-edge - offset, edge - offset]) / _CLOSING
    approach = np.maximum(bunch.velocity[:, ALONG], _LEAST_APPROACH)
    # The nearest obstacle comes last, and so has the last word.
    for obstacle in sorted(course.obstacles, key=lambda obstacle: -obstacle.along):
        along, middle, radius = obstacle.along, obstacle.offset, obstacle.radius
        seconds = (along - radius - bunch.along) / approach
        is_near = (seconds < _WARNING_SECONDS) & (bunch.along < along + radius + _PASSED)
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
    distances = np.maximum(np.sum(shares**4, axis=-1) ** 0.25, _LEAST_DISTANCE)
    normals = (shares / distances[..., None]) ** 3 / _ROOM
    least = (1 - distances) / _CLOSING
    pushes = normals * _ROOM**2 / np.sum((normals * _ROOM) ** 2 + 1e-12, axis=-1, keepdims=True)
    for _ in range(_YIELDINGS):
        wanted[:, ACROSS] = np.clip(wanted[:, ACROSS], *limits)
        parting = np.einsum("rnc,rnc->rn", normals, wanted[nearest] - wanted[:, None])
        lacking = np.maximum(least - parting, 0)
        wanted = wanted - _YIELDED_SHARE * np.einsum("rn,rnc->rc", lacking, pushes)
    wanted[:, ACROSS] = np.clip(wanted[:, ACROSS], *limits)
    return wanted
