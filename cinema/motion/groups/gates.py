"""The ways past a course's obstacles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats
from cinema.motion.groups.form import Obstacle

LEAST_GAP, ROOM_AT_EDGE, FILE_WIDTH = 1.9, 0.8, 1.08
"""In meters: the narrowest gap that riders choose, and what they keep from an edge and a rider."""
# Obstacles make one gate if there are fewer meters than this between them, along the road.
_ABREAST = 2.0
# A bunch flows round obstacles that leave it this many files in each gap, and this share of the
# road's files in all. Otherwise it must file through.
_FLOWING_FILES, _FLOWING_SHARE = 3, 0.6


@dataclass(frozen=True, eq=False)
class Gate:
    """Obstacles that stand side by side, from `start` to `end` along the course."""

    start: float
    end: float
    gaps: Floats
    """(gaps, 2): the least and the most offset for a rider in each. A road's edge is infinite."""
    files: int
    """How many pass at once."""
    is_narrow: bool
    shift: float
    """The farthest that a rider must move aside."""

    def bounds(self, offset: Floats) -> Floats:
        """(2, riders): those of the gap that is nearest to each."""
        partings = (self.gaps[:-1, 1] + self.gaps[1:, 0]) / 2
        return self.gaps[np.searchsorted(partings, offset)].T


def gates_of(obstacles: Sequence[Obstacle], width: float) -> tuple[Gate, ...]:
    """In their order along the course."""
    rows: list[list[Obstacle]] = []
    end = -np.inf
    for obstacle in sorted(obstacles, key=lambda obstacle: obstacle.along - obstacle.radius):
        if obstacle.along - obstacle.radius > end + _ABREAST:
            rows.append([])
        rows[-1].append(obstacle)
        end = max(end, obstacle.along + obstacle.radius)
    return tuple(gate for row in rows for gate in _gates(row, width))


def _gates(obstacles: list[Obstacle], width: float) -> list[Gate]:
    """One gate; or where together they shut the road, one each for the first and the last half."""
    lefts, rights = [-width / 2], []
    for obstacle in sorted(obstacles, key=lambda obstacle: obstacle.offset - obstacle.radius):
        rights.append(obstacle.offset - obstacle.radius)
        lefts.append(max(lefts[-1], obstacle.offset + obstacle.radius))
    gaps = np.column_stack([lefts, [*rights, width / 2]])
    widths = gaps[:, 1] - gaps[:, 0]
    if widths.max() <= 0 and len(obstacles) > 1:
        half = len(obstacles) // 2
        return _gates(obstacles[:half], width) + _gates(obstacles[half:], width)
    is_open = widths >= min(LEAST_GAP, widths.max())
    gaps, widths = gaps[is_open], widths[is_open]
    files = _files(widths)
    is_wide = files.min() >= _FLOWING_FILES and files.sum() >= _FLOWING_SHARE * _files(width)
    bounds = gaps + np.minimum(ROOM_AT_EDGE, widths / 2)[:, None] * [1, -1]
    edge = width / 2 - ROOM_AT_EDGE
    between = (bounds[1:, 0] - bounds[:-1, 1]) / 2
    shift = max(bounds[0, 0] + edge, edge - bounds[-1, 1], *between)
    bounds = np.where(np.abs(gaps) == width / 2, np.copysign(np.inf, gaps), bounds)
    start = min(obstacle.along - obstacle.radius for obstacle in obstacles)
    end = max(obstacle.along + obstacle.radius for obstacle in obstacles)
    return [Gate(start, end, bounds, int(files.sum()), not is_wide, float(shift))]


def _files(width: Floats | float) -> Floats:
    files: Floats = 1 + np.maximum(width - 2 * ROOM_AT_EDGE, 0) // FILE_WIDTH
    return files
