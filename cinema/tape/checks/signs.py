"""Checking a tape's axes and signs: does it point, lean and steer where it goes?"""

import numpy as np

from cinema.errors import InputError
from cinema.geometry.signal import derivative
from cinema.tape.channels import FLIPPED_IN_ISO
from cinema.tape.checks.evidence import Check, PathMotion, fit
from cinema.tape.completion.heading import GRAVITY, calm

# Likeness to a steady turn below these is strong, and weak, evidence of a wrong sign.
_STRONG, _WEAK = -0.7, -0.4
_FALLING, _LEANING = np.radians(60), np.radians(1.0)
# Above this, in m/s, slipping tires can hold a steady turn with the bars turned out of it.
_COUNTERSTEERED = 15.0
_SAME_WAY, _AS_GOOD = np.cos(np.radians(20)), 0.002


def check_signs(check: Check) -> None:
    z = (
        float(np.median(check.samples("z")))
        if "z" in check.channels and "altitude" not in check.readings
        else 0.0
    )
    is_steady = "z" in check.channels and np.nanstd(check.samples("z")) < 0.3
    # A z that comes down to zero is the ground's own rise and fall, not a height above it.
    is_aloft = is_steady and np.nanquantile(np.abs(check.samples("z")), 0.01) > 0.1
    z_points = int(np.sign(z)) if is_aloft and 0.15 < abs(z) < 1.6 else 0
    is_elevation = z > 1.6 and check.samples("z").min() > 1.6 and "z" not in check.settings.columns
    may_flip = check.settings.axes is None  # Stated axes say which way is positive.
    motion = check.motion()
    is_compass = bool(motion and "yaw" in check.channels and _check_yaw(check, motion))
    likeness = _likeness(check, motion)
    roll, steer = (likeness.get(name, (0.0, False)) for name in ("roll", "steer"))
    leans_out = roll[0] < _STRONG and roll[1]
    if z_points > 0 or is_compass or (leans_out and z_points == 0 and steer[0] > _STRONG):
        why = "z is above the ground" if z_points > 0 else "it leans out of its turns"
        if _take_as_iso(check, "its heading is a compass's" if is_compass else why):
            likeness = _likeness(check, check.motion())
    if is_elevation and check.settings.axes is None:
        why = f"z would be {z:.0f} m below the ground"
        if max(roll[0], steer[0]) > -_WEAK or not _take_as_iso(check, why):
            check.flip(["z"], why, f"--column 'z={check.readings['z'].source}'")
    for name, (value, is_enough) in likeness.items():
        why = f"it {'leans' if name == 'roll' else 'steers'} out of its turns"
        source = check.readings[name].source.lstrip("-")
        is_fast = motion is not None and np.median(motion.speed) > _COUNTERSTEERED
        if value < _STRONG and is_enough and may_flip and not (name == "steer" and is_fast):
            check.flip([name], why, f"--column '{name}={source}'")
        elif value < _WEAK:
            check.warn(f"{why}. If that is wrong, add --axes iso or --column '{name}=-{source}'.")


def check_steepness(check: Check) -> None:
    """A path that climbs like a wall has its height in another column, or in another unit."""
    if not {"x", "y", "z"} <= check.channels.keys() or "altitude" in check.readings:
        return
    stride = max(1, len(check.rows) // 30)
    x, y, z = (check.samples(axis)[::stride] for axis in "xyz")
    climb, way = np.abs(np.diff(z)).sum(), np.hypot(np.diff(x), np.diff(y)).sum()
    if np.ptp(z) < 3 or climb < 0.5 * way:
        return
    why = f"z changes by {climb:.0f} m in {way:.0f} m of riding"
    first, second, third = (check.readings[axis].source for axis in "xyz")
    if np.ptp(y) < 0.2 * np.ptp(z) and not check.settings.columns.keys() & set("xyz"):
        raise InputError(
            f"{check.source}: {why}, so y seems to be up. If so, add --column 'x={third}' "
            f"--column 'y={first}' --column 'z=-{second}', with y=-{first} where the axes are "
            f"right-handed. To keep it, add --column 'z={third}'."
        )
    check.warn(f"{why}. If its unit is wrong, give it, as with --column 'z={third}:mm'.")


def _take_as_iso(check: Check, why: str) -> bool:
    """Only a file's own x and y can have another handedness; north and east cannot."""
    is_map = "x" in check.readings and "north" in check.readings["x"].source.lower()
    if is_map or "latitude" in check.readings or check.settings.axes == "iso":
        return False
    if check.settings.axes or check.settings.columns.keys() & set(FLIPPED_IN_ISO) & _signed(check):
        check.warn(f"{why}. It is read as you set it; --axes iso would fit.")
        return False
    check.negate(
        [name for name in FLIPPED_IN_ISO if name != "z" or "altitude" not in check.readings]
    )
    check.settings = check.settings.changed(axes="iso")
    check.notices.append(f"{why}, so it is read with y left and z up. To keep it, add --axes sae.")
    return True


def _signed(check: Check) -> set[str]:
    return {name for name, source in check.settings.columns.items() if str(source).startswith("-")}


def _check_yaw(check: Check, motion: PathMotion) -> bool:
    """Bring the yaw into line with the path. True if it was a compass's on an east-north map."""
    yaw, name = check.sampled("yaw", motion), check.readings["yaw"].source.lstrip("-")
    # For the yaw and for its negative: the mean turn that would bring it onto the path.
    same, opposite = (
        complex(np.mean(np.exp(1j * (motion.heading - sign * yaw)))) for sign in (1, -1)
    )
    if same.real > _SAME_WAY and opposite.real < same.real + _AS_GOOD:
        return False
    if same.real < -_SAME_WAY and motion.speed.max() < 4:
        return False  # It is backing.
    # On a straight path either sign fits, and the plainest explanation is taken.
    may_be_opposite = abs(opposite) > abs(same) - _AS_GOOD
    is_compass = may_be_opposite and opposite.imag > _SAME_WAY
    if is_compass:
        sign, turn, why = -1, np.pi / 2, "is a compass heading, from the y axis toward x"
    elif may_be_opposite and opposite.real > _SAME_WAY:
        sign, turn, why = -1, 0.0, "turns the other way from the path"
    else:
        sign, best = (1, same) if abs(same) > abs(opposite) - _AS_GOOD else (-1, opposite)
        turn = float(np.angle(best))
        why = f"is {np.degrees(turn):.0f} degrees off the path"
        why += " and turns the other way" * (sign < 0)
        if abs(best) < _SAME_WAY:
            check.warn(f'it does not point where it goes. Check "{name}", or name another yaw.')
            return False
    if "yaw" in check.settings.columns or check.settings.axes == "sae":
        check.warn(f'the yaw "{name}" {why}. It is read as you set it.')
        return False
    check.channels["yaw"] = sign * check.channels["yaw"] + turn
    check.notices.append(
        f"\"{name}\" {why}, and is turned to match it. To keep it, add --column 'yaw={name}'."
    )
    return bool(is_compass)


def _likeness(check: Check, motion: PathMotion | None) -> dict[str, tuple[float, bool]]:
    """For roll and steer: how like a steady turn each is, and whether there is enough to go by."""
    channels, time = check.channels, check.time[check.rows]
    if motion:
        expected = {"roll": motion.roll, "steer": motion.steer}
        found = {name: check.sampled(name, motion) for name in expected.keys() & channels.keys()}
    elif {"speed", "roll"} <= channels.keys() and "x" not in channels and len(time) >= 8:
        speed = check.samples("speed")
        riding = speed > 1.5
        found = {
            n: calm(time, check.samples(n))[riding] for n in ("roll", "steer") if n in channels
        }
        if "yaw" in channels:
            yaw_rate = derivative(time, calm(time, np.unwrap(check.samples("yaw"))))
            expected = {
                "roll": np.arctan(speed * yaw_rate / GRAVITY)[riding],
                "steer": yaw_rate[riding],
            }
        else:  # Only the steer says which way it turns.
            expected = {"roll": found.pop("steer", np.zeros(riding.sum()))}
    else:
        return {}
    upright = np.abs(found["roll"]) < _FALLING if "roll" in found else slice(None)
    step = float(np.median(np.diff(time)))
    likeness = {}
    for name, values in sorted(found.items()):
        values, wanted = values[upright], expected[name][upright]
        # A sensor's offset must not pass for a turn, so the two must also vary together.
        whole = fit(values, wanted)[1]
        varying = fit(values - values.mean(), wanted - wanted.mean())[1] if len(values) else 0.0
        is_steady_turn = len(values) > 0 and abs(values.mean()) > 3 * _LEANING + 2 * values.std()
        seconds = np.sum(np.abs(values) > (_LEANING if name == "roll" else _LEANING / 3)) * step
        if seconds > 0.3 and np.abs(wanted).max() > 1e-3:
            is_enough = seconds > 1.5 and (motion is None or motion.turns)
            # A tricycle's body rolls out of its turns, but only a little.
            is_enough = is_enough and (name != "roll" or abs(fit(values, wanted)[0]) > 0.25)
            likeness[name] = (whole if is_steady_turn or whole > 0.3 else varying, bool(is_enough))
    return likeness
