"""How far places are from the nearest of a line's points."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cinema.arrays import Floats

if TYPE_CHECKING:
    from scipy.spatial import KDTree

# Up to this many points, all the searches along a road take less time than importing SciPy's tree.
_MOST_WITHOUT_TREE = 3000
# So many places are searched at once, which keeps the working arrays in the processor's cache.
_AT_ONCE = 512
# In meters, so that rounding never rules out the stretch that holds the nearest point.
_SLACK = 1e-6


class NearestPoints:
    """Any (n, axes) points will do, but the search is quick only if they follow a line."""

    def __init__(self, points: Floats) -> None:
        self._points = points

    def distances(self, places: Floats) -> Floats:
        """(n,) for (n, axes) places."""
        if len(self._points) > _MOST_WITHOUT_TREE:
            return np.asarray(self._tree.query(places)[0])
        distances = np.empty(len(places))
        for first in range(0, len(places), _AT_ONCE):
            distances[first : first + _AT_ONCE] = self._search(places[first : first + _AT_ONCE].T)
        return distances

    def _search(self, places: Floats) -> Floats:
        """For (axes, n) places. A stretch is searched only if it may beat the nearest middle."""
        stretches, middles, radii = self._stretches
        to_middles = np.sqrt(_squares(places[:, :, None], middles[:, None]))
        least: Floats = to_middles.min(axis=1)
        rows, near = np.nonzero(to_middles - radii <= least[:, None] + _SLACK)
        within = _squares(places[:, rows, None], stretches[:, near]).min(axis=1)
        np.minimum.at(least, rows, np.sqrt(within))
        return least

    @cached_property
    def _stretches(self) -> tuple[Floats, Floats, Floats]:
        """(axes, stretches, points); each one's middle point; and how far it reaches from that."""
        count = math.isqrt(len(self._points))
        padded = np.pad(self._points, ((0, -len(self._points) % count), (0, 0)), "edge")
        stretches = np.ascontiguousarray(padded.T).reshape(padded.shape[1], -1, count)
        middles = stretches[:, :, count // 2]
        return stretches, middles, np.sqrt(_squares(stretches, middles[:, :, None]).max(axis=1))

    @cached_property
    def _tree(self) -> "KDTree":
        from scipy.spatial import KDTree

        return KDTree(self._points)


def _squares(first: Floats, second: Floats) -> Floats:
    """The squared distances between points whose first axis is the coordinate."""
    squares: Floats = np.square(first[0] - second[0])
    for own, other in zip(first[1:], second[1:], strict=True):
        squares += np.square(own - other)
    return squares
