"""Rods and flat faces: setting them up for the picture, and where a ray meets a rod."""

import math
from typing import Any

import numpy as np

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.vec import (
    Vec,
    clamp,
    cross,
    dot,
    minus,
    moved,
    norm,
    scaled,
    store,
    unit,
    vec,
)
from cinema.picture.kernels.color import blend, fog_at
from cinema.picture.kernels.frustum import is_in_view, pixel_plane, project
from cinema.picture.kernels.outline import TURN, arc_taken, horizon_of, normal_at
from cinema.picture.kernels.records import NEAR, PIECES

_EVERYWHERE = (1e9, 0.0, 0.0)
_FAR_OFF = 1e9
# Faces overlap by this many pixels, so that no sample falls between two.
OVERLAP = 1e-3
# In single precision, so that they widen nothing.
_ZERO: Any = np.float32(0.0)
_ONE: Any = np.float32(1.0)
_TINY: Any = np.float32(1e-18)


@inline
def meet_rod(
    ray: Vec, start: Vec, axis: Vec, radius: float, widening: float, slenderness: float
) -> tuple[float, float, float]:
    """Where a unit ray from the eye first meets a rod: distance, share along it, and margin.

    A rod is the spheres start + s axis of radius + s widening, for s from 0 to 1. The distance to
    sphere s is convex in s, so its least is the stationary point, clamped. The ray misses if the
    margin is negative. `slenderness` is 1 / (|axis|^2 - widening^2). Works in either precision.
    """
    start_along, axis_along = dot(start, ray), dot(axis, ray)
    start_aside, axis_aside = moved(start, ray, -start_along), moved(axis, ray, -axis_along)
    a = dot(axis_aside, axis_aside) - widening * widening
    b = radius * widening - dot(start_aside, axis_aside)
    c = radius * radius - dot(start_aside, start_aside)
    root = math.sqrt(max((b * b + a * c) * slenderness, _ZERO))
    share: Any = (b - axis_along * root) / (a if abs(a) > _TINY else _TINY)
    nearer_end = _ZERO if axis_along > _ZERO else _ONE
    is_end_on = (a <= _TINY) & (axis_along * widening <= _ZERO)
    share = nearer_end if is_end_on else min(max(share, _ZERO), _ONE)
    aside, reach = moved(start_aside, axis_aside, share), radius + share * widening
    margin = reach * reach - dot(aside, aside)
    return start_along + share * axis_along - math.sqrt(max(margin, _ZERO)), share, margin


@inline
def pass_rod(ray: Vec, start: Vec, axis: Vec, radius: float, widening: float) -> tuple[Vec, float]:
    """The way from a ray to the middle of the rod's sphere that it goes deepest into, or misses
    by least; and that sphere's radius. The rod's thicker end is its start."""
    start_aside, axis_aside = moved(start, ray, -dot(start, ray)), moved(axis, ray, -dot(axis, ray))
    a = dot(axis_aside, axis_aside) - widening * widening
    b = radius * widening - dot(start_aside, axis_aside)
    share = min(max(b / (a if abs(a) > _TINY else _TINY), _ZERO), _ONE) if a > _TINY else _ZERO
    return moved(start_aside, axis_aside, share), radius + share * widening


@inline
def slenderness_of(axis: Vec, widening: float) -> float:
    return 1.0 / max(dot(axis, axis) - widening * widening, 1e-18)


@routine
def holds_eye(first: Array, second: Array) -> bool:
    """Whether the camera is inside the rod between two spheres."""
    start, axis, widening = vec(first), minus(vec(second), vec(first)), second[3] - first[3]
    steepness = dot(axis, axis) - widening * widening
    if steepness <= 0.0:
        return bool(norm(start) <= first[3] or norm(vec(second)) <= second[3])
    share = clamp((first[3] * widening - dot(start, axis)) / steepness, 0.0, 1.0)
    return bool(norm(moved(start, axis, share)) <= first[3] + share * widening)


@routine
def _set_side(view: Record, side: Array, inward: Vec) -> None:
    a, b, c = pixel_plane(view, inward)
    slope = max(math.sqrt(b * b + c * c), 1e-9 * abs(a), 1e-300)
    store(side, (a / slope + OVERLAP, b / slope, c / slope))


@routine
def _widen_box(view: Record, box: Array, center: Vec, radius: float) -> None:
    depth = center[0]
    if depth - radius < NEAR:
        box[0], box[1], box[2], box[3] = -_FAR_OFF, _FAR_OFF, -_FAR_OFF, _FAR_OFF
        return
    u, v = project(view, center)
    # Off the axis a sphere's image is an ellipse, which this much always holds.
    slant = (depth + max(abs(center[1]), abs(center[2]))) / depth
    reach = view.focal * radius * slant / (depth - radius)
    box[0], box[1] = min(box[0], u - reach), max(box[1], u + reach)
    box[2], box[3] = min(box[2], v - reach), max(box[3], v + reach)


@routine
def _new_piece(
    view: Record, pieces: Array, counts: Array, material: Record, depth: float
) -> Record:
    piece = pieces[min(counts[PIECES], len(pieces) - 1)]
    counts[PIECES] += 1
    fog = fog_at(view, depth) if material.fades else 0.0
    piece.fill = blend(material.fill, view.haze, fog)
    piece.shade = blend(material.shade, view.haze, fog)
    box = piece.box
    box[0], box[1], box[2], box[3] = _FAR_OFF, -_FAR_OFF, _FAR_OFF, -_FAR_OFF
    for side in range(4):
        store(piece.sides[side], _EVERYWHERE)
    return piece


@routine
def add_rod(
    view: Record,
    pieces: Array,
    counts: Array,
    material: Record,
    depth: float,
    first: Array,
    second: Array,
) -> None:
    if second[3] > first[3]:
        first, second = second, first
    start, radius = vec(first), first[3]
    axis, widening = minus(vec(second), start), second[3] - radius
    if radius == 0.0 or not is_in_view(view, moved(start, axis, 0.5), radius + norm(axis) / 2):
        return
    if norm(axis) <= -widening:
        axis, widening = (0.0, 0.0, 0.0), 0.0
    piece = _new_piece(view, pieces, counts, material, depth)
    piece.is_rod = piece.is_round = True
    store(piece.start, start)
    store(piece.axis, axis)
    piece.radius, piece.widening = radius, widening
    for index in range(3):
        piece.light[index] = view.light[index]
    piece.nearest = max(min(first[0] - first[3], second[0] - second[3]), 1e-9)
    _widen_box(view, piece.box, start, radius)
    _widen_box(view, piece.box, vec(second), second[3])
    horizon = horizon_of(start, radius)
    angle, sweep = arc_taken(horizon, axis, widening)
    if 0.0 < sweep < TURN:
        _set_side(view, piece.sides[0], scaled(normal_at(horizon, angle), -1.0))
        _set_side(view, piece.sides[1], scaled(normal_at(horizon, angle + sweep), -1.0))


@inline
def face_normal(points: Array, corners: Array) -> Vec:
    a, b = vec(points[corners[0]]), vec(points[corners[1]])
    return cross(minus(vec(points[corners[2]]), a), minus(vec(points[corners[3]]), b))


@routine
def add_face(
    view: Record,
    pieces: Array,
    counts: Array,
    material: Record,
    depth: float,
    points: Array,
    corners: Array,
    is_two_sided: bool,
) -> float:
    """Add a face that looks at the camera. Gives its normal's part along the light, else NaN."""
    normal = unit(face_normal(points, corners))
    first = vec(points[corners[0]])
    distance = dot(normal, first)
    if abs(distance) < 1e-9 or (distance > 0.0 and not is_two_sided):
        return math.nan
    span = 0.0
    for corner in corners:
        span = max(span, norm(minus(vec(points[corner]), first)))
    if not is_in_view(view, first, span):
        return math.nan
    turn = 1.0 if distance > 0.0 else -1.0
    piece = _new_piece(view, pieces, counts, material, depth)
    piece.is_rod = piece.is_round = False
    store(piece.start, pixel_plane(view, scaled(normal, 1.0 / distance)))
    piece.nearest = _FAR_OFF
    for side in range(4):
        here, there = vec(points[corners[side]]), vec(points[corners[(side + 1) % 4]])
        piece.nearest = max(min(piece.nearest, here[0]), 1e-9)
        _widen_box(view, piece.box, here, 0.0)
        if here != there:
            _set_side(view, piece.sides[side], scaled(cross(here, minus(there, here)), turn))
    return -turn * dot(normal, vec(view.light))
