"""What one shape adds to a picture: its lines, its pieces, and its shadow or paint."""

from typing import NamedTuple

from cinema.compiled.jit import Array, Record, routine
from cinema.compiled.vec import Vec, cross, dot, minus, scaled, smoothstep, unit, vec
from cinema.drawing.shapes import Kind
from cinema.picture.kernels.color import SHADOW_TONE, blend, night, shading
from cinema.picture.kernels.lists.outline import LineWriter, add_line, find_arcs, outline_sphere
from cinema.picture.kernels.lists.pieces import (
    PieceWriter,
    add_face,
    add_rod,
    corners_of,
    face_normal,
    holds_eye,
    last_piece,
    make_ground,
)
from cinema.picture.kernels.lists.stencils import StencilWriter, add_face_stencil, add_rod_stencil

HULL, MESH, _SHEET, PAINT, GROUND = map(
    int, (Kind.HULL, Kind.MESH, Kind.SHEET, Kind.PAINT, Kind.GROUND)
)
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
def add_edges(lines: LineWriter, points: Array, edges: Array, hides_back: bool) -> None:
    """With `hides_back`, the shape is solid, and so hides the sharp edges on its far side."""
    for edge in edges:
        start, end = vec(points[edge.start].center), vec(points[edge.end].center)
        if edge.one_side >= 0 and (hides_back or not edge.is_sharp):
            sight = cross(start, minus(end, start))
            one = dot(sight, vec(points[edge.one_side].center))
            other = dot(sight, vec(points[edge.other_side].center))
            # With its faces on both sides of it, it is not on the outline.
            if one * other < 0.0 and (one > 0.0 or not edge.is_sharp):
                continue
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
            is_convex = shape.kind == HULL
            is_outside |= outline_sphere(
                view, lines, points[index], horizon, arcs[:count], is_convex
            )
    return is_outside


@routine
def _tint(view: Record, face: Record, normal: Vec, is_round: bool) -> None:
    lit = dot(normal, vec(view.light))
    # Walls take every tone between, so that corners read.
    tone = shading(lit) if is_round else 1.0 - smoothstep(_WALL_SHADED, _WALL_LIT, lit)
    if view.solid_shadow > 0.0:
        tone = max(tone, night(dot(normal, vec(view.sun))))
    face.is_round, face.fill = is_round, blend(face.fill, face.shade, tone)
    face.exposure *= max(SHADOW_TONE - tone, 0.0)


@routine
def add_pieces(view: Record, pieces: PieceWriter, shape: PlacedShape) -> None:
    for rod in shape.rods:
        add_rod(view, pieces, shape.points[rod.start], shape.points[rod.end])
    for face in shape.faces:
        corners = corners_of(shape.points, face)
        normal = face_normal(corners)
        is_back = dot(normal, corners[0]) > 0.0
        if is_back and shape.kind < _SHEET:
            continue
        normal = unit(normal)
        if not add_face(view, pieces, corners, normal):
            continue
        if shape.kind == GROUND:
            make_ground(last_piece(pieces), (0.0, 0.0, 0.0))
        else:
            _tint(
                view,
                last_piece(pieces),
                scaled(normal, -1.0 if is_back else 1.0),
                shape.kind == HULL,
            )


@routine
def add_stencils(view: Record, stencils: StencilWriter, shape: PlacedShape) -> None:
    """A solid's shadow, or paint. A solid's far side casts it, so the lit side is never in it."""
    for rod in shape.rods:
        add_rod_stencil(view, stencils, shape.points[rod.start], shape.points[rod.end])
    for face in shape.faces:
        corners = corners_of(shape.points, face)
        if shape.kind >= _SHEET or dot(face_normal(corners), vec(view.sun)) < 0.0:
            add_face_stencil(view, stencils, corners)
