"""Samples put back on the rows. Angles are unwrapped here, where their unit is known."""

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.signal import Signal
from cinema.tape.channels import ANGLES
from cinema.tape.repair.recording import Recording

_TURN = 2 * np.pi
# Between two rows, a crank that wraps is taken to go back by no more than this many radians.
_BACKPEDAL = 1.0
# A slow sensor's trend goes on for this many of its steps beyond its first and last sample.
_RUN_ON = 1.5
# In a sensor's usual steps.
_LONG_WAIT = 2.5


def unwrapped(channel: str, angles: Floats) -> Floats:
    steps = np.diff(angles)
    if channel not in ANGLES or np.abs(steps).max(initial=0) <= np.pi:
        return angles
    if channel == "crank":
        if np.ptp(angles) > _TURN + 0.1:  # It counts its turns, and the rows are far apart.
            return angles
        forward = (steps + _BACKPEDAL) % _TURN - _BACKPEDAL
        return np.cumsum(np.concatenate([angles[:1], forward]))
    angles = np.unwrap(angles)
    return angles if channel == "yaw" else angles - _TURN * np.round(angles[0] / _TURN)


def channels_on_rows(recording: Recording) -> dict[str, Floats]:
    return {
        name: _on_rows(Signal(signal.time, unwrapped(name, signal.values)), recording.time)
        for name, signal in recording.samples.items()
    }


def _on_rows(signal: Signal, time: Floats) -> Floats:
    if signal.time is time or np.array_equal(signal.time, time):
        return signal.values
    nearest = np.minimum(signal.time.searchsorted(time), len(signal.time) - 1)
    values, is_between = signal.values[nearest], signal.time[nearest] != time
    values[is_between] = signal.at(time[is_between])
    if len(signal.time) > 2:
        # Over a long wait, the slopes at its ends would carry the curve far past both.
        spans, before = np.diff(signal.time), np.maximum(nearest - 1, 0)
        is_long = is_between & (spans[before] > _LONG_WAIT * np.median(spans[:10_000]))
        ends = np.sort([signal.values[before[is_long]], signal.values[nearest[is_long]]], axis=0)
        values[is_long] = np.clip(values[is_long], *ends)
        for end, inner, way in ((0, 1, -1), (-1, -2, 1)):
            step = abs(signal.time[end] - signal.time[inner])
            beyond = np.clip(way * (time - signal.time[end]) / step, 0, None)
            if beyond.max() <= _RUN_ON:
                values += beyond * (signal.values[end] - signal.values[inner])
    return values
