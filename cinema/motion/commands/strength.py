"""What a commanded rider can do, and the paper's state machine for what they are doing."""

import math
from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.geometry.signal import Signal, integral
from cinema.geometry.vectors import smoothstep
from cinema.motion.commands.grammar import Command
from cinema.motion.commands.itinerary import Leg, least_meters
from cinema.motion.form import Bicyclist
from cinema.tape.completion.heading import GRAVITY
from cinema.vehicle.bicycle import Bicycle

STATES = ("stand", "get on", "pedal", "coast", "start braking", "brake", "stop braking", "get off")
STAND, GET_ON, PEDAL, COAST, START_BRAKING, BRAKE, STOP_BRAKING, GET_OFF = range(len(STATES))
# For a rider of 1.75 m: kilograms, the crank in meters, and the drag area in square meters.
_RIDER_MASS, _BICYCLE_MASS, _CRANK, _DRAG_AREA = 72.0, 14.0, 0.17, 0.5
# Flat out, a rider pushes with this many times their weight, and gives this many W/kg and rpm.
_PUSH, _POWER, _FASTEST_CADENCE = 1.5, 16.0, 200.0
_AIR_DENSITY, _ROLLING_RESISTANCE = 1.2, 0.005
# Within this many m/s^2 of the natural deceleration, the legs keep still.
_COASTING = 0.06
_MOUNTING_SECONDS, _GRIPPING_SECONDS, _SETTLING_SECONDS = 1.0, 0.3, 0.9
_READY = math.radians(55)


@dataclass(frozen=True)
class Strength:
    rider: Bicyclist
    bicycle: Bicycle

    @property
    def _size(self) -> float:
        return self.rider.height / 1.75 if self.rider.height else min(self.bicycle.wheelbase, 1.0)

    @property
    def _own_mass(self) -> float:
        return self.rider.mass or _RIDER_MASS * self._size**2.5

    @property
    def _mass(self) -> float:
        return self._own_mass + _BICYCLE_MASS * min(self.bicycle.wheelbase, 1.0) ** 2

    @property
    def gearing(self) -> float:
        """Meters ridden for a radian of the crank."""
        return self.bicycle.gear_ratio * self.bicycle.rear_radius

    def natural(self, speed: Floats) -> Floats:
        """The acceleration with no pedaling and no braking."""
        area = _DRAG_AREA * self._size**2 if self.rider.drag_area is None else self.rider.drag_area
        return -_ROLLING_RESISTANCE * GRAVITY - _AIR_DENSITY / 2 * area * speed**2 / self._mass

    def effort(self, speed: Floats, acceleration: Floats) -> Floats:
        """The share of all their force: up to 1 on the pedals, and down to -1 on the brakes."""
        beyond = acceleration - self.natural(speed)
        push = _PUSH * GRAVITY * _CRANK * self._size / self.gearing
        most = self.rider.vigor * self._own_mass * np.minimum(push, _POWER / (speed + 1e-9))
        braking = max(self.rider.braking, 1e-9)
        return np.where(beyond > 0, beyond * self._mass / most, beyond / braking) * (speed > 0)

    def judge(self, command: Command, leg: Leg, _: str) -> None:
        if command.verb == "posture":
            raise command.refused("a posture is for pedestrians. Put it under [pedestrian].")
        if leg.after < 0:
            raise command.refused("a bicycle is not ridden backward. Give a speed of 0 or more.")
        if (cadence := leg.after / self.gearing * 30 / math.pi) > _FASTEST_CADENCE:
            raise command.refused(
                f"that is {cadence:.0f} rpm, and legs do {_FASTEST_CADENCE:g}. "
                "Give the bicycle a greater gear_ratio."
            )
        if self._is_possible(leg):
            return
        meters = least_meters(leg, self._is_possible)
        if leg.after < leg.before:
            allow = f"Allow {meters:g} m or more, or raise" if meters else "Raise"
            raise command.refused(
                f"the brakes give {self.rider.braking:g} m/s^2. {allow} `braking`."
            )
        allow = f"Allow {meters:g} m or more" if meters else "Ask for less"
        raise command.refused(f"the rider is not strong enough. {allow}, or raise `vigor`.")

    def _is_possible(self, leg: Leg) -> bool:
        time = leg.start + np.linspace(0, leg.seconds, 40)
        speed = np.maximum(leg.before + leg.gained(time, 2), 0)
        return bool(np.abs(self.effort(speed, leg.gained(time, 1))).max() <= 1)


def rider_states(time: Floats, speed: Floats, wanted: Floats, natural: Floats) -> Ints:
    """(rows,): the wanted acceleration against the natural one chooses each."""
    states = np.where(wanted < natural - _COASTING, BRAKE, COAST)
    states[wanted > 0.8 * natural] = PEDAL
    since, until = _since_and_until(time, states != BRAKE)
    states[(states == BRAKE) & (since < _GRIPPING_SECONDS)] = START_BRAKING
    states[(states == BRAKE) & (until < _GRIPPING_SECONDS)] = STOP_BRAKING
    since, until = _since_and_until(time, speed == 0)
    states[since < _MOUNTING_SECONDS] = GET_ON
    states[(until < _MOUNTING_SECONDS / 2 + _GRIPPING_SECONDS) & (states == BRAKE)] = STOP_BRAKING
    states[until < _MOUNTING_SECONDS / 2] = GET_OFF
    states[speed == 0] = STAND
    return states


def _since_and_until(time: Floats, happens: np.ndarray) -> tuple[Floats, Floats]:
    last = np.maximum.accumulate(np.where(happens, time, -np.inf))
    return time - last, np.minimum.accumulate(np.where(happens, time, np.inf)[::-1])[::-1] - time


def crank_angles(time: Floats, crank_rate: Floats, states: Ints) -> Floats:
    """Resting, the cranks come level; before a stop, to where the right foot can push off."""
    is_pedaling = np.isin(states, (PEDAL, GET_ON))
    driving = np.clip(Signal(time, is_pedaling * 1.0).smoothed(0.1).at(time), 0, 1)
    crank = _READY + integral(time, crank_rate * driving)
    edges = np.flatnonzero(np.diff(~is_pedaling, prepend=False, append=False))
    for first, end in edges.reshape(-1, 2):
        stops = (states[first:end] == STAND).any()
        if first > 0 and time[end - 1] - time[first] > _SETTLING_SECONDS / 2:
            rest, period = (_READY, 2 * np.pi) if stops else (np.pi / 2, np.pi)
            # They would sooner pedal on a little than backpedal far.
            way = (rest - crank[(first + end) // 2] + period / 4) % period - period / 4
            since = time - time[first]
            crank = crank + way * smoothstep(
                -0.25, _SETTLING_SECONDS * max(way / np.pi, 0.8), since
            )
    return crank
