"""Leaving a wreck's tumble and slide out of the evidence, since it obeys no law of riding."""

import math
from dataclasses import replace

import numpy as np

from cinema.geometry.signal import Signal
from cinema.tape.repair.recording import Recording

# It is on its wheels within the first tilt, and down past the second. What is down is off its
# wheels for this share of the time.
_UPRIGHT, _DOWN, _MOSTLY = math.radians(25), math.radians(55), 0.85
# No steering turns this far, in radians, so a column that does is not in its stated unit.
_MOST_STEER = 1.7
# A wreck ends with at most this share of the speed that it fell with.
_SLOWED = 0.9
# What brings it down, such as a curb, acts in these seconds before.
_TRIPPING = 1.0


def before_any_wreck(recording: Recording) -> Recording:
    """Only angles whose unit is stated can show one."""
    samples, readings = recording.samples, recording.readings
    angles = ("roll", "pitch", "steer")
    if "speed" not in samples or not all(
        n in samples and (readings[n].is_labeled or readings[n].is_explicit) for n in angles
    ):
        return recording
    time, roll = samples["roll"].time, samples["roll"].values
    pitch, speed = (np.interp(time, samples[n].time, samples[n].values) for n in ("pitch", "speed"))
    tilt = np.arccos(np.cos(roll) * np.cos(pitch))
    if tilt[-1] < _DOWN or not (down := int(np.argmax(tilt > _DOWN))):
        return recording
    is_a_wreck = (
        np.mean(tilt[down:] > _UPRIGHT) > _MOSTLY
        and np.abs(samples["steer"].values).max() < _MOST_STEER
        and abs(speed[-1]) <= _SLOWED * abs(speed[down])
    )
    if not is_a_wreck:
        return recording
    end = time[np.flatnonzero(tilt[:down] < _UPRIGHT).max(initial=1)]
    end = max(min(end, time[down] - _TRIPPING), time[1])
    counts = {name: max(int(np.sum(signal.time <= end)), 2) for name, signal in samples.items()}
    kept = {n: Signal(s.time[: counts[n]], s.values[: counts[n]]) for n, s in samples.items()}
    rows = recording.time <= end
    return replace(recording, time=recording.time[rows], rows=recording.rows[rows], samples=kept)
