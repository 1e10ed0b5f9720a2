"""A run that Python leads from moment to moment, so that it can call a user's controller."""

from cinema.compiled.jit import kernel
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.equations import find_rates
from cinema.motion.dynamics.kernels.integrator import (
    Stepper,
    has_broken_down,
    has_fallen,
    integrate,
)
from cinema.motion.dynamics.kernels.layout import Evaluation, History, Plant
from cinema.motion.dynamics.kernels.pace import drive_or_brake
from cinema.motion.dynamics.kernels.rider import Controller, locate

UP, DOWN, BROKEN = range(3)


@kernel
def observe(plant: Plant, rider: Controller, history: History, row: int, time: float) -> int:
    """Fill in a row from its state, and tell whether the bicycle is UP, DOWN or BROKEN."""
    state, found = history.states[row], history.findings[row]
    now = Evaluation(time, state, history.commands[row], history.rates[row], found)
    find_rates(plant, now)
    if has_broken_down(now):
        return BROKEN
    if time == 0.0:
        rider.memory.felt_speed = found.speed
    locate(rider.route, rider.memory, found.contact)
    history.path_errors[row] = rider.memory.error
    return DOWN if has_fallen(state) else UP


@kernel
def keep_speed(plant: Plant, rider: Controller, history: History, row: int) -> None:
    state, rates, found = history.states[row], history.rates[row], history.findings[row]
    now = Evaluation(row * at.ROW_STEP, state, history.commands[row], rates, found)
    drive_or_brake(plant.model, rider.memory, rider.speeds[row:], now)


@kernel
def advance(
    plant: Plant, stepper: Stepper, history: History, row: int, start: float, end: float
) -> None:
    """From a moment in `row` to a later one, whose state goes in the next. Both count in rows."""
    state, rates, found = history.states[row], history.rates[row], history.findings[row]
    now = Evaluation(start * at.ROW_STEP, state, history.commands[row], rates, found)
    find_rates(plant, now)
    if end > start:
        following = int(start) + 1
        history.commands[following] = history.commands[row]
        integrate(plant, stepper, now, end - start, history.states[following])
