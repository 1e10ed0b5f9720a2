"""What is painted in the middle of a lane. Each is in meters ahead and to the left."""

from functools import cache

import numpy as np
import shapely
from shapely import Geometry

from cinema.world.maps.sumo.ribbons import ribbon, to_the_left

ARROW_LENGTH = 4.2
_SHAFT, _HEAD_LENGTH, _HEAD_WIDTH = 0.17, 1.15, 0.62
# The line of each of SUMO's directions, up to the base of its head.
_ARROWS = {
    "s": [(0, 0), (ARROW_LENGTH - _HEAD_LENGTH, 0)],
    "l": [(0, 0), (1.5, 0), (2.05, 0.36)],
    "r": [(0, 0), (1.5, 0), (2.05, -0.36)],
}
# A bicycle from the side, in its own meters along and up. It is painted across the lane, and
# drawn out along it, so that it looks right to a rider.
_HUBS, _WHEEL, _STROKE, _STRETCH = ((-0.26, 0.17), (0.26, 0.17)), 0.17, 0.045, 2.0
_TUBES = (
    [(-0.26, 0.17), (-0.1, 0.42), (0.18, 0.42), (-0.02, 0.17), (-0.26, 0.17)],
    [(-0.02, 0.17), (-0.12, 0.5), (-0.19, 0.5), (-0.04, 0.5)],
    [(0.26, 0.17), (0.15, 0.54), (0.25, 0.56)],
)


@cache
def arrow(directions: frozenset[str]) -> Geometry:
    parts = []
    for direction in sorted(directions & _ARROWS.keys()):
        line = np.array(_ARROWS[direction], float)
        left = to_the_left(line[-1] - line[-2])
        tip = line[-1] + _HEAD_LENGTH * np.array([left[1], -left[0]])
        base = line[-1] + 0.02 * (line[-2] - line[-1])
        head = [base + _HEAD_WIDTH / 2 * left, tip, base - _HEAD_WIDTH / 2 * left]
        parts += [ribbon(line, _SHAFT), shapely.Polygon(head)]
    return shapely.union_all(parts)


@cache
def bicycle() -> Geometry:
    wheels = [shapely.Point(hub).buffer(_WHEEL, quad_segs=3).exterior for hub in _HUBS]
    lines = shapely.union_all([*wheels, *map(shapely.LineString, _TUBES)])
    upright = lines.buffer(_STROKE / 2, quad_segs=1)
    return shapely.transform(upright, lambda places: places[:, ::-1] * (_STRETCH, -1))
