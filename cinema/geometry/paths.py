"""Polylines in space: their lengths, and smooth curves through their points."""

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.geometry.vectors import length, unit


def distance_along(points: Floats) -> Floats:
    """(n,): the length of the polyline (n, d) up to each of its points."""
    return np.concatenate([[0.0], np.cumsum(length(np.diff(points, axis=0)))])


def worth_keeping(points: Floats, turn: float, longest: float) -> Ints:
    """The rows to keep of a fine polyline: one for each `turn` radians or `longest` meters."""
    steps = np.diff(points, axis=0)
    bends = np.concatenate([[0.0], length(np.diff(unit(steps), axis=0))])
    progress = np.floor(np.cumsum(np.minimum(bends / turn + length(steps) / longest, 1.0)))
    return np.unique([0, *np.flatnonzero(np.diff(progress)) + 1, len(points) - 1])


def interpolate_rows(at: Floats, knots: Floats, rows: Floats) -> Floats:
    """(len(at), d): linear interpolation of every column of `rows`."""
    return np.stack([np.interp(at, knots, column) for column in rows.T], axis=-1)


def catmull_rom(points: Floats, steps: int, closed: bool = False) -> Floats:
    """The centripetal Catmull-Rom curve through (n, d) points, with `steps` pieces a span.

    Columns past the third, such as a radius, are carried along. A closed curve ends on its start.
    """
    if closed:
        padded = np.vstack([points[-1], points, points[:2]])
    else:
        padded = np.vstack([2 * points[0] - points[1], points, 2 * points[-1] - points[-2]])
    chords = np.diff(padded, axis=0)
    spans = np.sqrt(np.maximum(length(chords[:, :3]), 1e-12))[:, None]
    slopes = chords / spans
    tangents = (slopes[:-1] * spans[1:] + slopes[1:] * spans[:-1]) / (spans[:-1] + spans[1:])
    share = np.arange(steps)[:, None, None] / steps
    inner = spans[1:-1]
    curve = hermite(padded[1:-2], padded[2:-1], tangents[:-1] * inner, tangents[1:] * inner, share)
    return np.vstack([curve.swapaxes(0, 1).reshape(-1, points.shape[1]), padded[-2]])


def hermite(start: Floats, end: Floats, leaving: Floats, arriving: Floats, share: Floats) -> Floats:
    """The cubic from `start` to `end` with these slopes, as `share` goes from 0 to 1."""
    rise = end - start
    bow = (1 - share) * (leaving - rise) + share * (rise - arriving)
    return start + share * (rise + (1 - share) * bow)
