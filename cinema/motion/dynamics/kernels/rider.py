"""The rider's loop, and the run itself by fourth-order Runge-Kutta."""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, kernel, routine
from cinema.compiled.vec import clamp
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.equations import MOST_LEAN, find_rates

RODE_ON, FELL, STOPPED = range(3)
# At this roll or pitch the bars or the rider are on the ground.
FALLEN = math.radians(78)
# Slower than this, in m/s, a rider who means to stop puts a foot down.
_FOOT_DOWN = 0.7
_SPEED_GAIN, _FRONT_SHARE = 1.0, 0.75
_ROWS_A_COMMAND = round(at.CONTROL_STEP / at.ROW_STEP)
# The rear contact hurries whenever it swings out from under the rider. Gains that followed its
# speed would feed that swing in a turn, so the rider goes by a felt speed: what their pedaling and
# braking should give, drawn toward the true speed at this rate, in 1/s.
_FEELING = 0.3
_VEERING = 2.0  # rad/s


class Plan(NamedTuple):
    """What the rider means to do, and how."""

    path: Array
    """x, y, heading and curvature."""
    speeds: Array
    """Wanted, on every row."""
    gains: Array
    """(speeds, 2, n), as `rider_gains` gives them."""
    gain_speeds: Array
    sensed: Array
    """(n,): what the gains act on. It keeps the commands that are on their way."""
    delay: int
    memory: Record


@routine
def _locate(model: Record, plan: Plan, x: float, y: float) -> tuple[float, float]:
    """The distance to the right of the path, and its heading, a little on from last time."""
    progress, aside, heading = plan.memory.progress, 0.0, 0.0
    for _ in range(2):
        index = int(clamp(progress / model.path_step + 0.5, 0.0, len(plan.path) - 1.0))
        point = plan.path[index]
        cos, sin = math.cos(point[2]), math.sin(point[2])
        ahead = (x - point[0]) * cos + (y - point[1]) * sin
        aside = (y - point[1]) * cos - (x - point[0]) * sin
        progress = index * model.path_step + ahead
        heading = point[2] + point[3] * clamp(ahead, -model.path_step, model.path_step)
    plan.memory.progress = progress
    return aside, heading


@routine
def _eased(aim: float, rate: float, veer: float) -> tuple[float, float]:
    """One step of a new heading's being taken up. The rider foresees these steps, like a bend."""
    rate += at.CONTROL_STEP * _VEERING * (_VEERING * (veer - aim) - 1.8 * rate)
    return aim + at.CONTROL_STEP * rate, rate


@routine
def _steer_and_lean(
    model: Record, plan: Plan, state: Array, rates: Array, found: Record, commands: Array
) -> None:
    sensed, queue = plan.sensed, at.SENSED + 2 * plan.delay
    aside, heading = _locate(model, plan, found.contact[0], found.contact[1])
    plan.memory.error = aside
    aim, aim_rate = _eased(plan.memory.aim[0], plan.memory.aim[1], plan.memory.veer)
    plan.memory.aim[0], plan.memory.aim[1] = aim, aim_rate
    plan.memory.lane += at.CONTROL_STEP * found.speed * aim
    lane, heading = plan.memory.lane, heading + aim
    aside = clamp(aside - lane, -1.0, 1.0)  # Far from the path, they come back at a steady angle.
    plan.memory.integral = clamp(plan.memory.integral + aside * at.CONTROL_STEP, -2.0, 2.0)
    # In a deep turn these stand for roll and steer as the linear model knows them.
    cos = math.cos(state[at.ROLL])
    sensed[0], sensed[1], sensed[2] = (
        math.tan(state[at.ROLL]),
        state[at.STEER] / cos,
        state[at.LEAN],
    )
    sensed[3], sensed[4], sensed[5] = rates[at.ROLL], rates[at.STEER], rates[at.LEAN]
    sensed[3] /= cos**2
    sensed[4] = sensed[4] / cos + sensed[1] * sensed[0] * rates[at.ROLL]
    sensed[6] = state[at.YAW] + found.tires[0, 4] - heading
    sensed[7], sensed[8] = aside, plan.memory.integral
    for step in range(len(sensed) - queue):
        ahead = plan.memory.progress + (step + 0.5) * at.CONTROL_STEP * found.speed
        index = int(max(ahead, 0.0) / model.path_step + 0.5)
        bend = plan.path[index, 3] if index < len(plan.path) else 0.0
        aim, aim_rate = _eased(aim, aim_rate, plan.memory.veer)
        sensed[queue + step] = bend / max(1.0 - bend * lane, 0.2) + aim_rate / max(found.speed, 1.0)
    felt, slower = plan.memory.felt, 0
    while slower < len(plan.gain_speeds) - 2 and plan.gain_speeds[slower + 1] < felt:
        slower += 1
    low, high = plan.gain_speeds[slower], plan.gain_speeds[slower + 1]
    share, torque, lean = clamp((felt - low) / (high - low), 0.0, 1.0), 0.0, 0.0
    for index in range(len(sensed)):
        first, second = sensed[index] * (1.0 - share), sensed[index] * share
        torque += plan.gains[slower, 0, index] * first + plan.gains[slower + 1, 0, index] * second
        lean += plan.gains[slower, 1, index] * first + plan.gains[slower + 1, 1, index] * second
    torque = clamp(torque, -model.most_steer_torque, model.most_steer_torque)
    lean = clamp(lean, -MOST_LEAN, MOST_LEAN)
    for index in range(queue - 2, at.SENSED - 1, -2):
        torque, sensed[index] = sensed[index], torque
        lean, sensed[index + 1] = sensed[index + 1], lean
    commands[at.STEER_TORQUE], commands[at.LEAN_COMMAND] = torque, lean


@routine
def _drive_or_brake(model: Record, plan: Plan, row: int, speed: float, commands: Array) -> None:
    planned = (plan.speeds[row + 1] - plan.speeds[row]) / at.ROW_STEP
    felt = plan.memory.felt
    wanted = max(planned + _SPEED_GAIN * (plan.speeds[row] - felt), -model.most_braking)
    force = (
        model.total_mass * (wanted + model.rolling_resistance * model.gravity)
        + model.drag * speed**2
    )
    commands[at.DRIVE] = clamp(force * model.radii[0], 0.0, model.most_drive)
    lacking = max(force - model.most_drive / model.radii[0], 0.0) / model.total_mass
    plan.memory.felt += (wanted - lacking + _FEELING * (speed - felt)) * at.CONTROL_STEP
    commands[at.REAR_BRAKE] = max(-force, 0.0) * model.radii[0] * (1.0 - _FRONT_SHARE)
    commands[at.FRONT_BRAKE] = max(-force, 0.0) * model.radii[1] * _FRONT_SHARE


@kernel
def ride(
    model: Record,
    surroundings: tuple[Array, Array],
    plan: Plan,
    substeps: int,
    history: tuple[Array, Array, Array, Array, Array],
    scratch: tuple[Array, Array],
    stages: Array,
    spare: Record,
) -> tuple[int, int]:
    """Fill in the history from its first state. Gives the number of rows, and how the run ended.

    A herded rider's last row is only reached, to be the first of the next call.
    """
    states, rates, commands, findings, errors = history
    step, trial, slope, total = at.ROW_STEP / substeps, stages[0], stages[1], stages[2]
    for row in range(len(states) - plan.memory.is_herded):
        state, command, found = states[row], commands[row], findings[row]
        time = plan.memory.start + row * at.ROW_STEP
        for index in range(at.COMMANDS if row else 0):
            command[index] = commands[row - 1, index]
        find_rates(model, surroundings, time, state, command, rates[row], found, scratch)
        if not math.isfinite(found.energy) or abs(rates[row, at.YAW]) > 200.0:
            return row, FELL
        if time == 0.0:
            plan.memory.felt = found.speed
        is_commanding = model.is_ridden and row % _ROWS_A_COMMAND == 0
        if is_commanding:
            _steer_and_lean(model, plan, state, rates[row], found, command)
            _drive_or_brake(model, plan, row, found.speed, command)
            find_rates(model, surroundings, time, state, command, rates[row], found, scratch)
        errors[row] = plan.memory.error
        if max(abs(state[at.ROLL]), abs(state[at.PITCH])) > FALLEN:
            return row + 1, FELL
        if model.is_ridden and max(found.speed, plan.speeds[row]) < _FOOT_DOWN:
            return row + 1, STOPPED
        if row == len(states) - 1:
            break
        new = states[row + 1]
        for index in range(at.STATES):
            new[index], slope[index] = state[index], rates[row, index]
        for substep in range(substeps):
            start = time + substep * step
            if substep:
                find_rates(model, surroundings, start, new, command, slope, spare, scratch)
            for index in range(at.STATES):
                total[index] = slope[index]
            for reach, weight in ((0.5, 2.0), (0.5, 2.0), (1.0, 1.0)):
                for index in range(at.STATES):
                    trial[index] = new[index] + reach * step * slope[index]
                find_rates(
                    model, surroundings, start + reach * step, trial, command, slope, spare, scratch
                )
                for index in range(at.STATES):
                    total[index] += weight * slope[index]
            for index in range(at.STATES):
                new[index] += step * total[index] / 6.0
    return len(states), RODE_ON
