"""The equations of motion: the bodies and the joints' torques, solved for the state's rates."""

import math

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.vec import clamp, dot, moved, plus, store, vec
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.bodies import add_bodies
from cinema.motion.dynamics.kernels.constraints import note_rolling_forces
from cinema.motion.dynamics.kernels.kinematics import (
    RIGHT,
    Basis,
    Link,
    angle_rates,
    chassis_link,
    parts_of,
    world_axes,
)
from cinema.motion.dynamics.kernels.layout import Evaluation, Plant
from cinema.motion.dynamics.kernels.rim import toward_road

# The bars meet the frame at this angle, where the stop damps by this many seconds.
_STEER_STOP, _STOP_DAMPING = math.radians(75), 0.2
# Brakes and rolling resistance take hold over this turn rate of a wheel, in rad/s.
_CREEP = 2.0
# A foot on the ground holds the bicycle up to this sine of roll.
_FOOT_REACH = 0.5
# A foot that holds it in place bears the slope, and takes up its speed at this rate, in 1/s.
_STANDING = 5.0


@routine
def _solve(system: Array, count: int) -> None:
    """Gauss's elimination of a symmetric system from its upper triangle, into its FORCES."""
    for pivot in range(count):
        above, inverse = system[pivot], 1.0 / system[pivot, pivot]
        for row in range(pivot + 1, count):
            factor, below = above[row] * inverse, system[row]
            for column in range(row, count):
                below[column] -= factor * above[column]
            below[at.FORCES] -= factor * above[at.FORCES]
    for row in range(count - 1, -1, -1):
        for column in range(row + 1, count):
            system[row, at.FORCES] -= system[row, column] * system[column, at.FORCES]
        system[row, at.FORCES] /= system[row, row]


@inline
def _add_joint_torques(model: Record, system: Array, now: Evaluation) -> None:
    state, speeds, command, found = now.state, now.state[at.SPEEDS :], now.command, now.found
    arms = command.steer_torque - model.arm_damping * speeds[at.STEERING]
    found.steer_torque = clamp(arms, -model.most_steer_torque, model.most_steer_torque)
    righting = model.foot_stiffness * state[at.ROLL] + model.foot_damping * speeds[at.TURN]
    most_righting = _FOOT_REACH * model.total_mass * model.gravity * model.center_height
    system[at.TURN, at.FORCES] -= command.foot * clamp(righting, -most_righting, most_righting)
    standing = model.gravity * found.incline - _STANDING * speeds[at.X]
    system[at.X, at.FORCES] += command.stand * model.total_mass * standing
    beyond = state[at.STEER] - clamp(state[at.STEER], -_STEER_STOP, _STEER_STOP)
    stop = model.steer_stop * (beyond + _STOP_DAMPING * abs(beyond) * speeds[at.STEERING])
    system[at.STEERING, at.FORCES] += found.steer_torque - stop
    found.energy += model.steer_stop * beyond**2 / 2
    holding = (
        model.torso_stiffness * (command.lean - state[at.LEAN])
        - model.torso_damping * speeds[at.LEANING]
    )
    found.lean_torque = clamp(holding, -model.most_lean_torque, model.most_lean_torque)
    system[at.LEANING, at.FORCES] += found.lean_torque
    system[at.REAR_SPIN, at.FORCES] += command.drive
    for wheel in range(at.WHEELS):
        load = model.total_mass * model.gravity / 2 if model.is_rigid else found.load[wheel]
        resisting = command.brakes[wheel] + model.rolling_resistance * load * model.radii[wheel]
        hold = clamp(speeds[at.REAR_SPIN + wheel] / _CREEP, -1.0, 1.0)
        system[at.REAR_SPIN + wheel, at.FORCES] -= resisting * hold


@inline
def _add_applied_torques(applied: Record, system: Array, now: Evaluation) -> None:
    """Roll acts on the frame from outside, as a reaction wheel's does. The rest act in joints."""
    system[at.STEERING, at.FORCES] += applied.steer
    system[at.LEANING, at.FORCES] += applied.lean
    system[at.TURN, at.FORCES] += applied.roll
    system[at.REAR_SPIN, at.FORCES] += applied.drive
    now.found.steer_torque += applied.steer
    now.found.lean_torque += applied.lean
    now.found.roll_torque = applied.roll
    now.found.drive_torque = now.command.drive + applied.drive


@inline
def _note_motion(model: Record, now: Evaluation, world: Basis, chassis: Link) -> None:
    """Note the rear hub's acceleration, and the rear contact's place and speed."""
    state, rates, found, radius = now.state, now.rates, now.found, model.radii[at.REAR]
    store(found.acceleration, plus(vec(rates[at.SPEEDS :]), chassis.rest_acceleration))
    store(found.contact, moved(vec(state), parts_of(world, toward_road(world.down, RIGHT)), radius))
    found.speed = dot(chassis.velocity, (math.cos(state[at.PITCH]), 0.0, math.sin(state[at.PITCH])))
    found.speed += radius * rates[at.YAW] * math.sin(state[at.ROLL])


@kernel
def find_rates(plant: Plant, now: Evaluation) -> None:
    """Fill in the state's rates, and what is found on the way."""
    model, system, state, rates = plant.model, plant.work.system, now.state, now.rates
    count = at.FREEDOMS
    if model.is_rigid:
        count += at.WHEELS * at.WHEEL_CONSTRAINTS
    torso_lock = count
    if model.is_torso_locked:
        count += 1
    for row in range(count):
        for column in range(row, count):
            system[row, column] = 0.0
        system[row, at.FORCES] = 0.0

    speeds = state[at.SPEEDS :]
    world, chassis = world_axes(state), chassis_link(speeds)
    now.found.energy = -model.total_mass * model.gravity * state[at.Z]
    add_bodies(plant, now, world, chassis)
    _add_joint_torques(model, system, now)
    _add_applied_torques(plant.applied, system, now)
    if model.is_torso_locked:
        system[at.LEANING, torso_lock] = -1.0
    _solve(system, count)

    store(rates, parts_of(world, chassis.velocity))
    store(rates[at.YAW :], angle_rates(state, chassis.turn_rate))
    rates[at.STEER], rates[at.LEAN] = speeds[at.STEERING], speeds[at.LEANING]
    for index in range(at.FREEDOMS):
        rates[at.SPEEDS + index] = system[index, at.FORCES]
    if model.is_rigid:
        for wheel in range(at.WHEELS):
            note_rolling_forces(system, now.found, wheel)
    if model.is_torso_locked:
        now.found.lean_torque += system[torso_lock, at.FORCES]
    _note_motion(model, now, world, chassis)
