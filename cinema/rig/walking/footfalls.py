"""Where and when a pedestrian's feet come down, worked out from the whole tape beforehand.

The strides never stop: one that goes nowhere just does not lift the foot. So starting, stopping,
turning and backing need no motions of their own, and a planted foot cannot slide.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.signal import integral
from cinema.geometry.vectors import length, smoothstep
from cinema.rig.walking.motions import blended, sampled

# Meters: a shorter step is not worth taking, and a radian of turning counts as this many.
_SHORTEST_STEP, _TURNING = 0.03, 0.25
_LEAST_SIZE = 0.3


class Whereabouts(NamedTuple):
    """The ground under a pedestrian, and the way that they face. Each is (frames,)."""

    x: Floats
    y: Floats
    z: Floats
    yaw: Floats


@dataclass(frozen=True, eq=False)
class Strides:
    """On every row of a plan."""

    time: Floats
    phase: Floats
    """Strides since a strike of the left heel."""
    gait: Floats
    """(rows, gaits): the weight of each."""
    length: Floats


@dataclass(frozen=True, eq=False)
class Step:
    """One foot on each frame."""

    hold: Floats
    """(frames, 4): the body's `Whereabouts` that the foot stands beside."""
    lift: Floats
    pitch: Floats
    airborne: Floats
    """0 on the ground, rising to 1 in the middle of a swing."""
    reaching: Floats
    """How far from the body it lands, fading in before each landing and out after it."""


class Footfalls:
    """One foot's."""

    def __init__(
        self,
        strides: Strides,
        place_at: Callable[[Floats], Floats],
        footing_at: Callable[[Floats], Floats],
        scale: float,
    ) -> None:
        """The phase counts from a strike of this foot's heel.

        For some times, the functions give the body's `Whereabouts`, and those to stand beside.
        """
        time, phase, gait, stride = strides.time, strides.phase, strides.gait, strides.length
        landings = np.arange(np.floor(phase[0]) - 1, phase[-1] + 2)
        duty = np.minimum(blended("duty", gait), blended("contact", gait) / (stride + 1e-9))
        duty, under, full = (
            np.interp(landings, phase, rows)
            for rows in (duty, blended("under", gait), blended("full_step", gait))
        )
        self._events = np.column_stack([landings, landings + duty]).ravel()
        # Beyond the tape's ends the strides go on at their last rate.
        rates = np.diff(phase)[[0, -1]] / np.diff(time)[[0, -1]]
        beyond = np.array([-4.0, 4.0])
        times = np.insert(time, [0, len(time)], time[[0, -1]] + beyond / rates)
        phases = np.insert(phase, [0, len(time)], phase[[0, -1]] + beyond)
        self._holds = footing_at(np.interp(landings + duty * under, phases, times))
        weights = np.array([1, 1, 1, _TURNING * scale]) / scale
        for number in range(1, len(landings)):
            if length((self._holds[number] - self._holds[number - 1]) * weights) < _SHORTEST_STEP:
                self._holds[number] = self._holds[number - 1]
        bodies = place_at(np.interp(landings, phases, times))
        self._reaches = length((self._holds - bodies)[:, :2]) / scale
        steps = length(np.diff(self._holds, axis=0) * weights)
        sizes = np.clip(steps / full[:-1], _LEAST_SIZE, 1.1) * (steps > 0)
        self._sizes = np.concatenate([sizes[:1], sizes, sizes[-1:]])

    def at(self, phase: Floats, gait: Floats) -> Step:
        count = np.interp(phase, self._events, np.arange(len(self._events)))
        number, part = np.divmod(count, 2)
        number = np.minimum(number.astype(int), len(self._holds) - 2)
        swing = np.maximum(part - 1, 0)
        # The heel comes down as hard as the last step was long, and rises as the next will be.
        turn = smoothstep(0.25, 0.45, part)
        size = self._sizes[number] * (1 - turn) + self._sizes[number + 1] * turn
        pitch = np.where(part < 1, sampled("stance", gait, part), sampled("swing", gait, swing))
        start, way = self._holds[number], self._holds[number + 1] - self._holds[number]
        eased = smoothstep(0, 1, swing)
        nearest = np.round(phase)
        landing = np.minimum((nearest - self._events[0]).astype(int), len(self._reaches) - 1)
        return Step(
            start + (eased + blended("glide", gait) * (swing - eased))[:, None] * way,
            np.sqrt(size) * sampled("lift", gait, swing),
            size * np.radians(pitch),
            np.sin(np.pi * swing) * (size > 0),
            self._reaches[landing] * np.sqrt(smoothstep(0.27, 0.02, np.abs(phase - nearest))),
        )


def stride_phase(time: Floats, speed: Floats, turning: Floats, gait: Floats) -> Floats:
    """(rows,): the strides taken so far. Time and speed are a person's of standard height."""
    resting, quickening = blended("cadence", gait).T
    return integral(time, resting + quickening * speed + 0.2 * np.abs(turning))
