"""A run, row by row, by fourth-order Runge-Kutta."""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, kernel
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.equations import find_rates
from cinema.motion.dynamics.kernels.layout import Evaluation, History, Plant
from cinema.motion.dynamics.kernels.pace import drive_or_brake
from cinema.motion.dynamics.kernels.rider import Controller, steer_and_lean

RODE_ON, FELL, STOPPED = range(3)
# At this roll or pitch the bars or the rider are on the ground.
_FALLEN = math.radians(78)
# Slower than this, in m/s, a bicycle is at rest.
AT_REST = 0.02
# No bicycle yaws this fast, in rad/s: the integration has broken down in a crash.
_WILDEST_YAW_RATE = 200.0


class Stepper(NamedTuple):
    """The number of steps to a row, and room for the stages of one."""

    substeps: int
    trial: Array
    slope: Array
    total: Array
    found: Record


@inline
def integrate(plant: Plant, stepper: Stepper, now: Evaluation, rows: float, new: Array) -> None:
    """Fill in the state that is some `rows` after `now`, whose rates have been found."""
    substeps = math.ceil(rows * stepper.substeps)
    step = rows * at.ROW_STEP / substeps
    trial, slope, total = stepper.trial, stepper.slope, stepper.total
    for index in range(at.STATES):
        new[index], slope[index] = now.state[index], now.rates[index]
    for substep in range(substeps):
        start = now.time + substep * step
        if substep:
            find_rates(plant, Evaluation(start, new, now.command, slope, stepper.found))
        for index in range(at.STATES):
            total[index] = slope[index]
        for reach, weight in ((0.5, 2.0), (0.5, 2.0), (1.0, 1.0)):
            for index in range(at.STATES):
                trial[index] = new[index] + reach * step * slope[index]
            stage = Evaluation(start + reach * step, trial, now.command, slope, stepper.found)
            find_rates(plant, stage)
            for index in range(at.STATES):
                total[index] += weight * slope[index]
        for index in range(at.STATES):
            new[index] += step * total[index] / 6.0


@inline
def has_broken_down(now: Evaluation) -> bool:
    return not math.isfinite(now.found.energy) or abs(now.rates[at.YAW]) > _WILDEST_YAW_RATE


@inline
def has_fallen(state: Array) -> bool:
    return bool(max(abs(state[at.ROLL]), abs(state[at.PITCH])) > _FALLEN)


@inline
def _apply_torques(plant: Plant, row: int) -> None:
    applied, due = plant.applied, plant.torques[min(row, len(plant.torques) - 1)]
    applied.steer, applied.lean = due.steer, due.lean
    applied.roll, applied.drive = due.roll, due.drive


@kernel
def ride(
    plant: Plant, controller: Controller, stepper: Stepper, history: History
) -> tuple[int, int]:
    """Fill in the history from its first state. Gives the number of rows, and how the run ended.

    A herded rider's last row gets only its state, to be the first of the next call.
    """
    model, memory, rows = plant.model, controller.memory, len(history.states)
    for row in range(rows - 1 if memory.is_herded else rows):
        if row:
            history.commands[row] = history.commands[row - 1]
        state, rates, found = history.states[row], history.rates[row], history.findings[row]
        time = memory.start + row * at.ROW_STEP
        now = Evaluation(time, state, history.commands[row], rates, found)
        _apply_torques(plant, row)
        find_rates(plant, now)
        if has_broken_down(now):
            return row, FELL
        if time == 0.0:
            memory.felt_speed = found.speed
        if model.is_ridden and row % at.ROWS_A_COMMAND == 0:
            steer_and_lean(model, controller, history, row)
            drive_or_brake(model, memory, controller.speeds[row:], now)
            find_rates(plant, now)
        history.path_errors[row] = memory.error
        if has_fallen(state):
            return row + 1, FELL
        if row + 1 < rows:
            integrate(plant, stepper, now, 1.0, history.states[row + 1])
    if model.is_ridden and not memory.is_herded and abs(history.findings[rows - 1].speed) < AT_REST:
        return rows, STOPPED
    return rows, RODE_ON
