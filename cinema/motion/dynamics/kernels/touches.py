"""Where a wheel's disc touches the ground, and how deeply. All is in world axes.

A touch is a place where the rim and the ground share a normal. Its depth is measured along that
normal, so a spring that pushes along it gives back just the work that was done on it.

Between two touches lies a hollow, where the depth is least. If the tire is pressed in there too,
the two are one patch, and the hollow's spring is taken off theirs. The stored energy thus does
not jump when one touch parts into two.
"""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, inline, routine
from cinema.compiled.vec import Vec, cross, dot, minus, moved, plus, scaled, store, unit
from cinema.motion.dynamics.kernels.ground import (
    Slope,
    beyond_curb,
    curbs_height,
    has_bump_within,
    height_on,
    hill_at,
    normal_of,
    with_bumps,
)
from cinema.motion.dynamics.kernels.layout import Ground

# Bumps are searched at this many places under a wheel, and a curb's edge at this many normals.
_BUMP_SAMPLES, _EDGE_SAMPLES = 16, 6
# What lies between two samples is narrowed down in this many halvings, and then interpolated.
_HALVINGS = 7
# An edge that runs over a bump is looked at again where the rim is, up to this many times.
_EDGE_LOOKS = 3
# Within this angle of lying flat against a curb, in radians, the touch slides from rim to hub.
_FLAT = 0.02
# The ground just behind an edge is looked up this many meters from it.
_BEHIND_EDGE = 1e-6


class Disc(NamedTuple):
    center: Vec
    axle: Vec
    radius: float


class Edge(NamedTuple):
    point: Vec
    top: Vec
    face: Vec
    """Both are normals, into the curb."""


class Touch(NamedTuple):
    depth: float
    normal: Vec
    """Into the ground."""
    arm: Vec
    """From the hub to the rim."""
    miss: float
    """How far the rim lies to the side of the normal; zero at a true touch."""


@inline
def _against(disc: Disc, point: Vec, normal: Vec, tangent: Vec) -> Touch:
    """The disc against the plane through a point."""
    in_plane = moved(normal, disc.axle, -dot(normal, disc.axle))
    reach = math.sqrt(dot(in_plane, in_plane))
    if reach < _FLAT:
        arm, reach = scaled(in_plane, disc.radius / _FLAT), (reach**2 / _FLAT + _FLAT) / 2
    else:
        arm = scaled(in_plane, disc.radius / reach)
    offset = minus(disc.center, point)
    depth = dot(normal, offset) + disc.radius * reach
    return Touch(depth, normal, arm, dot(tangent, plus(offset, arm)))


@inline
def _on_slope(disc: Disc, slope: Slope) -> Touch:
    normal = normal_of(slope)
    tangent = cross((0.0, 1.0, -slope.along_y), normal)
    return _against(disc, (slope.x, slope.y, -slope.height), normal, tangent)


@routine
def _on_bumps(bumps: Array, disc: Disc, slope: Slope, x: float) -> Touch:
    return _on_slope(disc, with_bumps(bumps, slope, x, disc.center[1]))


@routine
def _on_edge(disc: Disc, edge: Edge, angle: float) -> Touch:
    """With a normal that is turned by an angle from the top's toward the face's."""
    cos, sin = math.cos(angle), math.sin(angle)
    point, top, face = edge
    normal, tangent = moved(scaled(top, cos), face, sin), moved(scaled(face, cos), top, -sin)
    return _against(disc, point, normal, tangent)


@routine
def _note(touches: Array, count: int, touch: Touch, sign: float) -> int:
    """Gives the new count. The sign is -1 for a hollow."""
    if touch.depth <= 0.0 or count == len(touches):
        return count
    noted = touches[count]
    noted.depth, noted.sign = touch.depth, sign
    store(noted.normal, touch.normal)
    store(noted.arm, touch.arm)
    return count + 1


@routine
def _note_bumps(ground: Ground, count: int, disc: Disc, slope: Slope) -> int:
    bumps, step = ground.bumps, 2 * disc.radius / _BUMP_SAMPLES
    # The samples stay in their places as the wheel moves.
    x = step * math.floor((disc.center[0] - disc.radius) / step)
    miss = _on_bumps(bumps, disc, slope, x).miss
    for _sample in range(_BUMP_SAMPLES + 1):
        low, low_miss, x = x, miss, x + step
        miss = _on_bumps(bumps, disc, slope, x).miss
        if (low_miss > 0.0) == (miss > 0.0):
            continue
        high, high_miss = x, miss
        for _halving in range(_HALVINGS):
            middle = (low + high) / 2
            middle_miss = _on_bumps(bumps, disc, slope, middle).miss
            if (middle_miss > 0.0) == (low_miss > 0.0):
                low, low_miss = middle, middle_miss
            else:
                high, high_miss = middle, middle_miss
        root = low + (high - low) * low_miss / (low_miss - high_miss)
        touch = _on_bumps(bumps, disc, slope, root)
        if touch.depth > dot(touch.normal, touch.arm):
            continue  # The hub is behind this flank, which faces away from the wheel.
        count = _note(ground.touches, count, touch, 1.0 if low_miss > 0.0 else -1.0)
    return count


@routine
def _way_out(disc: Disc, edge: Edge) -> tuple[Touch, bool]:
    """The shortest way out of a curb, and whether that is straight up through its top."""
    step = math.pi / 2 / _EDGE_SAMPLES
    best = last = _on_edge(disc, edge, 0.0)
    is_on_top = last.miss >= 0.0
    for sample in range(1, _EDGE_SAMPLES + 1):
        low, low_miss, high = (sample - 1) * step, last.miss, sample * step
        touch = last = _on_edge(disc, edge, high)
        if low_miss < 0.0 <= last.miss:
            high_miss = last.miss
            for _halving in range(_HALVINGS):
                middle = (low + high) / 2
                middle_miss = _on_edge(disc, edge, middle).miss
                if middle_miss < 0.0:
                    low, low_miss = middle, middle_miss
                else:
                    high, high_miss = middle, middle_miss
            root = low + (high - low) * low_miss / (low_miss - high_miss)
            touch = _on_edge(disc, edge, root)
        if touch.depth < best.depth:
            best, is_on_top = touch, False
    return best, is_on_top


@routine
def _edge_near(ground: Ground, number: int, slope: Slope, place: Vec) -> Edge:
    """A curb's edge, taken as straight where it passes a place."""
    curb, (x, y, _) = ground.curbs[number], place
    beyond = beyond_curb(ground.curbs, number, x, y)
    x, y = x - beyond * curb.across_x, y - beyond * curb.across_y
    inward = scaled((curb.across_x, curb.across_y, 0.0), math.copysign(1.0, curb.height))
    behind_x, behind_y, _ = moved((x, y, 0.0), inward, _BEHIND_EDGE)
    there = with_bumps(ground.bumps, slope, x, y)
    height, top = there.height + curbs_height(ground.curbs, behind_x, behind_y), normal_of(there)
    return Edge((x, y, -height), top, unit(moved(inward, top, -dot(inward, top))))


@routine
def _note_curbs(ground: Ground, disc: Disc, slope: Slope) -> tuple[int, float]:
    """Gives the count of touches on edges, and the height that curbs add under the wheel."""
    curbs, (x, y, _), count, level = ground.curbs, disc.center, 0, 0.0
    for number in range(len(curbs)):
        height, beyond = curbs[number].height, beyond_curb(curbs, number, x, y)
        if abs(beyond) > disc.radius:
            level += height if beyond > 0.0 else 0.0
            continue
        edge = _edge_near(ground, number, slope, plus(disc.center, _on_slope(disc, slope).arm))
        touch, is_on_top = _way_out(disc, edge)
        for _look in range(_EDGE_LOOKS):
            last, edge = edge, _edge_near(ground, number, slope, plus(disc.center, touch.arm))
            if abs(dot(last.top, minus(edge.point, last.point))) < _BEHIND_EDGE:
                break
            touch, is_on_top = _way_out(disc, edge)
        level += max(height, 0.0) if is_on_top else min(height, 0.0)
        if not is_on_top and touch.depth > 0.0:
            foot = Edge(plus(edge.point, (0.0, 0.0, abs(height))), edge.top, edge.face)
            count = _note(ground.touches, count, touch, 1.0)
            count = _note(ground.touches, count, _way_out(disc, foot)[0], -1.0)
    return count, level


@inline
def slope_under(ground: Ground, wheel: int, disc: Disc) -> Slope:
    """The hill's, where the wheel would touch it."""
    x, y, _ = disc.center
    if not len(ground.hill):
        return Slope(x, y, 0.0, 0.0, 0.0)
    x, y, _ = plus(disc.center, _on_slope(disc, hill_at(ground, wheel, x, y)).arm)
    return hill_at(ground, wheel, x, y)


@inline
def find_touches(ground: Ground, disc: Disc, slope: Slope) -> int:
    """Fill in the ground's `touches`, and give their count."""
    count, level, (x, y, _) = 0, 0.0, disc.center
    if len(ground.curbs):
        count, level = _note_curbs(ground, disc, slope)
    raised = Slope(x, y, height_on(slope, x, y) + level, slope.along_x, slope.along_y)
    if has_bump_within(ground.bumps, x, disc.radius):
        return _note_bumps(ground, count, disc, raised)
    return _note(ground.touches, count, _on_slope(disc, raised), 1.0)
