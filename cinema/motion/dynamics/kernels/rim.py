"""Where a wheel's disc touches the ground, and how deeply. All is in world axes.

A touch is a point of the rim that is deeper in the ground than its neighbors. A spring pushes it
out along the gradient of that depth, and so gives back just the work that was done on it.

Between two touches lies a hollow, where the depth is least. If the tire is pressed in there too,
the two are one patch, and the hollow's spring is taken off theirs. The stored energy thus does
not jump when one touch parts into two.
"""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, inline, routine
from cinema.compiled.vec import (
    Vec,
    clamp,
    cross,
    dot,
    minus,
    moved,
    norm,
    plus,
    scaled,
    store,
    unit,
)
from cinema.motion.dynamics.kernels.ground import Depth, beyond_curb, depth_at, hill_depth, is_rough
from cinema.motion.dynamics.kernels.kinematics import DOWN
from cinema.motion.dynamics.kernels.layout import Ground

# The rim is searched in steps of this many meters, a sixth of the shortest bump.
_STRIDE = 0.05
# Close to a curb the steps are this share of its height, but no shorter than this many meters.
_CURB_SHARE, _SHORTEST_STRIDE = 1 / 3, 0.001
# What lies between two steps is narrowed down in this many halvings, and then interpolated.
_HALVINGS = 10


class Disc(NamedTuple):
    number: int
    """REAR or FRONT."""
    center: Vec
    axle: Vec
    radius: float


class RimPoint(NamedTuple):
    angle: float
    """From the lowest point."""
    arm: Vec
    """From the hub."""
    depth: Depth
    deepening: float
    """How the depth grows along the rim."""


@inline
def toward_road(down: Vec, axle: Vec) -> Vec:
    return unit(moved(down, axle, -dot(down, axle)))


@routine
def _on_rim(ground: Ground, disc: Disc, angle: float) -> RimPoint:
    lowest = toward_road(DOWN, disc.axle)
    way = moved(scaled(lowest, math.cos(angle)), cross(disc.axle, lowest), math.sin(angle))
    arm = scaled(way, disc.radius)
    depth = depth_at(ground, disc.number, plus(disc.center, arm))
    return RimPoint(angle, arm, depth, dot(depth.gradient, cross(disc.axle, way)))


@inline
def _note(touches: Array, count: int, arm: Vec, depth: Depth, sign: float) -> int:
    """Gives the new count. The sign is -1 for a hollow."""
    if depth.meters <= 0.0 or count == len(touches):
        return count
    touch, steepness = touches[count], norm(depth.gradient)
    touch.depth, touch.leverage = depth.meters, sign * steepness
    store(touch.normal, unit(depth.gradient))
    store(touch.arm, arm)
    return count + 1


@routine
def _note_between(ground: Ground, count: int, disc: Disc, low: RimPoint, high: RimPoint) -> int:
    """The depth turns between two points. On an edge, this blends its two faces' normals."""
    is_touch = low.deepening > 0.0
    for _halving in range(_HALVINGS):
        middle = _on_rim(ground, disc, (low.angle + high.angle) / 2)
        if (middle.deepening > 0.0) == is_touch:
            low = middle
        else:
            high = middle
    share = low.deepening / (low.deepening - high.deepening)
    depth = Depth(
        low.depth.meters + share * (high.depth.meters - low.depth.meters),
        moved(low.depth.gradient, minus(high.depth.gradient, low.depth.gradient), share),
    )
    arm = moved(low.arm, minus(high.arm, low.arm), share)
    return _note(ground.touches, count, arm, depth, 1.0 if is_touch else -1.0)


@inline
def _stride(curbs: Array, disc: Disc, point: RimPoint) -> float:
    """In meters, and short enough not to step over a curb's face."""
    stride, (x, y, _) = _STRIDE, plus(disc.center, point.arm)
    for number in range(len(curbs)):
        clear = abs(beyond_curb(curbs, number, x, y)) - max(point.depth.meters, 0.0)
        finest = max(_CURB_SHARE * abs(curbs[number].height), _SHORTEST_STRIDE)
        stride = clamp(clear, min(finest, stride), stride)
    return stride


@routine
def _search_rim(ground: Ground, disc: Disc) -> int:
    count, point = 0, _on_rim(ground, disc, -math.pi)
    while point.angle < math.pi:
        step = _stride(ground.curbs, disc, point) / disc.radius
        last, point = point, _on_rim(ground, disc, min(point.angle + step, math.pi))
        is_close = max(last.depth.meters, point.depth.meters) > -2 * _STRIDE
        if is_close and (last.deepening > 0.0) != (point.deepening > 0.0):
            count = _note_between(ground, count, disc, last, point)
    return count


@inline
def find_touches(ground: Ground, disc: Disc) -> int:
    """Fill in the ground's `touches`, and give their count."""
    if is_rough(ground, disc.center, disc.radius):
        return _search_rim(ground, disc)
    arm = scaled(toward_road(DOWN, disc.axle), disc.radius)
    if not (len(ground.hill) or len(ground.curbs)):
        _, _, z = plus(disc.center, arm)
        return _note(ground.touches, 0, arm, Depth(z, DOWN), 1.0)
    for _look in range(2):
        down = hill_depth(ground, disc.number, plus(disc.center, arm)).gradient
        arm = scaled(toward_road(down, disc.axle), disc.radius)
    return _note(ground.touches, 0, arm, depth_at(ground, disc.number, plus(disc.center, arm)), 1.0)
