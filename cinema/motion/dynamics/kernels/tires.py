"""What the road does to a wheel: through a real tire, or as the constraint of rolling."""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline
from cinema.compiled.vec import (
    Vec,
    clamp,
    cross,
    dot,
    minus,
    moved,
    norm,
    plus,
    scaled,
    smoothstep,
    store,
    unit,
    vec,
)
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.ground import hill_depth
from cinema.motion.dynamics.kernels.kinematics import (
    MOVING,
    TURNING,
    ZERO,
    Basis,
    Link,
    along,
    parts_of,
)
from cinema.motion.dynamics.kernels.layout import Evaluation, Plant
from cinema.motion.dynamics.kernels.touches import Disc, find_touches

# The tread's own damping, in seconds, which settles a wheel that stands still.
_TREAD_DAMPING = 0.002
# A sliding tread lets go when its bend asks for this many times the load.
_LETTING_GO = 2.5
# The tread straightens no faster than this, in 1/s, so that the steps can follow it.
_QUICKEST_RENEWAL = 800
# The rider's body soaks up a rebound that is faster than about this, in m/s.
_REBOUND = 0.2
# A rigid wheel that rounding has moved off its constraint returns at this rate, in 1/s.
_RETURN = 30.0


class WheelMotion(NamedTuple):
    number: int
    """REAR or FRONT."""
    hub: Link
    axle: Vec


class Bearing(NamedTuple):
    """A wheel's touches taken together: their whole load, and their motion weighted by load."""

    load: float
    share: float
    """Of the tread's force, for each newton with which a touch pushes."""
    slide_ahead: float
    slide_aside: float
    rolling: float
    camber: float


@inline
def camber_of(axle: Vec, down: Vec) -> float:
    return math.asin(clamp(dot(axle, down), -1.0, 1.0))


@inline
def first_constraint(wheel: int) -> int:
    """The row of the system at which a rigid wheel's constraints start."""
    return at.FREEDOMS + at.WHEEL_CONSTRAINTS * wheel


@inline
def _grip(friction: float, load: float, drive: float, side: float) -> float:
    """Newtons for each unit of drive and side force, which stay within the circle of friction."""
    asked = drive**2 + side**2
    return load * friction / math.sqrt(math.sqrt(asked**2 + friction**4 + 1e-30))


@inline
def _tread_energy(model: Record, load: float, drive: float, side: float) -> float:
    """The work of bending the tread this far, which grows only linearly once it slides."""
    friction = model.friction
    bent = friction * (math.sqrt(friction**2 + drive**2 + side**2) - friction)
    return float(load * bent * model.relaxation / model.cornering)


@inline
def _press(plant: Plant, now: Evaluation, world: Basis, wheel: WheelMotion) -> tuple[int, float]:
    """Find the wheel's touches, in chassis axes, and their loads.

    Gives their count, and the load that the tire's spring bears.
    """
    model, ground, (number, hub, axle) = plant.model, plant.ground, wheel
    center = plus(vec(now.state), parts_of(world, hub.place))
    disc = Disc(number, center, parts_of(world, axle), model.radii[number])
    if number == at.REAR and len(ground.hill):
        _, _, now.found.grade = cross(hill_depth(ground, number, center).gradient, disc.axle)
    count, sprung = find_touches(ground, disc), 0.0
    for index in range(count):
        touch = ground.touches[index]
        normal, arm = along(world, vec(touch.normal)), along(world, vec(touch.arm))
        store(touch.normal, normal)
        store(touch.arm, arm)
        touch.load = touch.leverage * model.stiffness * touch.depth
        sprung += touch.load
        now.found.energy += math.copysign(model.stiffness * touch.depth**2 / 2, touch.leverage)
        if touch.leverage > 0.0:
            sinking = dot(normal, plus(hub.velocity, cross(hub.turn_rate, arm)))
            damping = model.damping + model.rebound_damping * smoothstep(0.0, _REBOUND, -sinking)
            touch.load = max(touch.load + damping * sinking, 0.0)
    return count, max(sprung, 0.0)


@inline
def _bearing(touches: Array, count: int, wheel: WheelMotion) -> Bearing:
    _, hub, axle = wheel
    load = pushing = slide_ahead = slide_aside = rolling = camber = 0.0
    for index in range(count):
        touch = touches[index]
        load += touch.load
        weight, down = max(touch.load, 0.0), vec(touch.normal)
        ahead = unit(cross(axle, down))
        sliding = plus(hub.velocity, cross(hub.turn_rate, vec(touch.arm)))
        pushing += weight
        slide_ahead += weight * dot(sliding, ahead)
        slide_aside += weight * dot(sliding, cross(down, ahead))
        rolling += weight * dot(hub.velocity, ahead)
        camber += weight * camber_of(axle, down)
    share = 1.0 / pushing if pushing > 0.0 else 0.0
    return Bearing(
        load=max(load, 0.0),
        share=share,
        slide_ahead=share * slide_ahead,
        slide_aside=share * slide_aside,
        rolling=share * rolling,
        camber=share * camber,
    )


@inline
def _tread_forces(
    model: Record, now: Evaluation, number: int, bearing: Bearing, sprung: float
) -> tuple[float, float]:
    """Ahead and aside. The tread bends as the wheel slides, and straightens as it rolls on."""
    state, rates = now.state, now.rates
    slip_ahead = at.SLIPS + 2 * number
    slip_aside = slip_ahead + 1
    sliding = math.sqrt(bearing.slide_ahead**2 + bearing.slide_aside**2)
    renewal = _QUICKEST_RENEWAL * model.relaxation
    if sprung > 0.0:
        renewal = min(max(abs(bearing.rolling), sliding * model.cornering / _LETTING_GO), renewal)
    rates[slip_ahead] = -(bearing.slide_ahead + renewal * state[slip_ahead]) / model.relaxation
    rates[slip_aside] = -(bearing.slide_aside + renewal * state[slip_aside]) / model.relaxation
    drive = model.cornering * state[slip_ahead]
    side = model.cornering * state[slip_aside] + model.camber * bearing.camber
    now.found.energy += _tread_energy(model, min(sprung, bearing.load), drive, side)
    drive += model.cornering * _TREAD_DAMPING * rates[slip_ahead]
    side += model.cornering * _TREAD_DAMPING * rates[slip_aside]
    grip = _grip(model.friction, bearing.load, drive, side)
    return grip * drive, grip * side


@inline
def tire_load(plant: Plant, now: Evaluation, world: Basis, wheel: WheelMotion) -> tuple[Vec, Vec]:
    """The force on a wheel and its moment about the hub. The slips' rates are filled in."""
    found, touches, (number, _, axle) = now.found, plant.ground.touches, wheel
    count, sprung = _press(plant, now, world, wheel)
    bearing = _bearing(touches, count, wheel)
    drive, side = _tread_forces(plant.model, now, number, bearing, sprung)
    slips = now.state[at.SLIPS + 2 * number :]
    # Where camber pushes the tire the way that it slips, that work is taken from its travel.
    drag = math.copysign(max(-side * slips[1], 0.0), bearing.rolling)
    force = moment = ZERO
    for index in range(count):
        touch = touches[index]
        share, down = bearing.share * max(touch.load, 0.0), vec(touch.normal)
        ahead = unit(cross(axle, down))
        push = moved(scaled(ahead, share * drive), cross(down, ahead), share * side)
        push = moved(push, down, -touch.load)
        force = moved(plus(force, push), ahead, -share * drag)
        moment = plus(moment, cross(vec(touch.arm), push))
    found.force_ahead[number], found.force_aside[number] = drive, side
    found.load[number] = bearing.load
    found.camber[number] = bearing.camber if bearing.share else camber_of(axle, world.down)
    found.slip_ratio[number], found.slip_angle[number] = slips[0], -math.atan(slips[1])
    return force, moment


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
