"""The equations of motion, by Kane's method: each body's Newton and Euler, projected on the speeds.

With a body's partial velocities V and turn rates W, it adds V'mV + W'IW to the mass matrix, and
V'(F - m a) + W'(T - I alpha - w x I w) to the forces, where a and alpha are its remainders. The
last term holds the wheels' gyroscopic effect.
"""

import math

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.vec import Vec, clamp, cross, dot, minus, moved, norm, plus, scaled, store, vec
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.kinematics import (
    DOWN,
    FORWARD,
    MOVING,
    RIGHT,
    TURNING,
    ZERO,
    Axes,
    Link,
    along,
    angle_rates,
    at_point,
    chassis_link,
    hinged,
    inertia_times,
    parts_of,
    set_chassis_partials,
    set_hinge_partial,
    turned_axes,
    world_axes,
)
from cinema.motion.dynamics.kernels.tires import add_rolling, tire_load, toward_road

# The bars meet the frame, and the spine its limit, at these angles.
_STEER_STOP, MOST_LEAN = math.radians(75), math.radians(30)
# Brakes and rolling resistance take hold over this turn rate of a wheel, in rad/s.
_CREEP = 2.0


@routine
def _add_body(
    model: Record,
    system: Array,
    partials: Array,
    found: Record,
    body: int,
    link: Link,
    axes: Axes,
    down: Vec,
    force: Vec,
    moment: Vec,
) -> None:
    """`force` and `moment` are all but its weight. Only the upper triangle is filled in."""
    mass, momentum = model.masses[body], inertia_times(model, body, axes, link.turn_rate)
    force = moved(moved(force, down, mass * model.gravity), link.rest_acceleration, -mass)
    moment = minus(moment, inertia_times(model, body, axes, link.rest_turn_acceleration))
    moment = minus(moment, cross(link.turn_rate, momentum))
    for column in range(at.FREEDOMS):
        moving, turning = vec(partials[column, MOVING]), vec(partials[column, TURNING])
        if column >= at.STEERING and turning == ZERO:
            continue
        system[column, -1] += dot(moving, force) + dot(turning, moment)
        moving, turning = scaled(moving, mass), inertia_times(model, body, axes, turning)
        for row in range(column + 1):
            system[row, column] += dot(vec(partials[row, MOVING]), moving) + dot(
                vec(partials[row, TURNING]), turning
            )
    kinetic = mass * dot(link.velocity, link.velocity) + dot(link.turn_rate, momentum)
    found.energy += kinetic / 2 - mass * model.gravity * dot(down, link.place)


@routine
def _solve(system: Array, count: int) -> None:
    """Gauss's elimination of a symmetric system from its upper triangle, into its last column."""
    last = system.shape[1] - 1
    for pivot in range(count):
        above, inverse = system[pivot], 1.0 / system[pivot, pivot]
        for row in range(pivot + 1, count):
            factor, below = above[row] * inverse, system[row]
            for column in range(row, count):
                below[column] -= factor * above[column]
            below[last] -= factor * above[last]
    for row in range(count - 1, -1, -1):
        for column in range(row + 1, count):
            system[row, last] -= system[row, column] * system[column, last]
        system[row, last] /= system[row, row]


@inline
def _side_push(pushes: Array, time: float) -> float:
    force = 0.0
    for push in pushes:
        if 0.0 < time - push[0] < push[1]:
            force += push[2] * math.sin(math.pi * (time - push[0]) / push[1]) ** 2
    return force


@inline
def _add_joint_torques(
    model: Record, system: Array, state: Array, commands: Array, found: Record
) -> None:
    speeds = state[at.SPEEDS :]
    found.steer_torque = commands[at.STEER_TORQUE] - model.arm_damping * speeds[at.STEERING]
    beyond = state[at.STEER] - clamp(state[at.STEER], -_STEER_STOP, _STEER_STOP)
    stop = model.steer_stop * (beyond + 0.2 * abs(beyond) * speeds[at.STEERING])
    system[at.STEERING, -1] += found.steer_torque - stop
    holding = (
        model.torso_stiffness * (commands[at.LEAN_COMMAND] - state[at.LEAN])
        - model.torso_damping * speeds[at.LEANING]
    )
    found.lean_torque = clamp(holding, -model.most_lean_torque, model.most_lean_torque)
    system[at.LEANING, -1] += found.lean_torque
    system[at.REAR_SPIN, -1] += commands[at.DRIVE]
    for wheel in range(2):
        load = model.total_mass * model.gravity / 2 if model.is_rigid else found.tires[wheel, 2]
        resisting = (
            commands[at.REAR_BRAKE + wheel] + model.rolling_resistance * load * model.radii[wheel]
        )
        system[at.REAR_SPIN + wheel, -1] -= resisting * clamp(
            speeds[at.REAR_SPIN + wheel] / _CREEP, -1.0, 1.0
        )


@kernel
def find_rates(
    model: Record,
    surroundings: tuple[Array, Array],
    time: float,
    state: Array,
    commands: Array,
    rates: Array,
    found: Record,
    scratch: tuple[Array, Array],
) -> None:
    """The state's rates, and what is `found` on the way."""
    (pushes, bumps), (system, partials) = surroundings, scratch
    count = at.FREEDOMS + 6 * model.is_rigid + (not model.is_ridden)
    for row in range(count):
        for column in range(row, count):
            system[row, column] = 0.0
        system[row, -1] = 0.0
    speeds, world = state[at.SPEEDS :], world_axes(state)
    chassis, upright, down = chassis_link(speeds), (FORWARD, RIGHT, DOWN), world[2]
    found.energy = -model.total_mass * model.gravity * state[at.Z]

    frame = at_point(chassis, vec(model.centers[at.FRAME]))
    set_chassis_partials(partials, frame.place)
    air = moved(
        scaled(frame.velocity, -model.drag * norm(frame.velocity)),
        world[1],
        _side_push(pushes, time),
    )
    lifted = cross(
        minus(vec(model.hips), frame.place), air
    )  # The air acts at the height of the hips.
    _add_body(model, system, partials, found, at.FRAME, frame, upright, down, air, lifted)

    hips, leaning = vec(model.hips), turned_axes(FORWARD, state[at.LEAN])
    arm = along(leaning, minus(vec(model.centers[at.TORSO]), hips))
    torso = at_point(hinged(at_point(chassis, hips), FORWARD, speeds[at.LEANING]), plus(hips, arm))
    set_chassis_partials(partials, torso.place)
    set_hinge_partial(partials, at.LEANING, FORWARD, arm)
    _add_body(model, system, partials, found, at.TORSO, torso, leaning, down, ZERO, ZERO)

    pivot, axis = vec(model.steer_point), (math.sin(model.caster), 0.0, math.cos(model.caster))
    steered, head = (
        turned_axes(axis, state[at.STEER]),
        hinged(at_point(chassis, pivot), axis, speeds[at.STEERING]),
    )
    arm = along(steered, minus(vec(model.centers[at.FORK]), pivot))
    fork = at_point(head, plus(pivot, arm))
    set_chassis_partials(partials, fork.place)
    set_hinge_partial(partials, at.STEERING, axis, arm)
    _add_body(model, system, partials, found, at.FORK, fork, steered, down, ZERO, ZERO)

    arm = along(steered, minus(vec(model.centers[at.FRONT_WHEEL]), pivot))
    for wheel in range(2):
        axle, axes = (steered[1], steered) if wheel else (RIGHT, upright)
        backward = scaled(axle, -1.0)  # A wheel that rolls forward turns about its left.
        hub = hinged(
            at_point(head, plus(pivot, arm)) if wheel else chassis,
            backward,
            speeds[at.REAR_SPIN + wheel],
        )
        set_chassis_partials(partials, hub.place)
        set_hinge_partial(partials, at.STEERING, axis if wheel else ZERO, arm)
        set_hinge_partial(partials, at.REAR_SPIN + wheel, backward, ZERO)
        force = moment = ZERO
        if model.is_rigid:
            add_rolling(
                system,
                at.FREEDOMS + 3 * wheel,
                partials,
                state,
                model.radii[wheel],
                down,
                hub,
                axle,
            )
            rates[at.SLIPS + 2 * wheel] = rates[at.SLIPS + 2 * wheel + 1] = 0.0
            found.tires[wheel, 5] = math.asin(clamp(dot(axle, down), -1.0, 1.0))
        else:
            force, moment = tire_load(model, bumps, state, rates, found, wheel, world, hub, axle)
        body = at.FRONT_WHEEL if wheel else at.REAR_WHEEL
        _add_body(model, system, partials, found, body, hub, axes, down, force, moment)

    _add_joint_torques(model, system, state, commands, found)
    if not model.is_ridden:  # The torso is locked by one more equation.
        system[at.LEANING, count - 1] = -1.0
    _solve(system, count)

    store(rates, parts_of(world, chassis.velocity))
    store(rates[at.YAW :], angle_rates(state, chassis.turn_rate))
    rates[at.STEER], rates[at.LEAN] = speeds[at.STEERING], speeds[at.LEANING]
    for index in range(at.FREEDOMS):
        rates[at.SPEEDS + index] = system[index, -1]
    for index in range(6 * model.is_rigid):
        found.tires[index // 3, index % 3] = system[at.FREEDOMS + index, -1]
    if not model.is_ridden:
        found.lean_torque += system[count - 1, -1]
    store(found.acceleration, plus(vec(rates[at.SPEEDS :]), chassis.rest_acceleration))
    store(
        found.contact, moved(vec(state), parts_of(world, toward_road(down, RIGHT)), model.radii[0])
    )
    found.speed = dot(chassis.velocity, (math.cos(state[at.PITCH]), 0.0, math.sin(state[at.PITCH])))
    found.speed += model.radii[0] * rates[at.YAW] * math.sin(state[at.ROLL])
