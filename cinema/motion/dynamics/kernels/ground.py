"""How deep a point is in the ground: a path's hill, with bumps and curbs on it. In world axes.

The depth is continuous everywhere, and its gradient is exact, so that a spring on it is lossless.
"""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, inline, routine
from cinema.compiled.vec import Vec, moved, scaled
from cinema.motion.dynamics.kernels.kinematics import DOWN, FORWARD
from cinema.motion.dynamics.kernels.layout import Ground

# Near the center of a bend the hill's contours meet. They stay this share of their spacing apart.
_LEAST_SPACING = 0.2
# No tire is pressed in by this many meters, so a curb that is farther from it does not matter.
_DEEPEST = 0.15


class Depth(NamedTuple):
    meters: float
    """Negative in the air."""
    gradient: Vec


@inline
def _past(hill: Array, row: int, x: float, y: float) -> float:
    """How far a place is beyond the contour through one point of the path."""
    contour = hill[row]
    return float((x - contour.x) * contour.cos + (y - contour.y) * contour.sin)


@routine
def hill_depth(ground: Ground, wheel: int, point: Vec) -> Depth:
    """Straight down. The hill is level across the path, and goes on past its ends as it is there.

    The search starts where the wheel last was, so a path may pass over itself.
    """
    hill, row, (x, y, z) = ground.hill, ground.rows[wheel], point
    if not len(hill):
        return Depth(z, DOWN)
    while row < len(hill) - 2 and _past(hill, row + 1, x, y) > 0.0:
        row += 1
    while row > 0 and _past(hill, row, x, y) < 0.0:
        row -= 1
    ground.rows[wheel] = row
    first, second = hill[row], hill[row + 1]
    after, before = _past(hill, row, x, y), -_past(hill, row + 1, x, y)
    if after < 0.0 or before < 0.0:
        end, beyond = (first, after) if after < 0.0 else (second, -before)
        gradient = end.grade * end.cos, end.grade * end.sin, 1.0
        return Depth(z + end.height + end.grade * beyond, gradient)
    step = math.hypot(second.x - first.x, second.y - first.y)
    spacing = max(after + before, _LEAST_SPACING * step)
    share = after / spacing
    grade = (first.grade + share * (second.grade - first.grade)) * step / spacing
    cos = first.cos + share * (second.cos - first.cos)
    sin = first.sin + share * (second.sin - first.sin)
    height = first.height + share * (second.height - first.height)
    return Depth(z + height, (grade * cos, grade * sin, 1.0))


@inline
def _bumps_at(bumps: Array, x: float) -> Vec:
    """Their height, and its first two derivatives."""
    height = slope = bend = 0.0
    for bump in bumps:
        wave = 2 * math.pi / bump.length
        phase, half = wave * (x - bump.at), bump.height / 2
        if abs(phase) < math.pi:
            height += half * (1.0 + math.cos(phase))
            slope -= half * wave * math.sin(phase)
            bend -= half * wave**2 * math.cos(phase)
    return height, slope, bend


@inline
def _under_level(hill: Depth, bumps: Vec, level: float) -> Depth:
    """Square to the bumps' flank, where curbs have raised the ground by `level`."""
    height, slope, bend = bumps
    cos = 1.0 / math.sqrt(1.0 + slope**2)
    below = hill.meters + height + level
    gradient = moved(hill.gradient, FORWARD, slope * (1.0 - below * bend * cos**2))
    return Depth(below * cos, scaled(gradient, cos))


@inline
def beyond_curb(curbs: Array, number: int, x: float, y: float) -> float:
    """In meters; negative before it."""
    curb = curbs[number]
    return float((x - curb.at) * curb.across_x + y * curb.across_y)


@inline
def _crossing(curbs: Array, number: int, x: float, y: float) -> tuple[Depth, float]:
    """The way to a curb's other side, and how much higher the ground is there."""
    curb, beyond = curbs[number], beyond_curb(curbs, number, x, y)
    side = 1.0 if beyond > 0.0 else -1.0
    return Depth(
        abs(beyond), scaled((curb.across_x, curb.across_y, 0.0), side)
    ), -side * curb.height


@inline
def _times(depth: Depth, sign: float) -> Depth:
    return Depth(sign * depth.meters, scaled(depth.gradient, sign))


@inline
def _longer(one: Depth, other: Depth) -> Depth:
    return one if one.meters > other.meters else other


@routine
def depth_at(ground: Ground, wheel: int, point: Vec) -> Depth:
    """The shortest way to the surface: straight there, or across a curb, or two at a corner.

    A way of several legs counts as its longest. That makes a tire softer on an edge, as it is.
    """
    curbs, (x, y, _), level = ground.curbs, point, 0.0
    hill, bumps = hill_depth(ground, wheel, point), _bumps_at(ground.bumps, x)
    for number in range(len(curbs)):
        level += curbs[number].height if beyond_curb(curbs, number, x, y) > 0.0 else 0.0
    straight = _under_level(hill, bumps, level)
    sign = 1.0 if straight.meters > 0.0 else -1.0
    shortest = _times(straight, sign)
    for number in range(len(curbs)):
        across, step = _crossing(curbs, number, x, y)
        if across.meters >= shortest.meters:
            continue
        for other in range(number + 1):
            legs, beyond = across, level + step
            if other != number:
                second, second_step = _crossing(curbs, other, x, y)
                legs, beyond = _longer(across, second), beyond + second_step
            way = _longer(legs, _times(_under_level(hill, bumps, beyond), sign))
            if way.meters < shortest.meters:
                shortest = way
    return _times(shortest, sign)


@inline
def is_rough(ground: Ground, center: Vec, radius: float) -> bool:
    """Whether a wheel can reach a bump or a curb."""
    is_near, (x, y, _) = False, center
    for bump in ground.bumps:
        is_near |= abs(x - bump.at) < bump.length / 2 + radius
    for number in range(len(ground.curbs)):
        is_near |= abs(beyond_curb(ground.curbs, number, x, y)) < radius + _DEEPEST
    return is_near
