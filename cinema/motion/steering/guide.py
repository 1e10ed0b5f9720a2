"""The speed and the turn that steering gives, row by row. No row depends on a later command."""

import math
from typing import NamedTuple

import numpy as np

from cinema.arrays import Floats
from cinema.motion.dynamics.kernels.layout import ROW_STEP
from cinema.motion.steering.envelope import Envelope
from cinema.motion.steering.grammar import TimedCommand

# In m/s^3. A speed is neared with the lesser, so that the greater can always keep up.
_JERK, _NEARING_JERK = 7.0, 4.0
# One who speeds up widens their turn for the speed that they will have in so many seconds.
_FORESIGHT = 0.8
# One who has so many m/s to lose is as cautious in a turn as they get.
_SLOWING = 1.5
# Slowing by more m/s^2 than this, a rider stops pedaling. The legs follow over these seconds.
_COASTING, _LEG_SECONDS = 0.1, 0.15
# A crank that is this many radians past level still counts as level.
_LEVEL = 0.05


class Guide(NamedTuple):
    """The state on one row. A curvature is positive to the right."""

    x: float
    y: float
    yaw: float
    speed: float
    acceleration: float
    curvature: float
    curvature_rate: float
    crank: float
    crank_rate: float
    wanted_speed: float
    wanted_curvature: float

    def obeying(self, command: TimedCommand, envelope: Envelope) -> "Guide":
        if command.verb == "speed":
            return self._replace(wanted_speed=envelope.speed(command.value))
        return self._replace(wanted_curvature=-1 / command.value if command.value else 0.0)


def guided(start: Guide, rows: int, envelope: Envelope, gearing: float) -> list[Guide]:
    """The start, and so many rows after it. `gearing` is the meters for a radian of the crank."""
    x, y, yaw, speed, acceleration, curvature, bending, crank, pedaling, goal, turn = start
    guides = [start]
    for _ in range(rows):
        before = speed
        cornering = min(abs(curvature) * envelope.least_radius(speed), 1.0)
        share = 1 - envelope.caution * cornering
        speed, acceleration = _paced(speed, acceleration, goal, envelope, share)
        coming = max(abs(speed), abs(speed + _FORESIGHT * acceleration))
        slowing = min(max(speed - goal, 0.0) / _SLOWING, 1.0)
        most = (1 - envelope.caution * slowing) / envelope.least_radius(coming)
        astray = min(max(turn, -most), most) - curvature
        bending += ROW_STEP * envelope.quickness * (envelope.quickness * astray - 2 * bending)
        curvature += ROW_STEP * bending
        step = ROW_STEP * (before + speed) / 2
        heading = yaw + step * curvature / 2
        x, y = x + step * math.cos(heading), y + step * math.sin(heading)
        yaw += step * curvature
        pedaling = _pedaled(crank, pedaling, speed / gearing, acceleration)
        crank += ROW_STEP * pedaling
        guides.append(
            Guide(x, y, yaw, speed, acceleration, curvature, bending, crank, pedaling, goal, turn)
        )
    return guides


def columns_of(guides: list[Guide]) -> dict[str, Floats]:
    return dict(zip(Guide._fields, np.array(guides).T, strict=True))


def _paced(
    speed: float, acceleration: float, goal: float, envelope: Envelope, share: float
) -> tuple[float, float]:
    """The next row's speed and acceleration, with a `share` of the strength or the brakes."""
    lack = goal - speed
    most = share * (envelope.braking if lack * speed < 0 else envelope.gain(speed))
    wanted = math.copysign(min(most, math.sqrt(2 * _NEARING_JERK * abs(lack))), lack)
    change = _JERK * ROW_STEP
    acceleration += min(max(wanted - acceleration, -change), change)
    following = speed + ROW_STEP * acceleration
    has_arrived = lack * (goal - following) <= 0 and abs(acceleration) < 3 * change
    if has_arrived:
        return goal, 0.0
    if following < min(envelope.slowest, speed):
        return min(envelope.slowest, speed), 0.0
    return following, acceleration


def _pedaled(crank: float, rate: float, driving_rate: float, acceleration: float) -> float:
    """The next row's crank rate. One who coasts pedals on until the cranks are level."""
    wanted = max(driving_rate, 0.0)
    if acceleration < -_COASTING:
        to_level = (math.pi / 2 + _LEVEL - crank) % math.pi - _LEVEL
        wanted = min(wanted, max(to_level, 0.0) / (4 * _LEG_SECONDS))
    return rate + (wanted - rate) * ROW_STEP / _LEG_SECONDS
