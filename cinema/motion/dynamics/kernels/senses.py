"""What a rider senses of their motion."""

import math

from cinema.compiled.jit import Array, Record, kernel, routine
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.equations import find_rates
from cinema.motion.dynamics.kernels.layout import Evaluation, History, Plant, Sensed

_SIDE_SLIPS = at.SLIPS + 1


@routine
def sense(state: Array, rates: Array, found: Record, sensed: Array) -> None:
    """Fill in what is `Sensed`, with the x axis for a path."""
    # These forms of roll and steer grow nearly in proportion to a turn's curvature.
    cos, yaw = math.cos(state[at.ROLL]), state[at.YAW]
    roll, steer = math.tan(state[at.ROLL]), state[at.STEER] / cos
    values = Sensed(
        roll=roll,
        steer=steer,
        lean=state[at.LEAN],
        roll_rate=rates[at.ROLL] / cos**2,
        steer_rate=rates[at.STEER] / cos + steer * roll * rates[at.ROLL],
        lean_rate=rates[at.LEAN],
        rear_slip_rate=-rates[_SIDE_SLIPS + 2 * at.REAR],
        front_slip_rate=-rates[_SIDE_SLIPS + 2 * at.FRONT],
        rear_slip=found.slip_angle[at.REAR],
        front_slip=found.slip_angle[at.FRONT],
        heading_error=yaw + found.slip_angle[at.REAR],
        path_error=found.contact[at.Y],
        path_error_integral=0.0,
    )
    for index in range(at.SENSED):
        sensed[index] = values[index]


@routine
def center_speed(model: Record, state: Array, rates: Array, found: Record) -> float:
    """Of the center of mass, which does not hurry as the rear contact does when it swings out."""
    return float(found.speed - rates[at.YAW] * model.center_height * math.sin(state[at.ROLL]))


@kernel
def respond(plant: Plant, trials: History, sensed: Array, speeds: Array) -> None:
    """For each row's state and command, fill in the rates, the senses and the center's speed."""
    for row in range(len(sensed)):
        state, rates, found = trials.states[row], trials.rates[row], trials.findings[row]
        find_rates(plant, Evaluation(0.0, state, trials.commands[row], rates, found))
        sense(state, rates, found, sensed[row])
        speeds[row] = center_speed(plant.model, state, rates, found)
