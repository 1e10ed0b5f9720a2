"""What the ground does to a wheel through a real tire."""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline
from cinema.compiled.vec import (
    Vec,
    clamp,
    cross,
    dot,
    moved,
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
    ZERO,
    Basis,
    Link,
    along,
    parts_of,
)
from cinema.motion.dynamics.kernels.layout import Evaluation, Plant
from cinema.motion.dynamics.kernels.rim import Disc, find_touches

# The tread's own damping, in seconds, which settles a wheel that stands still.
_TREAD_DAMPING = 0.002
# A sliding tread lets go when its bend asks for this many times the load.
_LETTING_GO = 2.5
# The tread straightens no faster than this, in 1/s, so that the steps can follow it.
_QUICKEST_RENEWAL = 800
# The rider's body soaks up a rebound that is faster than about this, in m/s.
_REBOUND = 0.2
# A tire that sinks faster than about this, in m/s, brings fresh tread onto the road.
_SINKING = 0.05
# Within this many radians of lying flat, as against a curb's face, camber loses its thrust.
_SIDEWALL = 0.5


class WheelMotion(NamedTuple):
    number: int
    """REAR or FRONT."""
    hub: Link
    axle: Vec


class TireContact(NamedTuple):
    """A wheel's touches taken together: their whole load, and their motion weighted by load."""

    load: float
    share: float
    """Of the tread's force, for each newton with which a touch pushes."""
    slide_ahead: float
    slide_aside: float
    rolling: float
    camber: float
    thrusting: float
    """The part of the camber that gives a side force."""
    loading: float
    """The share by which the load grows in a second."""


@inline
def camber_of(axle: Vec, down: Vec) -> float:
    return math.asin(clamp(dot(axle, down), -1.0, 1.0))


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
        _, _, grade = cross(hill_depth(ground, number, center).gradient, disc.axle)
        now.found.incline = grade / math.sqrt(1.0 + grade**2)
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
def _bearing(touches: Array, count: int, wheel: WheelMotion) -> TireContact:
    _, hub, axle = wheel
    load = pushing = slide_ahead = slide_aside = rolling = camber = thrusting = loading = 0.0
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
        tilt = camber_of(axle, down)
        camber += weight * tilt
        thrusting += weight * tilt * smoothstep(0.0, _SIDEWALL, math.pi / 2 - abs(tilt))
        sinking = dot(sliding, down)
        loading += weight * sinking * smoothstep(0.0, _SINKING, sinking) / touch.depth
    share = 1.0 / pushing if pushing > 0.0 else 0.0
    return TireContact(
        load=max(load, 0.0),
        share=share,
        slide_ahead=share * slide_ahead,
        slide_aside=share * slide_aside,
        rolling=share * rolling,
        camber=share * camber,
        thrusting=share * thrusting,
        loading=share * loading,
    )


@inline
def _tread_forces(
    model: Record, now: Evaluation, number: int, bearing: TireContact, sprung: float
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
    side = model.cornering * state[slip_aside] + model.camber * bearing.thrusting
    # Tread that is newly pressed onto the road is not yet bent.
    fresh = min(bearing.loading, _QUICKEST_RENEWAL) / model.cornering
    rates[slip_ahead] -= fresh * drive
    rates[slip_aside] -= fresh * side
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
