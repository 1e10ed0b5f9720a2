"""Checking a tape's units against what is possible, and against its own path."""

import numpy as np

from cinema.arrays import Floats
from cinema.tape.checking import Check, Motion, fit
from cinema.tape.units import UNITS

DEGREE = np.pi / 180
# The most that each angle can be on a bicycle that rides or falls over.
_POSSIBLE = {"roll": 1.8, "rider_lean": 1.8, "pitch": 1.8, "steer": np.pi + 1e-3}
_SPEED_UNITS = ("km/h", "mph", "kn", "ft/s")
_LENGTH_UNITS = ("ft", "in", "cm", "mm")


def check_angle_units(check: Check) -> None:
    """Degrees that were taken for radians, and radians that are labeled as degrees."""
    angles = [name for name in (*_POSSIBLE, "yaw", "crank") if name in check.channels]
    as_radians = [
        name for name in angles if check.readings[name].unit in ("rad", "rads", "radian", "radians")
    ]
    ratios = _against_turning(check)
    impossible = [name for name in as_radians if _is_impossible(name, check.channels[name])]
    for name in [name for name in impossible if _has_only_spikes(name, check.channels[name])]:
        impossible.remove(name)
        row = np.nanargmax(np.abs(check.channels[name]))
        check.warn(
            f"the {name} jumps to {check.channels[name][row]:.4g} at {check.time[row]:.2f} s, "
            "which is not possible. Empty such cells, and they will be bridged."
        )
    too_large = [name for name in as_radians if 10 < abs(ratios.get(name, 1)) < 200]
    if evidence := impossible or too_large:
        peak = np.nanmax(np.abs(check.channels[evidence[0]]))
        why = f"a {evidence[0]} of {peak:.3g} " + (
            "is not possible in radians" if impossible else "is too much for its turns in radians"
        )
        if _is_diverging(check, evidence[0]):
            check.warn(f"{why}, but it ends as a fall does. If it is in degrees, add --angles deg.")
        else:
            # Columns that state no unit share one, unless the path says that some are right.
            unlabeled = [name for name in as_radians if not check.readings[name].is_labeled]
            is_mixed = any(0.15 < abs(ratios.get(name, 0)) < 5 for name in unlabeled)
            shared = unlabeled if evidence[0] in unlabeled and not is_mixed else []
            names = list(dict.fromkeys(impossible + too_large + shared))
            check.rescale(names, "deg", DEGREE, why, "--angles rad")
    too_small = [
        name
        for name in angles
        if name not in as_radians and 0.002 < abs(ratios.get(name, 1)) < 0.04
    ]
    if too_small:
        why = f"the {too_small[0]} is 57 times too small for its turns"
        check.rescale(too_small, "rad", 1 / DEGREE, why, f"--column {too_small[0]}=NAME:deg")
    for name in (name for name in angles if name in _POSSIBLE):
        reading = check.readings[name]
        if (
            reading.unit != "rad"
            and not reading.is_explicit
            and _is_impossible(name, check.channels[name])
        ):
            peak = np.degrees(np.nanmax(np.abs(check.channels[name])))
            check.warn(
                f'"{reading.source}" reaches {peak:.4g} '
                f"degrees. If it is not the {name}, name that with --column {name}=NAME."
            )


def _is_impossible(name: str, values: Floats) -> bool:
    if name not in _POSSIBLE:
        # A yaw that wraps at 360 jumps by that much; one in radians never jumps by more than 2 pi.
        return bool(np.abs(np.diff(values[~np.isnan(values)])).max(initial=0) > 100)
    values = values[~np.isnan(values)]
    # Small angles that were wrapped into 0 to 2 pi are still radians.
    is_wrapped = np.all((values >= 0) & (values <= 2 * np.pi) & (np.cos(values) > 0.3))
    return bool(np.abs(values).max() > _POSSIBLE[name] and not is_wrapped)


def _has_only_spikes(name: str, values: Floats) -> bool:
    """Whether it is impossible only on a row or two at a time, far from the rows around them."""
    values = values[~np.isnan(values)]
    if name not in _POSSIBLE or len(values) < 20:
        return False
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(values, 2, "reflect"), 5)
    beyond = windows[np.abs(values) > _POSSIBLE[name]]
    return len(beyond) < 0.05 * len(values) and np.abs(np.median(beyond, axis=1)).max() < 0.9


def _is_diverging(check: Check, name: str) -> bool:
    """Whether an angle was possible for most of the tape, and then ran away for good at its end."""
    if name not in _POSSIBLE or "roll" not in check.channels:
        return False
    roll = np.abs(np.nan_to_num(check.channels["roll"]))
    beyond = np.flatnonzero(np.abs(check.channels[name]) > _POSSIBLE[name])
    is_late = len(beyond) > 0 and beyond[0] > 0.5 * len(roll) and beyond[-1] == len(roll) - 1
    return bool(is_late and np.median(roll) < 0.4 and 1.2 < roll[-1] < 2 * np.pi)


def _against_turning(check: Check) -> dict[str, float]:
    """How many times too large each angle is for the path's turns, where the two go together."""
    motion = check.motion()
    if motion is None:
        return {}
    wanted = {"roll": motion.roll, "steer": motion.steer, "yaw": motion.heading}
    ratios = {}
    for name in wanted.keys() & check.channels.keys():
        values = check.sampled(name, motion)
        expected = wanted[name]
        if name == "yaw":
            values, expected = np.diff(values), np.diff(expected)
            steady = np.abs(values) <= np.quantile(np.abs(values), 0.95)
            values, expected = values[steady], expected[steady]
        slope, likeness = fit(values, expected)
        if abs(likeness) > 0.8 and motion.turns:
            ratios[name] = slope
    return ratios


def check_speed(check: Check) -> None:
    """Does the speed match the position?"""
    motion = check.motion()
    if motion is None or "speed" not in check.channels:
        return
    stated = check.sampled("speed", motion)
    ratios = np.abs(stated) / motion.speed
    ratio, spread = float(np.median(ratios)), float(np.subtract(*np.quantile(ratios, [0.75, 0.25])))
    if abs(ratio - 1) > 0.15 and not (spread < 0.2 * ratio and _explain_ratio(check, ratio)):
        check.warn(
            f"the speed is {ratio:.3g} times what the position gives, so it is not used for the "
            "path. If a unit is wrong, give it, as with --column speed=NAME:km/h or x=NAME:ft."
        )
    if np.mean(stated < 0) > 0.95 and not _is_backing(check, motion):
        check.flip(["speed"], "the speed is negative while it rides forward", "--column speed=NAME")


def _explain_ratio(check: Check, ratio: float) -> bool:
    why = f"the speed is {ratio:.3g} times what the position gives"
    size = UNITS["speed"][check.readings["speed"].unit]
    for unit in ("m/s", *_SPEED_UNITS):
        if abs(ratio * UNITS["speed"][unit] / size - 1) < 0.04:
            check.rescale(
                ["speed"], unit, UNITS["speed"][unit] / size, why, "--column speed=NAME:m/s"
            )
            return True
    for unit in _LENGTH_UNITS if "latitude" not in check.readings else ():
        if abs(ratio / UNITS["length"][unit] - 1) < 0.04:
            axes = [axis for axis in "xyz" if axis in check.channels]
            check.rescale(axes, unit, UNITS["length"][unit], why, "--column x=NAME:m")
            return True
    return False


def _is_backing(check: Check, motion: Motion) -> bool:
    if "yaw" not in check.channels:
        return float(np.max(motion.speed)) < 2.5
    return bool(np.mean(np.cos(check.sampled("yaw", motion) - motion.heading)) < -0.8)


def check_pace(check: Check) -> None:
    """With nothing to check them against, speeds that no two-wheeler has are still told of."""
    motion = check.motion()
    speeds = motion.speed if motion else np.abs(check.channels.get("speed", np.zeros(1)))
    if (usual := float(np.median(speeds))) > 110:
        cure = "--column x=NAME:mm --column y=NAME:mm" if motion else "--column speed=NAME:km/h"
        check.warn(f"it rides at {usual:.0f} m/s. If a unit is wrong, give it, as with {cure}.")
