"""The path that a rider follows, as evenly spaced points with their heading and curvature."""

import math
from typing import Any

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError
from cinema.geometry.paths import distance_along, interpolate_rows
from cinema.motion.form import LONGEST_RUN, Maneuver, Piece

STEP = 0.05
LONGEST_PATH = 100_000.0


def lay_path(path: tuple[Any, ...]) -> Floats:
    """(n, 4): x, y, heading and curvature, every STEP meters."""
    if path and not isinstance(path[0], Piece):
        points = _through(np.array(path, dtype=float))
    else:
        stretches, heading = [np.zeros(1, complex)], 0.0
        for piece in path or (Piece(straight=1),):
            own, turn = _piece(piece)
            stretches.append(stretches[-1][-1] + own[1:] * np.exp(1j * heading))
            heading += turn
            _check_length(STEP * sum(map(len, stretches)))
        joined = np.concatenate(stretches)
        points = np.column_stack([joined.real, joined.imag])
    return even_path(points)[0]


def even_path(points: Floats) -> tuple[Floats, Floats]:
    """The path through a fine polyline, and the columns that it has beyond x and y."""
    along = distance_along(points[:, :2])
    even = interpolate_rows(np.arange(0, max(along[-1], 3 * STEP) + STEP / 2, STEP), along, points)
    ways = np.gradient(points, axis=0)
    heading_at = np.unwrap(np.arctan2(ways[:, 1], ways[:, 0]))
    headings = np.interp(STEP * np.arange(len(even)), along, heading_at)
    return np.column_stack([even[:, :2], headings, np.gradient(headings, STEP)]), even[:, 2:]


def speeds_of(maneuver: Maneuver) -> Floats:
    """(2, n): times, and the speeds that its first rider wants at them."""
    rider = maneuver.riders[0]
    speed = maneuver.initial.speed if rider.speed is None else rider.speed
    return np.array(speed if isinstance(speed, tuple) else [(0.0, speed)], dtype=float).T


def path_seconds(path: Floats, speeds: Floats) -> float:
    times = np.arange(0, LONGEST_RUN, 0.1)
    ridden = np.cumsum(np.interp(times, *speeds)) * 0.1
    if ridden[-1] < STEP * len(path):
        raise InputError("the path does not end within an hour at this speed. Give a `duration`.")
    return max(round(float(np.interp(STEP * len(path), ridden, times + 0.1)), 1), 0.1)


def _check_length(meters: float) -> None:
    if meters > LONGEST_PATH:
        raise InputError(
            f"rider.path: it is longer than {LONGEST_PATH / 1000:g} km, the limit. Shorten it."
        )


def _shares(length: float) -> Floats:
    _check_length(length)
    return np.linspace(0, 1, int(length / STEP) + 3)


def _eased(share: Floats) -> Floats:
    """From 0 to 1, with no slope and no curvature at either end."""
    share = np.clip(share, 0, 1)
    eased: Floats = share**3 * (10 - 15 * share + 6 * share**2)
    return eased


def _piece(piece: Piece) -> tuple[Any, float]:
    """Its points as x + iy from its own start, and how far it turns."""
    if piece.radius and piece.turn is not None:
        turn = math.radians(piece.turn)
        angles = turn * _shares(piece.radius * abs(turn))
        return math.copysign(piece.radius, turn) * 1j * (
            1 - np.exp(1j * angles)
        ) if turn else np.zeros(1), turn
    if piece.over and piece.shift is not None:
        shares = _shares(piece.over)
        return piece.over * shares + 1j * piece.shift * _eased(shares), 0.0
    if piece.cones and piece.spacing and piece.swing is not None:
        gaps = (piece.cones + 2) * _shares((piece.cones + 2) * piece.spacing)
        swell = _eased(gaps / 1.5) * _eased((piece.cones + 2 - gaps) / 1.5)
        return piece.spacing * gaps + 1j * piece.swing * swell * np.cos(np.pi * (gaps - 1.5)), 0.0
    length = piece.straight or 0.0
    return length * _shares(length), 0.0


def _through(points: Floats) -> Floats:
    from scipy.interpolate import CubicSpline

    along = distance_along(points)
    if np.any(np.diff(along) < 1e-3):
        raise InputError("rider.path: two points in a row are the same. Remove one.")
    curve: Floats = CubicSpline(along, points, bc_type="natural")(along[-1] * _shares(along[-1]))
    return curve
