"""What the road does to a wheel: through a real tire, or as the constraint of rolling."""

import math

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.vec import Vec, cross, dot, minus, moved, norm, plus, scaled, unit, vec
from cinema.motion.dynamics.kernels.kinematics import MOVING, TURNING, Axes, Link
from cinema.motion.dynamics.kernels.layout import FREEDOMS, SLIPS, X, Z

# The tread's own damping, in seconds, which settles a wheel that stands still.
_TREAD_DAMPING = 0.002
# A rigid wheel that rounding has moved off its constraint returns at this rate, in 1/s.
_RETURN = 30.0


@inline
def toward_road(down: Vec, axle: Vec) -> Vec:
    return unit(moved(down, axle, -dot(down, axle)))


@routine
def road_at(bumps: Array, x: float) -> tuple[float, float]:
    """Its height and its slope."""
    height = slope = 0.0
    for bump in bumps:
        phase = 2 * math.pi * (x - bump[0]) / bump[2]
        if abs(phase) < math.pi:
            height += bump[1] * (1.0 + math.cos(phase)) / 2
            slope -= bump[1] * math.sin(phase) * math.pi / bump[2]
    return height, slope


@routine
def tire_load(
    model: Record,
    bumps: Array,
    state: Array,
    rates: Array,
    found: Record,
    wheel: int,
    world: Axes,
    hub: Link,
    axle: Vec,
) -> tuple[Vec, Vec]:
    """The force on a wheel and its moment about the hub. The slips' rates go into `rates`."""
    radius, slips = model.radii[wheel], SLIPS + 2 * wheel
    height, slope = road_at(bumps, state[X] + dot(world[0], hub.place))
    down = unit(moved(world[2], world[0], slope))
    arm = scaled(toward_road(down, axle), radius)
    ahead = unit(cross(axle, down))
    aside = cross(down, ahead)
    sliding = plus(hub.velocity, cross(hub.turn_rate, arm))
    pressed = (state[Z] + dot(world[2], hub.place) + height) * dot(down, world[2]) + dot(down, arm)
    load = 0.0
    if pressed > 0.0:
        load = max(model.stiffness * pressed + model.damping * dot(down, sliding), 0.0)
        found.energy += model.stiffness * pressed**2 / 2

    # The tread bends as the wheel slides, and straightens as it rolls on or lets go.
    slide_ahead, slide_aside = dot(sliding, ahead), dot(sliding, aside)
    letting_go = math.sqrt(slide_ahead**2 + slide_aside**2) * model.cornering / 2.5
    renewal = min(max(abs(dot(hub.velocity, ahead)), letting_go), 800 * model.relaxation)
    rates[slips] = -(slide_ahead + renewal * state[slips]) / model.relaxation
    rates[slips + 1] = -(slide_aside + renewal * state[slips + 1]) / model.relaxation
    camber = math.asin(min(max(dot(axle, down), -1.0), 1.0))
    drive = model.cornering * (state[slips] + _TREAD_DAMPING * rates[slips])
    side = (
        model.cornering * (state[slips + 1] + _TREAD_DAMPING * rates[slips + 1])
        + model.camber * camber
    )
    # Both together stay within the circle of friction.
    grip = (
        load
        * model.friction
        / math.sqrt(math.sqrt((drive**2 + side**2) ** 2 + model.friction**4 + 1e-30))
    )
    force = moved(moved(scaled(ahead, grip * drive), aside, grip * side), down, -load)
    tire = found.tires[wheel]
    tire[0], tire[1], tire[2] = grip * drive, grip * side, load
    tire[3], tire[4], tire[5] = state[slips], -math.atan(state[slips + 1]), camber
    return force, cross(arm, force)


@routine
def add_rolling(
    system: Array,
    row: int,
    partials: Array,
    state: Array,
    radius: float,
    down: Vec,
    hub: Link,
    axle: Vec,
) -> None:
    """Three more equations: the wheel's lowest point has no velocity, now or a moment later.

    Their multipliers are the road's force ahead, aside and up.
    """
    level = moved(down, axle, -dot(down, axle))
    way = unit(level)
    axle_rate = cross(hub.turn_rate, axle)
    level_rate = moved(scaled(axle, -dot(down, axle_rate)), axle_rate, -dot(down, axle))
    arm, arm_rate = (
        scaled(way, radius),
        scaled(moved(level_rate, way, -dot(way, level_rate)), radius / norm(level)),
    )
    sliding = plus(hub.velocity, cross(hub.turn_rate, arm))
    rest = plus(
        hub.rest_acceleration,
        plus(cross(hub.rest_turn_acceleration, arm), cross(hub.turn_rate, arm_rate)),
    )
    depth = state[Z] + dot(down, plus(hub.place, arm))
    wanted = minus(moved(scaled(sliding, -2 * _RETURN), down, -(_RETURN**2) * depth), rest)
    ahead = unit(cross(axle, down))
    for direction in (ahead, cross(down, ahead), scaled(down, -1.0)):
        for index in range(FREEDOMS):
            at_road = plus(vec(partials[index, MOVING]), cross(vec(partials[index, TURNING]), arm))
            system[index, row] = -dot(at_road, direction)
        system[row, -1] = -dot(wanted, direction)
        row += 1
