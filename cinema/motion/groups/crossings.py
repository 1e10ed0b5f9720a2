"""Where a course meets itself on the level."""

from typing import NamedTuple

import numpy as np

from cinema.geometry.route import Route
from cinema.tape.encounters.outlines import HEADROOM

# In meters: the spacing at which a course is searched, and what a crossing takes in beyond the
# road's edges, for a bicycle's length.
_SPACING, _MARGIN = 1.0, 1.5
# With fewer meters than this between its two passes, a crossing has nowhere to wait.
_SHORTEST_LOOP = 6.0


class Pass(NamedTuple):
    """From and to, along the course."""

    start: float
    end: float


class Crossing(NamedTuple):
    first: Pass
    second: Pass


def crossings_of(route: Route, width: float) -> tuple[Crossing, ...]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    every = max(round(max(_SPACING, width / 10) / route.step), 1)
    points, along, reach = route.points[::every], route.along[::every], width + _MARGIN
    pairs = KDTree(points[:, :2]).query_pairs(reach, output_type="ndarray")
    earlier, later = pairs.T
    # No bend is so tight that the road comes back within reach sooner than this.
    is_return = along[later] - along[earlier] > np.pi / 2 * reach
    pairs = pairs[is_return & (np.abs(points[earlier, 2] - points[later, 2]) < HEADROOM)]
    if not len(pairs):
        return ()
    # The pairs of one crossing are next to each other on both of its passes.
    links = KDTree(pairs).query_pairs(1.5, output_type="ndarray")
    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(len(pairs), len(pairs)))
    count, labels = connected_components(graph, directed=False)
    crossings = []
    for label in range(count):
        passes = along[pairs[labels == label]].T
        first, second = (Pass(float(way.min()), float(way.max())) for way in passes)
        if second.start - first.end > _SHORTEST_LOOP:
            crossings.append(Crossing(first, second))
    return tuple(crossings)
