"""The camera's field of view, and its projection."""

import math
from typing import Any

from cinema.compiled.jit import Record, inline, routine
from cinema.compiled.vec import Vec, dot, store, unit
from cinema.picture.kernels.records import NEAR

SIDES = 5
_NEAR_SIDE, _LEFT, _RIGHT, _TOP, _BOTTOM = range(SIDES)
VIEW_MARGIN = 8.0
"""Ink reaches the picture from this many pixels of a 1080p picture beyond its edge."""
FRONT_LIGHT, SIDE_LIGHT = 0.85, 0.35
"""How far the light is brought from the sun toward the camera, and toward its left."""


@inline
def project(view: Record, point: Vec) -> tuple[float, float]:
    scale = view.focal / point[0]
    return view.center_u + scale * point[1], view.center_v + scale * point[2]


@inline
def pixel_ray(view: Record, u: float, v: float) -> Vec:
    return unit((view.focal, u - view.center_u, v - view.center_v))


@routine
def strip_cosine(view: Record, u: float) -> float:
    """In a strip of a panorama, a column's depths over its distances from the axis; else 1."""
    if not view.is_strip:
        return 1.0
    slope = (u - view.center_u) / view.focal
    return 1.0 / math.sqrt(1.0 + slope * slope)


@routine
def turn_to(view: Record, center: Vec) -> float:
    """The depth by which a drawing fades. A panorama has no one way ahead, so its strips measure
    that from the axis, and bring the light round as if the camera faced the drawing."""
    if not view.is_strip:
        return center[0]
    (x, y, z), sun = unit(center), view.sun
    light = (
        sun[0] - FRONT_LIGHT * x + SIDE_LIGHT * y,
        sun[1] - FRONT_LIGHT * y - SIDE_LIGHT * x,
        sun[2] - FRONT_LIGHT * z,
    )
    store(view.light, unit(light))
    return math.sqrt(center[0] * center[0] + center[1] * center[1])


@inline
def side_normal(view: Record, side: int, margin: float) -> Vec:
    """Inward, for the near plane and for the picture's edges moved out by `margin` pixels."""
    if side == _NEAR_SIDE:
        return 1.0, 0.0, 0.0
    if side == _LEFT:
        return view.center_u + margin, view.focal, 0.0
    if side == _RIGHT:
        return view.width - view.center_u + margin, -view.focal, 0.0
    if side == _TOP:
        return view.center_v + margin, 0.0, view.focal
    return view.height - view.center_v + margin, 0.0, -view.focal


@inline
def inside_by(view: Record, side: int, margin: float, point: Vec) -> float:
    """Positive inside one side of the field, and in proportion to the distance from it."""
    return dot(side_normal(view, side, margin), point) - (NEAR if side == _NEAR_SIDE else 0.0)


@inline
def sides_beyond(view: Record, point: Vec) -> int:
    """A bit for each side of the field that a point lies outside of."""
    beyond = 0
    for side in range(SIDES):
        beyond |= (inside_by(view, side, VIEW_MARGIN * view.pen, point) < 0.0) << side
    return beyond


@routine
def is_swept_in_view(view: Record, start: Vec, end: Vec, radius: float) -> bool:
    """Whether a sphere may be in view anywhere between two places."""
    for side in range(SIDES):
        normal = side_normal(view, side, VIEW_MARGIN * view.pen)
        inside = max(dot(normal, start), dot(normal, end))
        if inside < 0.0 and inside * inside > radius * radius * dot(normal, normal):
            return False
    return True


@inline
def is_in_view(view: Record, center: Vec, radius: float) -> bool:
    return is_swept_in_view(view, center, center, radius)


@inline
def plane_at(plane: Any, u: Any, v: Any) -> Any:
    at_origin, per_u, per_v = plane
    return at_origin + per_u * u + per_v * v


@inline
def pixel_plane(view: Record, normal: Vec) -> Vec:
    """(a, b, c) such that a + b u + c v is `normal` times the ray (1, Y/X, Z/X) of a pixel."""
    b, c = normal[1] / view.focal, normal[2] / view.focal
    return normal[0] - b * view.center_u - c * view.center_v, b, c
