"""The shape of the ground: a path's hill, with bumps and curbs on top. All is in world axes."""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, inline, routine
from cinema.compiled.vec import Vec, unit
from cinema.motion.dynamics.kernels.layout import Ground

# Near the center of a bend the hill's contours meet. They stay this share of their spacing apart.
_LEAST_SPACING = 0.2


class Slope(NamedTuple):
    """A plane, by its height at a place and how much it rises for each meter of x and of y."""

    x: float
    y: float
    height: float
    along_x: float
    along_y: float


@inline
def height_on(slope: Slope, x: float, y: float) -> float:
    return slope.height + slope.along_x * (x - slope.x) + slope.along_y * (y - slope.y)


@inline
def normal_of(slope: Slope) -> Vec:
    """Into the ground."""
    return unit((slope.along_x, slope.along_y, 1.0))


@inline
def _past(hill: Array, row: int, x: float, y: float) -> float:
    """How far a place is beyond the contour through one point of the path."""
    contour = hill[row]
    return float((x - contour.x) * contour.cos + (y - contour.y) * contour.sin)


@routine
def hill_at(ground: Ground, wheel: int, x: float, y: float) -> Slope:
    """The hill is level across the path, and goes on past its ends as it is there.

    The search starts where the wheel last was, so a path may pass over itself.
    """
    hill, row = ground.hill, ground.rows[wheel]
    while row < len(hill) - 2 and _past(hill, row + 1, x, y) > 0.0:
        row += 1
    while row > 0 and _past(hill, row, x, y) < 0.0:
        row -= 1
    ground.rows[wheel] = row
    first, second = hill[row], hill[row + 1]
    after, before = _past(hill, row, x, y), -_past(hill, row + 1, x, y)
    if after < 0.0 or before < 0.0:
        end = first if after < 0.0 else second
        return Slope(end.x, end.y, end.height, end.grade * end.cos, end.grade * end.sin)
    step = math.hypot(second.x - first.x, second.y - first.y)
    spacing = max(after + before, _LEAST_SPACING * step)
    share = after / spacing
    grade = (first.grade + share * (second.grade - first.grade)) * step / spacing
    return Slope(
        x,
        y,
        first.height + share * (second.height - first.height),
        grade * (first.cos + share * (second.cos - first.cos)),
        grade * (first.sin + share * (second.sin - first.sin)),
    )


@routine
def with_bumps(bumps: Array, slope: Slope, x: float, y: float) -> Slope:
    """The plane that touches the bumps on a slope, at one place."""
    height, along_x = height_on(slope, x, y), slope.along_x
    for bump in bumps:
        phase = 2 * math.pi * (x - bump.at) / bump.length
        if abs(phase) < math.pi:
            height += bump.height * (1.0 + math.cos(phase)) / 2
            along_x -= bump.height * math.sin(phase) * math.pi / bump.length
    return Slope(x, y, height, along_x, slope.along_y)


@inline
def has_bump_within(bumps: Array, x: float, reach: float) -> bool:
    is_near = False
    for bump in bumps:
        is_near |= abs(x - bump.at) < bump.length / 2 + reach
    return is_near


@inline
def beyond_curb(curbs: Array, number: int, x: float, y: float) -> float:
    """In meters; negative before it."""
    curb = curbs[number]
    return float((x - curb.at) * curb.across_x + y * curb.across_y)


@inline
def curbs_height(curbs: Array, x: float, y: float) -> float:
    height = 0.0
    for number in range(len(curbs)):
        if beyond_curb(curbs, number, x, y) > 0.0:
            height += curbs[number].height
    return height
