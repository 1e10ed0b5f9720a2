"""What the road does to a rigid wheel: the constraint of rolling."""

from cinema.compiled.jit import Array, Record, inline
from cinema.compiled.vec import (
    Vec,
    cross,
    dot,
    minus,
    moved,
    norm,
    plus,
    scaled,
    unit,
    vec,
)
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.kinematics import (
    MOVING,
    TURNING,
)
from cinema.motion.dynamics.kernels.layout import Evaluation, Plant
from cinema.motion.dynamics.kernels.tires import WheelMotion, camber_of

# A rigid wheel that rounding has moved off its constraint returns at this rate, in 1/s.
_RETURN = 30.0


@inline
def first_constraint(wheel: int) -> int:
    """The row of the system at which a rigid wheel's constraints start."""
    return at.FREEDOMS + at.WHEEL_CONSTRAINTS * wheel


@inline
def add_rolling(plant: Plant, now: Evaluation, down: Vec, wheel: WheelMotion) -> None:
    """Three more equations: the wheel's lowest point has no velocity, now or a moment later.

    Their multipliers are the road's force ahead, aside and up.
    """
    (system, partials), (number, hub, axle) = plant.work, wheel
    radius, row = plant.model.radii[number], first_constraint(number)
    now.rates[at.SLIPS + 2 * number] = now.rates[at.SLIPS + 2 * number + 1] = 0.0
    now.found.camber[number] = camber_of(axle, down)
    level = moved(down, axle, -dot(down, axle))
    way = unit(level)
    axle_rate = cross(hub.turn_rate, axle)
    level_rate = moved(scaled(axle, -dot(down, axle_rate)), axle_rate, -dot(down, axle))
    arm = scaled(way, radius)
    arm_rate = scaled(moved(level_rate, way, -dot(way, level_rate)), radius / norm(level))
    sliding = plus(hub.velocity, cross(hub.turn_rate, arm))
    rest = plus(
        hub.rest_acceleration,
        plus(cross(hub.rest_turn_acceleration, arm), cross(hub.turn_rate, arm_rate)),
    )
    depth = now.state[at.Z] + dot(down, plus(hub.place, arm))
    wanted = minus(moved(scaled(sliding, -2 * _RETURN), down, -(_RETURN**2) * depth), rest)
    ahead = unit(cross(axle, down))
    for direction in (ahead, cross(down, ahead), scaled(down, -1.0)):
        for index in range(at.FREEDOMS):
            at_road = plus(vec(partials[index, MOVING]), cross(vec(partials[index, TURNING]), arm))
            system[index, row] = -dot(at_road, direction)
        system[row, at.FORCES] = -dot(wanted, direction)
        row += 1


@inline
def note_rolling_forces(system: Array, found: Record, wheel: int) -> None:
    """Take the road's force on a rigid wheel from the solved system."""
    force = vec(system[first_constraint(wheel) :, at.FORCES])
    found.force_ahead[wheel], found.force_aside[wheel], found.load[wheel] = force
