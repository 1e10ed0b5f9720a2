"""What can stand between a camera and its subject, and how near a line of sight comes to it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.geometry.vectors import length

if TYPE_CHECKING:
    from scipy.spatial import KDTree

# In meters. Walls are cut to this length, so that those near a place are found by their middles.
_LONGEST = 8.0
_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class Obstacles:
    """Upright slabs with round ends. A wall has no radius, and a tree's two ends are one."""

    ends: Floats
    """(n, 2, 2)"""
    radius: Floats
    top: Floats
    """Its z, which is less than that of its `bottom`."""
    bottom: Floats
    things: Ints
    """The number of the building or the tree that each belongs to."""

    def __len__(self) -> int:
        return len(self.radius)

    def in_short_lengths(self) -> "Obstacles":
        way = self.ends[:, 1] - self.ends[:, 0]
        counts = np.clip(np.ceil(length(way) / _LONGEST), 1, 1000).astype(int)
        rows = np.repeat(np.arange(len(self)), counts)
        numbers = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
        shares = (numbers[:, None] + [0, 1]) / counts[rows, None]
        ends = self.ends[rows, :1] + shares[..., None] * way[rows, None]
        return Obstacles(
            ends, self.radius[rows], self.top[rows], self.bottom[rows], self.things[rows]
        )

    def near(self, places: Floats, reach: Floats) -> tuple[Ints, Ints]:
        """Pairs: the number of one of (n, 2) places, and of an obstacle that may be in reach."""
        if len(self) == 0:
            return np.zeros(0, int), np.zeros(0, int)
        found = self._tree.query_ball_point(places, reach + _LONGEST / 2 + self.radius.max())
        numbers = np.fromiter(chain.from_iterable(found), int)
        return np.repeat(np.arange(len(places)), [len(one) for one in found]), numbers

    def clearance(self, rows: Ints, eyes: Floats, subjects: Floats) -> Floats:
        """How far each line of sight passes from the obstacle of its row. All broadcast together.

        It is zero or less where the line goes through.
        """
        start, end = (self.ends[rows, n, 0] + 1j * self.ends[rows, n, 1] for n in (0, 1))
        subject, eye = (point[..., 0] + 1j * point[..., 1] for point in (subjects, eyes))
        sight, wall = eye - subject, end - start
        # From where the two lines cross, step back and forth to the nearest points of both.
        crossing = ((start - subject) * wall.conj()).imag / ((sight * wall.conj()).imag + _TINY)
        share = np.clip(crossing, 0, 1)
        on_wall = start + wall * _share(subject + share * sight - start, wall)
        share = _share(on_wall - subject, sight)
        aside = np.abs(subject + share * sight - on_wall) - self.radius[rows]
        # A line that rises or falls spans some height while it passes through something round.
        rise = eyes[..., 2] - subjects[..., 2]
        half = np.sqrt(np.maximum(self.radius[rows] ** 2 - (aside + self.radius[rows]) ** 2, 0))
        shares = (np.clip(share + s * half / (np.abs(sight) + _TINY), 0, 1) for s in (-1, 1))
        one, other = (subjects[..., 2] + s * rise for s in shares)
        over = self.top[rows] - np.maximum(one, other)
        under = np.minimum(one, other) - self.bottom[rows]
        clearance: Floats = np.maximum(aside, np.maximum(over, under))
        return clearance

    @cached_property
    def _tree(self) -> "KDTree":
        from scipy.spatial import KDTree

        return KDTree(self.ends.mean(axis=1))


def joined_obstacles(groups: Sequence[Obstacles]) -> Obstacles:
    empty = np.zeros(0)
    none = Obstacles(np.zeros((0, 2, 2)), empty, empty, empty, np.zeros(0, int))
    names = [field.name for field in fields(Obstacles)]
    return Obstacles(*(np.concatenate([getattr(g, n) for g in (none, *groups)]) for n in names))


def _share(offset: np.ndarray, way: np.ndarray) -> Floats:
    """How far along a way the point nearest to an offset lies, from 0 to 1."""
    share: Floats = np.clip((offset * way.conj()).real / (np.abs(way) ** 2 + _TINY), 0, 1)
    return share
