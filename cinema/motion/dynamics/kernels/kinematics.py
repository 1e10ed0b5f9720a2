"""How each body moves, given the state.

A body's velocity and turn rate are linear in the ten speeds; `partials` holds those coefficients.
Its accelerations are the same coefficients times the speeds' rates, plus a remainder that the
speeds alone make: the centripetal and Coriolis terms.
"""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline
from cinema.compiled.vec import Vec, cross, dot, minus, moved, plus, scaled, store, vec
from cinema.motion.dynamics.kernels.layout import FREEDOMS, PITCH, ROLL, TURN, YAW

ZERO, FORWARD, RIGHT, DOWN = (0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
MOVING, TURNING = 0, 1


class Basis(NamedTuple):
    """The unit vectors of a body's axes, or of the world's."""

    forward: Vec
    right: Vec
    down: Vec


class Link(NamedTuple):
    """A point of a body, and that body's turning."""

    place: Vec
    velocity: Vec
    rest_acceleration: Vec
    turn_rate: Vec
    rest_turn_acceleration: Vec


@inline
def turned(way: Vec, axis: Vec, cos: float, sin: float) -> Vec:
    """Rodrigues's formula."""
    return moved(moved(scaled(way, cos), cross(axis, way), sin), axis, dot(axis, way) * (1.0 - cos))


@inline
def turned_axes(axis: Vec, angle: float) -> Basis:
    cos, sin = math.cos(angle), math.sin(angle)
    return Basis(
        turned(FORWARD, axis, cos, sin),
        turned(RIGHT, axis, cos, sin),
        turned(DOWN, axis, cos, sin),
    )


@inline
def along(axes: Basis, parts: Vec) -> Vec:
    x, y, z = parts
    return moved(moved(scaled(axes.forward, x), axes.right, y), axes.down, z)


@inline
def parts_of(axes: Basis, way: Vec) -> Vec:
    return dot(axes.forward, way), dot(axes.right, way), dot(axes.down, way)


@inline
def world_axes(state: Array) -> Basis:
    """The world's x, y and z in chassis axes: the rows of Rz(yaw) Rx(roll) Ry(pitch)."""
    cos_roll, sin_roll = math.cos(state[ROLL]), math.sin(state[ROLL])
    cos_pitch, sin_pitch = math.cos(state[PITCH]), math.sin(state[PITCH])
    ahead, aside = (
        (cos_pitch, 0.0, sin_pitch),
        (sin_roll * sin_pitch, cos_roll, -sin_roll * cos_pitch),
    )
    cos, sin = math.cos(state[YAW]), math.sin(state[YAW])
    return Basis(
        moved(scaled(ahead, cos), aside, -sin),
        moved(scaled(ahead, sin), aside, cos),
        cross(ahead, aside),
    )


@inline
def angle_rates(state: Array, turn_rate: Vec) -> Vec:
    """Of yaw, roll and pitch."""
    cos, sin = math.cos(state[PITCH]), math.sin(state[PITCH])
    about_x, about_y, about_z = turn_rate
    yaw = (about_z * cos - about_x * sin) / math.cos(state[ROLL])
    return yaw, about_x * cos + about_z * sin, about_y - yaw * math.sin(state[ROLL])


@inline
def chassis_link(speeds: Array) -> Link:
    velocity, turn_rate = vec(speeds), vec(speeds[TURN:])
    return Link(ZERO, velocity, cross(turn_rate, velocity), turn_rate, ZERO)


@inline
def at_point(link: Link, place: Vec) -> Link:
    """Another point of the same body."""
    arm, turn = minus(place, link.place), link.turn_rate
    swing = cross(turn, arm)
    rest = plus(
        link.rest_acceleration, plus(cross(link.rest_turn_acceleration, arm), cross(turn, swing))
    )
    return Link(place, plus(link.velocity, swing), rest, turn, link.rest_turn_acceleration)


@inline
def hinged(link: Link, axis: Vec, rate: float) -> Link:
    """The same point of a body that turns on this one about an axis through it."""
    rest = moved(link.rest_turn_acceleration, cross(link.turn_rate, axis), rate)
    return Link(
        link.place, link.velocity, link.rest_acceleration, moved(link.turn_rate, axis, rate), rest
    )


@inline
def set_chassis_partials(partials: Array, place: Vec) -> None:
    """(speeds, 2, 3), for a point that is fixed in the chassis."""
    for index in range(FREEDOMS):
        store(partials[index, MOVING], ZERO)
        store(partials[index, TURNING], ZERO)
    for index in range(3):
        partials[index, MOVING, index] = partials[TURN + index, TURNING, index] = 1.0
        store(partials[TURN + index, MOVING], cross(vec(partials[TURN + index, TURNING]), place))


@inline
def set_hinge_partial(partials: Array, index: int, axis: Vec, arm: Vec) -> None:
    store(partials[index, MOVING], cross(axis, arm))
    store(partials[index, TURNING], axis)


@inline
def inertia_times(model: Record, body: int, axes: Basis, way: Vec) -> Vec:
    x, y, z = parts_of(axes, way)
    xx, yy = model.inertia_xx[body], model.inertia_yy[body]
    zz, xz = model.inertia_zz[body], model.inertia_xz[body]
    return along(axes, (xx * x + xz * z, yy * y, xz * x + zz * z))
