"""Ways in which a run that stays up and on its path is still not what was asked for."""

from collections.abc import Iterator

import numpy as np

from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.integrator import FELL
from cinema.motion.dynamics.kernels.pace import REARING_SHARE
from cinema.motion.dynamics.simulator import Run, Simulator
from cinema.motion.findings import Event
from cinema.motion.paths import timetable_of
from cinema.tape.findings import Finding

# A rider lags who has less than this share of their speed, and gains less than this many m/s in so
# many rows. Below the last speed, in m/s, they stand.
_LAGGING, _GAINING, _ROWS, _STANDING = 0.8, 0.05, 200, 0.1
# The ground pulls if a wheel's load is less than minus this share of the weight.
_PULLING = 0.02


def lagging(simulator: Simulator, run: Run, start: float) -> Iterator[Finding]:
    model, speed = simulator.plant.model, run.history.findings["speed"]
    if not model.is_ridden or run.ending == FELL:
        return
    wanted = timetable_of(simulator.maneuver).at(at.ROW_STEP * np.arange(len(speed)))
    is_slow = (speed < _LAGGING * wanted) & (wanted > _STANDING)
    rows = np.arange(_ROWS, len(speed))
    rows = rows[
        is_slow[rows] & is_slow[rows - _ROWS] & (speed[rows] - speed[rows - _ROWS] < _GAINING)
    ]
    if not len(rows):
        return
    row = rows[np.argmin(np.round(np.abs(speed[rows]) / wanted[rows], 2))]
    when, recent = start + row * at.ROW_STEP, slice(row - _ROWS, row)
    telling = f"it keeps only {speed[row]:.1f} of the {wanted[row]:g} m/s that are wanted, at"
    if abs(speed[row]) < _STANDING:
        telling = "it has stalled by"
    commands, cause = run.history.commands[recent], ""
    rearing = REARING_SHARE * model.rearing * model.total_mass * model.radii[at.REAR]
    is_spent = commands["stand"].any() or commands["drive"].max() >= 0.99 * min(
        model.most_drive, rearing
    )
    if is_spent and rearing < model.most_drive:
        cause = " The cause is the drive: much more of it would lift the front wheel."
    elif is_spent:
        cause = (
            f" The cause is a torque limit: the rider's `drive_torque` of {model.most_drive:g} N m "
            "is too little. Raise it."
        )
    yield Finding(Event.SPEED_MISSED, f"{telling} {when:.2f} s.{cause}")


def pulling(simulator: Simulator, run: Run, start: float) -> Iterator[Finding]:
    """A fall's last rows always would, and are told as a fall."""
    model, loads = simulator.plant.model, run.history.findings["load"]
    rows, wheels = np.nonzero(loads < -_PULLING * model.total_mass * model.gravity)
    if len(rows) and model.is_rigid and run.ending != FELL:
        cause = (
            f"the {('rear', 'front')[wheels[0]]} wheel would lift at "
            f"{start + rows[0] * at.ROW_STEP:.2f} s, and only the rigid tires hold it down. "
            'Remove tires = "rigid".'
        )
        yield Finding(Event.GROUND_PULLS, cause, is_doubt=True)
