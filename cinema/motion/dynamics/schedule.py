"""The speeds and leans at which a rider's gains are designed, and the table of those gains."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError
from cinema.motion.dynamics.gains import rider_gains
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.layout import Plant
from cinema.motion.dynamics.launch import Launch
from cinema.motion.dynamics.trim import steady_turn

# Gains are designed from 1 m/s up, at speeds this ratio apart, and for this many times more and
# less than the speeds that are wanted. Every run has the same steps, so that runs share designs.
_SPEED_RATIO, _SPEED_MARGIN = 1.2, 1.04
# The turns at which they are designed, as shares of the tires' grip. They crowd where it runs out.
_GRIP_SHARES = np.array([0.0, 0.35, 0.62, 0.8, 0.92])
# Rigid and very sticky tires are used up to this side force over load, which is 50 degrees of lean.
# On ice the rider steers as on this much, since nothing can be designed without grip.
_MOST_GRIP, _LEAST_GRIP = 1.2, 0.1
# No turn is designed for that needs more steer than this.
_MOST_STEER = math.radians(40)
_LIMITS = ("most_steer_torque", "most_lean_torque", "most_drive", "most_braking")


@dataclass(frozen=True)
class Design:
    """All that gains depend on. Two are equal when their gains are."""

    model: bytes
    delay: int
    preview: int
    plant: Plant = field(compare=False)
    state_at: Callable[[Launch], Floats] = field(compare=False)


def design_of(
    plant: Plant, state_at: Callable[[Launch], Floats], delay: int, preview: int
) -> Design:
    """For level ground, still air and a rider of any strength."""
    model = np.zeros(1, at.MODEL)[0]
    for name in at.MODEL.names or ():
        model[name] = np.inf if name in _LIMITS else plant.model[name]
    model["friction"] = max(model["friction"], _LEAST_GRIP)
    level = plant._replace(model=model, pushes=plant.pushes[:0], bumps=plant.bumps[:0])
    return Design(model.tobytes(), delay, preview, level, state_at)


def usable_grip(plant: Plant) -> float:
    """The side force over load that the rider counts on."""
    if plant.model.is_rigid:
        return _MOST_GRIP
    return float(np.clip(plant.model.friction, _LEAST_GRIP, _MOST_GRIP))


def gain_speeds(slowest: float, fastest: float) -> Floats:
    """At least two, which span these."""
    first = math.floor(math.log(max(slowest / _SPEED_MARGIN, 1.0), _SPEED_RATIO))
    last = math.ceil(math.log(max(fastest * _SPEED_MARGIN, 1.0), _SPEED_RATIO))
    return np.array([_SPEED_RATIO**power for power in range(first, max(last, first + 1) + 1)])


def gain_rolls(plant: Plant, steepest: float) -> Floats:
    """The tangents of at least two rolls, from upright to past this one where the grip allows."""
    rolls: Floats = usable_grip(plant) * _GRIP_SHARES
    return rolls[: max(int(np.searchsorted(rolls, steepest)) + 1, 2)]


def gain_table(design: Design, speeds: Floats, rolls: Floats) -> Floats:
    """(speeds, rolls, LAWS, OUTPUTS, n). Where a turn is impossible, the next gentler one stands in."""
    table = []
    for speed in speeds:
        row: list[Floats] = []
        for roll in rolls:
            gains = _gains_at(design, float(speed), float(roll))
            if gains is None and not row:
                raise InputError(
                    "no rider can steer this bicycle. Check its trail, caster and masses."
                )
            row.append(row[-1] if gains is None else gains)
        table.append(row)
    return np.array(table)


@lru_cache(maxsize=4096)
def _gains_at(design: Design, speed: float, tan_roll: float) -> Floats | None:
    model, roll = design.plant.model, math.atan(tan_roll)
    yaw_rate = model.gravity * tan_roll / speed
    rolling = speed + yaw_rate * model.center_height * math.sin(roll)
    curvature = yaw_rate / rolling
    steer = math.atan(model.wheelbase * curvature * math.cos(roll) / math.cos(model.caster))
    if steer > _MOST_STEER:
        return None
    try:
        trim = steady_turn(design.plant, design.state_at(Launch(rolling, roll, steer)), speed)
        if trim is None or abs(trim.point[at.STEER]) > _MOST_STEER:
            return None
        return rider_gains(model, trim, design.delay, design.preview)
    except ValueError:  # The linear algebra finds no way to steer.
        return None
