"""Checking that a tape's angles are in the unit that they were taken to be in."""

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.signal import derivative
from cinema.tape.checks.evidence import Check, fit
from cinema.tape.completion.heading import GRAVITY, calm

DEGREE = np.pi / 180
# The most that each angle can be on a bicycle that rides or falls over.
_POSSIBLE = {"roll": 1.8, "rider_lean": 1.8, "pitch": 1.8, "steer": np.pi + 1e-3}
# Nobody comes up again from this roll, and no tire holds this sideways acceleration.
_BEYOND_RETURN, _BEYOND_GRIP = np.radians(70), 2 * GRAVITY


def check_angle_units(check: Check) -> None:
    """Degrees that were taken for radians, and radians that are labeled as degrees."""
    angles = [name for name in (*_POSSIBLE, "yaw", "crank") if name in check.channels]
    as_radians = [name for name in angles if check.readings[name].unit.startswith("rad")]
    ratios = _against_turning(check)
    _find_degrees(check, as_radians, ratios)
    labeled = [name for name in angles if name not in as_radians]
    too_small = [name for name in labeled if 0.002 < abs(ratios.get(name, 1)) < 0.04]
    # A tricycle's body does roll that little, and out of its turns.
    if too_small and not (too_small == ["roll"] and ratios["roll"] < 0):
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


def _find_degrees(check: Check, names: list[str], ratios: dict[str, float]) -> None:
    reasons = {name: why for name in names if (why := _against_radians(check, name, ratios))}
    unlabeled = [name for name in names if not check.readings[name].is_labeled]
    if not reasons:
        if "yaw" in unlabeled and _starts_past_a_turn(check) and not check.motion():
            first = check.samples("yaw")[0]
            check.warn(f"the yaw starts at {first:.4g}. If it is in degrees, add --angles deg.")
        return
    name, reason = next(iter(reasons.items()))
    why = f"a {name} of {np.nanmax(np.abs(check.channels[name])):.3g} {reason}"
    if name != "crank" and not 10 < abs(ratios.get(name, 1)) < 200 and _ends_as_a_fall(check):
        if _is_impossible(name, check.channels[name]):
            check.warn(f"{why}, but it ends as a fall does. If it is in degrees, add --angles deg.")
        return
    if name == "yaw" and not ratios and {"roll", "speed"} <= check.channels.keys():
        ratios = {"roll": _roll_against_yaw_in_degrees(check)}
    # Columns that state no unit share one, unless the path says that some are right.
    is_mixed = any(0.15 < abs(ratios.get(other, 0)) < 5 for other in unlabeled)
    shared = unlabeled if name in unlabeled and not is_mixed else []
    check.rescale(list(dict.fromkeys([*reasons, *shared])), "deg", DEGREE, why, "--angles rad")


def _against_radians(check: Check, name: str, ratios: dict[str, float]) -> str:
    """Why this angle is not in radians, or nothing."""
    values = check.channels[name]
    if _is_impossible(name, values):
        if not _has_only_spikes(name, values):
            return "is not possible in radians"
        row = np.nanargmax(np.abs(values))
        check.warn(
            f"the {name} jumps to {values[row]:.4g} at {check.time[row]:.2f} s, "
            "which is not possible. Empty such cells, and they will be bridged."
        )
        return ""
    if name in ratios:
        return "is too much for its turns in radians" * (10 < abs(ratios[name]) < 200)
    if name == "roll" and _comes_up_again(check.samples("roll")):
        return "in radians is a fall that it would not come up from"
    if name == "yaw" and _starts_past_a_turn(check) and _points_along_in_degrees(check):
        return "points along the path in degrees"
    if name in ("yaw", "steer") and _seconds_beyond_grip(check, name) > 0.25:
        return "in radians turns harder than tires can at that speed"
    return ""


def _roll_against_yaw_in_degrees(check: Check) -> float:
    time, yaw = check.time[check.rows], np.unwrap(DEGREE * check.samples("yaw"))
    expected = np.arctan(check.samples("speed") * derivative(time, calm(time, yaw)) / GRAVITY)
    slope, likeness = fit(check.samples("roll"), expected)
    return slope * (abs(likeness) > 0.8)


def _comes_up_again(roll: Floats) -> bool:
    """Whether it rides on, upright, after rows that would have had it on the ground."""
    down = np.flatnonzero(np.cos(roll) < np.cos(_BEYOND_RETURN))
    return bool(len(down) > 2 and down[0] > 0 and np.mean(np.cos(roll[down[0] :]) > 0.9) > 0.2)


def _starts_past_a_turn(check: Check) -> bool:
    return bool(2 * np.pi + 0.1 < abs(check.samples("yaw")[0]) <= 360)


def _points_along_in_degrees(check: Check) -> bool:
    """From the x axis or, as a compass does, from the y axis; and turning either way."""
    if not (motion := check.motion()):
        return False
    yaw = DEGREE * check.sampled("yaw", motion)
    offsets = [np.mean(np.exp(1j * (motion.heading - sign * yaw))) for sign in (1, -1)]
    return bool(max(max(offset.real, abs(offset.imag)) for offset in offsets) > 0.97)


def _seconds_beyond_grip(check: Check, name: str) -> float:
    """For how long a yaw or a steer in radians asks for more than tires give."""
    time, values = check.time[check.rows], check.samples(name)
    if len(time) < 8 or "speed" not in check.channels or check.motion():
        return 0.0
    speed, step = check.samples("speed"), float(np.median(np.diff(time)))
    if name == "yaw":
        # A sensor's noise and a wrap are left out: only sustained turning counts.
        turning = derivative(time, calm(time, np.unwrap(values)))
        return float(np.sum(np.abs(speed * turning) > _BEYOND_GRIP) * step) / 4
    steer = np.abs(calm(time, np.sin(values)))
    # A tire that slips takes some steer of its own, the more the faster it goes.
    is_beyond = (speed**2 * steer / check.bicycle.wheelbase > _BEYOND_GRIP) & (steer > 0.3)
    return float(is_beyond.sum() * step)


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


def _ends_as_a_fall(check: Check) -> bool:
    """Whether the roll starts small in radians, and ends on the ground or still running away."""
    if "roll" not in check.channels or len(check.time) < 10:
        return False
    roll = np.abs(check.channels["roll"])
    peaks = [float(part.max()) for part in np.array_split(roll, 5)]
    if roll[: len(roll) // 10].max() > 0.3 or peaks[-1] < 1.2:
        return False
    is_down = max(peaks) < _POSSIBLE["roll"] and roll[-1] > 1.2
    is_growing = peaks[4] - peaks[3] > peaks[3] - peaks[2] > 0 and peaks[2] > peaks[1] > peaks[0]
    # A fall in degrees ends between 45 and 100.
    return bool(is_down or (is_growing and not 45 < peaks[-1] < 100))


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
