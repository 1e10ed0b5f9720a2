"""Checking a tape's lengths and speeds against each other."""

import numpy as np

from cinema.tape.checks.evidence import Check, PathMotion, fit
from cinema.tape.columns.units import UNITS
from cinema.tape.completion.heading import GRAVITY

_SPEED_UNITS = ("km/h", "mph", "kn", "ft/s")
_LENGTH_UNITS = ("ft", "in", "cm", "mm")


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


def _is_backing(check: Check, motion: PathMotion) -> bool:
    if "yaw" not in check.channels:
        return float(np.max(motion.speed)) < 2.5
    return bool(np.mean(np.cos(check.sampled("yaw", motion) - motion.heading)) < -0.8)


def check_pace(check: Check) -> None:
    """With nothing to check them against, speeds that no two-wheeler has are still told of."""
    motion = check.motion()
    if not motion and {"speed", "roll", "steer"} <= check.channels.keys():
        turning = check.samples("speed") ** 2 * check.samples("steer") / check.bicycle.wheelbase
        slope, likeness = fit(check.samples("roll"), turning / GRAVITY)
        if likeness > 0.9 and 0.7 < slope * 3.6**2 < 1.4 and not check.readings["speed"].is_labeled:
            check.warn(
                "it leans as if its speed were in km/h. If so, add --column speed=NAME:km/h."
            )
    speeds = motion.speed if motion else np.abs(check.channels.get("speed", np.zeros(1)))
    if (usual := float(np.median(speeds))) > 110:
        cure = "--column x=NAME:mm --column y=NAME:mm" if motion else "--column speed=NAME:km/h"
        check.warn(f"it rides at {usual:.0f} m/s. If a unit is wrong, give it, as with {cure}.")
