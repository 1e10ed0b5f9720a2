"""The points that hold the ground to the trails: along each, and on level shoulders beside it."""

import numpy as np

from cinema.arrays import Bools, Floats, Ints
from cinema.geometry.vectors import length
from cinema.world.ground.passes import Passes
from cinema.world.ground.trails import Stations, directions, plan_tree

# Between two points the ground misses a trail by at most these meters, and the trail turns by at
# most these radians. They are at most these meters apart.
_SAG, _TURN, _LONGEST = 0.002, 0.1, 4.0
# A shoulder is left out unless it has this share of its width to spare, and is at least this share
# of that distance from every trail.
_SPARE, _CLEAR = 0.33, 0.85
# Points that are nearer than this many meters are one.
_SAME_POINT = 0.05


def corridor_points(passes: Passes) -> Floats:
    """(n, 3)"""
    stations, is_ground = passes.stations, passes.is_ground
    is_end = np.diff(is_ground, prepend=False, append=False) | _trail_starts(stations)
    is_end = is_end[1:] | is_end[:-1]
    is_kept = is_end | passes.is_shared | _corners(stations.points, stations.along)
    points = [stations.points[is_ground & is_kept]]
    rows = np.flatnonzero(is_ground & (is_end | _corners(stations.spine, stations.along)))
    tree = plan_tree(np.vstack([stations.spine[is_ground], stations.points[is_ground]]))
    onward = _spine_directions(stations)[rows]
    right = np.column_stack([-onward[:, 1], onward[:, 0], np.zeros(len(rows))])
    for widths in stations.shoulders[rows].T:
        for side in (-1, 1):
            way = side * widths[:, None] * right
            room, _ = tree.query((stations.spine[rows] + (1 + _SPARE) * way)[:, :2])
            points.append((stations.spine[rows] + way)[room > _CLEAR * (1 + _SPARE) * widths])
    return distinct(np.vstack(points))


def distinct(points: Floats) -> Floats:
    """Of points in one place, the first."""
    cells = np.round((points[:, :2] - points[0, :2]) / _SAME_POINT).astype(np.int64)
    _, first = np.unique((cells[:, 0] << 32) + cells[:, 1], return_index=True)
    return points[np.sort(first)]


def _trail_starts(stations: Stations) -> Bools:
    """(n + 1,): for the gap before each station, and after the last."""
    return np.not_equal(np.diff(stations.trail, prepend=-1, append=-1), 0)


def _spine_directions(stations: Stations) -> Floats:
    starts: Ints = np.flatnonzero(_trail_starts(stations))[1:-1]
    return np.vstack([directions(spine) for spine in np.split(stations.spine, starts)])


def _corners(points: Floats, along: Floats) -> Bools:
    """Whether each point of a fine line is needed to keep its shape."""
    steps = np.diff(along)
    bends = np.diff(np.diff(points, axis=0) / np.maximum(steps, 1e-9)[:, None], axis=0)
    steps = np.minimum(steps[1:], _LONGEST)
    sagging = np.sqrt(np.abs(bends[:, 2]) * steps / (8 * _SAG))
    needs = np.maximum.reduce([sagging, length(bends[:, :2]) / _TURN, steps / _LONGEST])
    progress = np.floor(np.cumsum(np.minimum(needs, 1.0)) + 1e-6)
    return np.concatenate([[True], np.diff(progress, prepend=0.0) > 0, [True]])
