"""Rods and flat faces: setting them up for the picture, and where a ray meets a rod."""

import math
from typing import NamedTuple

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
    vec,
)
from cinema.picture.kernels.color import Color
from cinema.picture.kernels.frustum import is_in_view, pixel_plane, project, sides_beyond
from cinema.picture.kernels.lists.outline import TURN, arc_taken, horizon_of, normal_at
from cinema.picture.kernels.records import GROUND_BIAS, LEAST_DEPTH, NEAR

_FAR_OFF = 1e9
_EVERYWHERE = (_FAR_OFF, 0.0, 0.0)
# A face whose plane passes the eye by less than this many meters is seen edge on.
_EDGE_ON = 1e-9
# These only keep divisors from zero.
_LEAST_SQUARE, _LEAST_SLOPE = 1e-18, 1e-300
# Faces overlap by this many pixels, so that no sample falls between two.
OVERLAP = 1e-3
Corners = tuple[Vec, Vec, Vec, Vec]


class PieceWriter(NamedTuple):
    """The list of pieces, and what colors the next ones."""

    rows: Array
    counts: Record
    fill: Color
    shade: Color
    exposure: float
    shape: int


@inline
def meet_rod(
    ray: Vec, start: Vec, axis: Vec, radius: float, widening: float, slenderness: float
) -> tuple[float, float, float]:
    """Where a unit ray from the eye first meets a rod: distance, share along it, and margin.

    A rod is the spheres start + s axis of radius + s widening, for s from 0 to 1. The distance to
    sphere s is convex in s, so its least is the stationary point, clamped. The ray misses if the
    margin is negative. `slenderness` is 1 / (|axis|^2 - widening^2).
    """
    start_along, axis_along = dot(start, ray), dot(axis, ray)
    start_aside, axis_aside = moved(start, ray, -start_along), moved(axis, ray, -axis_along)
    a = dot(axis_aside, axis_aside) - widening * widening
    b = radius * widening - dot(start_aside, axis_aside)
    c = radius * radius - dot(start_aside, start_aside)
    root = math.sqrt(max((b * b + a * c) * slenderness, 0.0))
    share = (b - axis_along * root) / (a if abs(a) > _LEAST_SQUARE else _LEAST_SQUARE)
    nearer_end = 0.0 if axis_along > 0.0 else 1.0
    is_end_on = (a <= _LEAST_SQUARE) & (axis_along * widening <= 0.0)
    share = nearer_end if is_end_on else min(max(share, 0.0), 1.0)
    aside, reach = moved(start_aside, axis_aside, share), radius + share * widening
    margin = reach * reach - dot(aside, aside)
    return start_along + share * axis_along - math.sqrt(max(margin, 0.0)), share, margin


@inline
def slenderness_of(axis: Vec, widening: float) -> float:
    return 1.0 / max(dot(axis, axis) - widening * widening, _LEAST_SQUARE)


@routine
def holds_eye(first: Record, second: Record) -> bool:
    """Whether the camera is inside the rod between two spheres."""
    start, end = vec(first.center), vec(second.center)
    axis, widening = minus(end, start), second.radius - first.radius
    steepness = dot(axis, axis) - widening * widening
    if steepness <= 0.0:
        return bool(norm(start) <= first.radius or norm(end) <= second.radius)
    share = clamp((first.radius * widening - dot(start, axis)) / steepness, 0.0, 1.0)
    return bool(norm(moved(start, axis, share)) <= first.radius + share * widening)


@routine
def _set_side(view: Record, side: Array, inward: Vec) -> None:
    a, b, c = pixel_plane(view, inward)
    slope = max(math.sqrt(b * b + c * c), (1.0 / _FAR_OFF) * abs(a), _LEAST_SLOPE)
    store(side, (a / slope + OVERLAP, b / slope, c / slope))


@routine
def _widen_box(view: Record, box: Record, center: Vec, radius: float) -> None:
    depth = center[0]
    if depth - radius < NEAR:
        box.left, box.right, box.top, box.bottom = -_FAR_OFF, _FAR_OFF, -_FAR_OFF, _FAR_OFF
        return
    u, v = project(view, center)
    # Off the axis a sphere's image is an ellipse, which this much always holds.
    slant = (depth + max(abs(center[1]), abs(center[2]))) / depth
    reach = view.focal * radius * slant / (depth - radius)
    box.left, box.right = min(box.left, u - reach), max(box.right, u + reach)
    box.top, box.bottom = min(box.top, v - reach), max(box.bottom, v + reach)


@routine
def _new_piece(pieces: PieceWriter) -> Record:
    piece = pieces.rows[min(pieces.counts.pieces, len(pieces.rows) - 1)]
    pieces.counts.pieces += 1
    piece.fill, piece.shade = pieces.fill, pieces.shade
    piece.exposure, piece.shape, piece.is_ground = pieces.exposure, pieces.shape, False
    box = piece.box
    box.left, box.right, box.top, box.bottom = _FAR_OFF, -_FAR_OFF, _FAR_OFF, -_FAR_OFF
    for side in range(4):
        store(piece.sides[side], _EVERYWHERE)
    return piece


@inline
def last_piece(pieces: PieceWriter) -> Record:
    return pieces.rows[min(pieces.counts.pieces, len(pieces.rows)) - 1]


@routine
def add_rod(view: Record, pieces: PieceWriter, first: Record, second: Record) -> None:
    if second.radius > first.radius:
        first, second = second, first
    start, radius = vec(first.center), first.radius
    axis, widening = minus(vec(second.center), start), second.radius - radius
    if radius == 0.0 or not is_in_view(view, moved(start, axis, 0.5), radius + norm(axis) / 2):
        return
    if norm(axis) <= -widening:
        axis, widening = (0.0, 0.0, 0.0), 0.0
    piece = _new_piece(pieces)
    piece.is_rod = piece.is_round = True
    store(piece.start, start)
    store(piece.axis, axis)
    piece.radius, piece.widening = radius, widening
    for index in range(3):
        piece.light[index] = view.light[index]
    nearest = min(first.center[0] - first.radius, second.center[0] - second.radius)
    piece.nearest = max(nearest, LEAST_DEPTH)
    _widen_box(view, piece.box, start, radius)
    _widen_box(view, piece.box, vec(second.center), second.radius)
    horizon = horizon_of(start, radius)
    angle, sweep = arc_taken(horizon, axis, widening)
    if 0.0 < sweep < TURN:
        _set_side(view, piece.sides[0], scaled(normal_at(horizon, angle), -1.0))
        _set_side(view, piece.sides[1], scaled(normal_at(horizon, angle + sweep), -1.0))


@inline
def corners_of(points: Array, face: Array) -> Corners:
    a, b = vec(points[face[0]].center), vec(points[face[1]].center)
    return a, b, vec(points[face[2]].center), vec(points[face[3]].center)


@inline
def face_normal(corners: Corners) -> Vec:
    a, b, c, d = corners
    return cross(minus(c, a), minus(d, b))


@routine
def add_face(view: Record, pieces: PieceWriter, corners: Corners, normal: Vec) -> bool:
    """Add a face if it is in view, from whichever side, and say whether it was."""
    beyond = -1
    for corner in corners:
        beyond &= sides_beyond(view, corner)
    distance = dot(normal, corners[0])
    if beyond or abs(distance) < _EDGE_ON:
        return False
    turn = 1.0 if distance > 0.0 else -1.0
    piece = _new_piece(pieces)
    piece.is_rod = piece.is_round = False
    store(piece.start, pixel_plane(view, scaled(normal, 1.0 / distance)))
    piece.nearest, piece.height = _FAR_OFF, abs(distance)
    for side in range(4):
        here, there = corners[side], corners[(side + 1) % 4]
        piece.nearest = max(min(piece.nearest, here[0]), LEAST_DEPTH)
        _widen_box(view, piece.box, here, 0.0)
        if here != there:
            _set_side(view, piece.sides[side], scaled(cross(here, minus(there, here)), turn))
    return True


@routine
def make_ground(piece: Record, tone: Vec) -> None:
    """Turn a face into ground. `tone` is a plane of its shading over its depth."""
    piece.is_ground = True
    piece.nearest /= GROUND_BIAS
    store(piece.start, scaled(vec(piece.start), GROUND_BIAS))
    store(piece.light, tone)
