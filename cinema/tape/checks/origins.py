"""Checking which point of the bicycle a tape's position is."""

from dataclasses import replace

import numpy as np

from cinema.geometry.signal import derivative
from cinema.tape.checks.evidence import Check
from cinema.tape.completion.heading import calm
from cinema.tape.settings import Origin

# In meters: a z this near zero is a contact's, and a point this near another is that one.
_ON_THE_GROUND, _SAME_POINT = 0.02, 0.12
_HIGHEST = 2.0


def find_origin(check: Check, is_bicycle_known: bool) -> Origin:
    """The origin. For a point that has no name, the bicycle's c.g. is moved there."""
    stated, bicycle = check.settings.origin, check.bicycle
    height = _height(check)
    swaying = _swaying_point(check)
    points: dict[Origin, tuple[float, float]] = {
        "rear-contact": (0.0, 0.0),
        "rear-hub": (0.0, bicycle.rear_radius),
        "cg": (bicycle.cg_x, -bicycle.cg_z),
    }
    has_z = height is not None and height > _ON_THE_GROUND
    origin: Origin = stated or ("cg" if has_z else "rear-contact")
    ahead, up = points[origin]
    seen = (
        ahead if swaying is None else swaying[0],
        height if has_z and height else (swaying or (0, up))[1],
    )
    if origin == "cg" and has_z and not is_bicycle_known and not 0.2 < seen[1] < 0.42:
        check.bicycle = replace(bicycle, cg_x=_snapped(seen[0], ahead), cg_z=-round(seen[1], 4))
        if abs(seen[1] - up) > _ON_THE_GROUND:
            check.notices.append(f"its c.g. is set {seen[1]:.3f} m high, to meet the ground.")
        return origin
    if np.hypot(seen[0] - ahead, seen[1] - up) < _SAME_POINT:
        return origin
    where = (
        f"the position moves like a point {seen[0]:.2f} m ahead of the rear contact "
        f"and {seen[1]:.2f} m up"
    )
    if stated:
        check.warn(
            f"{where}, not like the {stated}. If so, leave out the origin or give --bicycle."
        )
        return origin
    check.notices.append(f"{where}, and is taken as that. To keep it, add --origin {origin}.")
    if not has_z:
        check.channels.pop("z", None)
    if (
        abs(seen[0] - (0 if swaying else seen[0])) < _SAME_POINT
        and abs(seen[1] - bicycle.rear_radius) < 0.05
    ):
        if has_z and abs(seen[1] - bicycle.rear_radius) < 0.002:
            return "rear-hub"
        seen = (0.0, seen[1])
    check.bicycle = replace(bicycle, cg_x=round(seen[0], 3), cg_z=-round(max(seen[1], 0), 4))
    return "cg"


def _snapped(value: float, usual: float) -> float:
    return usual if abs(value - usual) < _SAME_POINT else round(value, 3)


def _height(check: Check) -> float | None:
    """How high the point is when upright, if it stays over level ground at z = 0; else None."""
    if "z" not in check.channels or "altitude" in check.readings:
        return None
    roll = check.samples("roll") if "roll" in check.channels else 0.0
    heights = -check.samples("z") / np.maximum(np.cos(roll), 0.3)
    first = -check.channels["z"][0] / np.cos(
        check.channels["roll"][0] if "roll" in check.channels else 0.0
    )
    usual = float(np.median(heights))
    if min(abs(first), abs(usual)) < _ON_THE_GROUND:
        return 0.0
    is_level = np.median(np.abs(heights - usual)) < _ON_THE_GROUND
    if is_level and 0 < usual < _HIGHEST:
        return usual
    # On hills or a map's heights there is no ground to measure from, and the usual origin holds.
    return -check.bicycle.cg_z


def _swaying_point(check: Check) -> tuple[float, float] | None:
    """How far ahead and up the point is, from how it sways as the bicycle rolls and yaws.

    The rear contact never moves sideways. A point a ahead and h up does so at
    a yaw' + h (sin roll)', and a slipping tire adds a little in step with the roll.
    """
    motion = check.motion()
    if motion is None or motion.seconds > 0.3 or not {"yaw", "roll"} <= check.channels.keys():
        return None
    time = check.time[check.rows]
    yaw, lean = np.unwrap(check.samples("yaw")), np.sin(check.samples("roll"))
    dx, dy, turning, leaning = (
        derivative(time, v) for v in (check.samples("x"), check.samples("y"), yaw, lean)
    )
    speed = dx * np.cos(yaw) + dy * np.sin(yaw)
    terms = np.column_stack([dy * np.cos(yaw) - dx * np.sin(yaw), turning, leaning, speed])
    sideways, *causes = calm(time, terms, motion.seconds)[motion.among].T
    matrix = np.column_stack(causes)
    if np.any(matrix[:, :2].std(axis=0) < 0.02):
        return None
    (ahead, up, _), residual, rank, _ = np.linalg.lstsq(matrix, sideways, rcond=1e-3)
    is_explained = rank == 3 and residual[0] < 0.03 * np.sum(sideways**2) + 1e-5 * len(sideways)
    # A point behind the rear wheel is only what tire slip looks like.
    if not (
        is_explained
        and -_SAME_POINT < ahead < 1.5 * check.bicycle.wheelbase
        and -_SAME_POINT < up < _HIGHEST
    ):
        return None
    return float(ahead), float(up)
