"""What one shape adds to a picture: its lines, its pieces, and its shadow or paint."""

from typing import Any, NamedTuple

import numpy as np

from cinema.compiled.jit import Array, Record, routine
from cinema.compiled.vec import cross, dot, minus, smoothstep, store, vec
from cinema.drawing.shapes import Kind
from cinema.picture.kernels.color import blend, mix, shading
from cinema.picture.kernels.ground import (
    BorderWriter,
    GroundPlane,
    add_hull_shadow,
    add_polygon,
    add_tube_shadow,
    cast,
)
from cinema.picture.kernels.outline import LineWriter, add_line, find_arcs, outline_sphere
from cinema.picture.kernels.pieces import PieceWriter, add_face, add_rod, face_normal, holds_eye

_HULL, _SHEET, PAINT = map(int, (Kind.HULL, Kind.SHEET, Kind.PAINT))
# A hair's pen is so heavy that only the rod's girth, this much enlarged, limits its width.
_HAIR_WEIGHT, _HAIR_GIRTH = 9.0, 4
# A wall goes from full shade to none as its normal's component along the light crosses this range.
_WALL_SHADED, _WALL_LIT = -0.25, 0.9


class PlacedShape(NamedTuple):
    """A shape with its points in camera axes."""

    kind: int
    points: Array
    rods: Array
    faces: Array


@routine
def add_edges(lines: LineWriter, points: Array, edges: Array) -> None:
    for edge in edges:
        start, end = vec(points[edge.start].center), vec(points[edge.end].center)
        if edge.one_side >= 0:
            sight = cross(start, minus(end, start))
            one, other = vec(points[edge.one_side].center), vec(points[edge.other_side].center)
            if dot(sight, one) * dot(sight, other) < 0.0:
                continue  # Its faces lie on both sides of it, so it is not on the outline.
        add_line(lines, start, end)


@routine
def add_hairs(lines: LineWriter, material: Record, points: Array, rods: Array) -> None:
    """Rods so thin that each is only a line, as wide as itself, in between fill and ink."""
    pen = lines.pen
    pen.color = blend(material.fill, material.line, 0.5)
    pen.weight, pen.girth = _HAIR_WEIGHT, _HAIR_GIRTH * pen.girth
    for rod in rods:
        add_line(lines, vec(points[rod.start].center), vec(points[rod.end].center))


@routine
def add_outline(
    view: Record,
    lines: LineWriter,
    shape: PlacedShape,
    neighbors: Array,
    first_neighbor: Array,
    arcs: Array,
) -> bool:
    """False if the camera is inside the solid, which then has no outline and hides nothing.

    `first_neighbor` starts at this shape's first point. `arcs` is scratch space.
    """
    points = shape.points
    for rod in shape.rods:
        if holds_eye(points[rod.start], points[rod.end]):
            return False
    is_outside = len(shape.rods) == 0
    for index in range(len(points)):
        joined = neighbors[first_neighbor[index] : first_neighbor[index + 1]]
        if len(joined):
            horizon, count = find_arcs(points, index, joined, arcs)
            is_convex = shape.kind == _HULL
            is_outside |= outline_sphere(
                view, lines, points[index], horizon, arcs[:count], is_convex
            )
    return is_outside


@routine
def add_pieces(view: Record, pieces: PieceWriter, shape: PlacedShape) -> None:
    for rod in shape.rods:
        add_rod(view, pieces, shape.points[rod.start], shape.points[rod.end])
    for corners in shape.faces:
        lit = add_face(view, pieces, shape.points, corners, shape.kind == _SHEET)
        if not np.isnan(lit):
            face = pieces.rows[min(pieces.counts.pieces, len(pieces.rows)) - 1]
            if shape.kind == _HULL:
                face.is_round = True
                face.fill = mix(face.fill, face.shade, shading(np.float32(lit)))
            else:  # Walls take every tone between, so that corners read.
                shade = 1.0 - smoothstep(_WALL_SHADED, _WALL_LIT, lit)
                face.fill = blend(face.fill, face.shade, shade)


@routine
def add_to_ground(
    view: Record, borders: BorderWriter, ground: GroundPlane, layer: Any, shape: PlacedShape
) -> None:
    """A solid's shadow, or paint as it lies."""
    kind, points = shape.kind, shape.points
    if kind == _HULL and len(shape.rods) > 1:
        add_hull_shadow(view, borders, ground, points)
        return
    add_tube_shadow(view, borders, ground, points, shape.rods)
    for corners in shape.faces:
        if kind >= _SHEET or dot(face_normal(points, corners), vec(view.sun)) > 0.0:
            for index in range(4):
                corner = vec(points[corners[index]].center)
                on_ground = corner if kind == PAINT else cast(view, ground, corner)
                store(borders.polygon.corners[index], on_ground)
            add_polygon(view, borders, len(corners), layer)
