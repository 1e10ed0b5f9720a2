"""What the road does to a wheel: through a real tire, or as the constraint of rolling."""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.vec import Vec, clamp, cross, dot, minus, moved, norm, plus, scaled, unit, vec
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.kinematics import MOVING, TURNING, Basis, Link
from cinema.motion.dynamics.kernels.layout import Evaluation, Plant

# The tread's own damping, in seconds, which settles a wheel that stands still.
_TREAD_DAMPING = 0.002
# A sliding tread lets go when its bend asks for this many times the load.
_LETTING_GO = 2.5
# The tread straightens no faster than this, in 1/s, so that the steps can follow it.
_QUICKEST_RENEWAL = 800
# A rigid wheel that rounding has moved off its constraint returns at this rate, in 1/s.
_RETURN = 30.0


class WheelMotion(NamedTuple):
    number: int
    """REAR or FRONT."""
    hub: Link
    axle: Vec


@inline
def toward_road(down: Vec, axle: Vec) -> Vec:
    return unit(moved(down, axle, -dot(down, axle)))


@inline
def camber_of(axle: Vec, down: Vec) -> float:
    return math.asin(clamp(dot(axle, down), -1.0, 1.0))


@inline
def first_constraint(wheel: int) -> int:
    """The row of the system at which a rigid wheel's constraints start."""
    return at.FREEDOMS + at.WHEEL_CONSTRAINTS * wheel


@routine
def road_at(bumps: Array, x: float) -> tuple[float, float]:
    """Its height and its slope."""
    height = slope = 0.0
    for bump in bumps:
        phase = 2 * math.pi * (x - bump.at) / bump.length
        if abs(phase) < math.pi:
            height += bump.height * (1.0 + math.cos(phase)) / 2
            slope -= bump.height * math.sin(phase) * math.pi / bump.length
    return height, slope


@inline
def _grip(friction: float, load: float, drive: float, side: float) -> float:
    """Newtons for each unit of drive and side force, which stay within the circle of friction."""
    asked = drive**2 + side**2
    return load * friction / math.sqrt(math.sqrt(asked**2 + friction**4 + 1e-30))


@inline
def tire_load(plant: Plant, now: Evaluation, world: Basis, wheel: WheelMotion) -> tuple[Vec, Vec]:
    """The force on a wheel and its moment about the hub. The slips' rates are filled in."""
    model, state, rates, found = plant.model, now.state, now.rates, now.found
    number, hub, axle = wheel
    height, slope = road_at(plant.bumps, state[at.X] + dot(world.forward, hub.place))
    down = unit(moved(world.down, world.forward, slope))
    arm = scaled(toward_road(down, axle), model.radii[number])
    ahead = unit(cross(axle, down))
    aside = cross(down, ahead)
    sliding = plus(hub.velocity, cross(hub.turn_rate, arm))
    hub_depth = state[at.Z] + dot(world.down, hub.place) + height
    pressed = hub_depth * dot(down, world.down) + dot(down, arm)
    load = 0.0
    if pressed > 0.0:
        load = max(model.stiffness * pressed + model.damping * dot(down, sliding), 0.0)
        found.energy += model.stiffness * pressed**2 / 2

    # The tread bends as the wheel slides, and straightens as it rolls on or lets go.
    slip_ahead = at.SLIPS + 2 * number
    slip_aside = slip_ahead + 1
    slide_ahead, slide_aside = dot(sliding, ahead), dot(sliding, aside)
    letting_go = math.sqrt(slide_ahead**2 + slide_aside**2) * model.cornering / _LETTING_GO
    rolling = abs(dot(hub.velocity, ahead))
    renewal = min(max(rolling, letting_go), _QUICKEST_RENEWAL * model.relaxation)
    rates[slip_ahead] = -(slide_ahead + renewal * state[slip_ahead]) / model.relaxation
    rates[slip_aside] = -(slide_aside + renewal * state[slip_aside]) / model.relaxation
    camber = camber_of(axle, down)
    drive = model.cornering * (state[slip_ahead] + _TREAD_DAMPING * rates[slip_ahead])
    side = (
        model.cornering * (state[slip_aside] + _TREAD_DAMPING * rates[slip_aside])
        + model.camber * camber
    )
    grip = _grip(model.friction, load, drive, side)
    force = moved(moved(scaled(ahead, grip * drive), aside, grip * side), down, -load)
    found.force_ahead[number], found.force_aside[number] = grip * drive, grip * side
    found.load[number], found.camber[number] = load, camber
    found.slip_ratio[number] = state[slip_ahead]
    found.slip_angle[number] = -math.atan(state[slip_aside])
    return force, cross(arm, force)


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
