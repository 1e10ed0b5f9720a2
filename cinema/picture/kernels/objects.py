"""The paper's OBJECT subroutine: bring drawings into camera axes, and list what they put there."""

from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.vec import Vec, dot, minus, norm, store, vec
from cinema.picture.kernels.color import fog_at
from cinema.picture.kernels.frustum import VIEW_MARGIN, is_in_view, turn_to
from cinema.picture.kernels.ground import BorderWriter, GroundPlane, cast
from cinema.picture.kernels.outline import LineWriter, add_line
from cinema.picture.kernels.pieces import PieceWriter
from cinema.picture.kernels.records import SHADOW_LAYER
from cinema.picture.kernels.solids import (
    PAINT,
    PlacedShape,
    add_edges,
    add_hairs,
    add_outline,
    add_pieces,
    add_to_ground,
)

# Scenery that would show less than this share of its ink is left out.
_LEAST_SEEN, _LEAST_SEEN_IN_DRAFT = 0.04, 0.3
# In a draft, thinner solids than this many pixels cast no shadow, and a rider's are only lines.
_THINNEST_SHADOW, _THINNEST_SOLID = 2.5, 1.5
# The sine of the sun's height over a drawing's ground, below which a shadow would be endless.
_LOWEST_SUN = 0.05
# The quick test allows for ground that tilts from the sun by this much of that sine, to this least.
_TILT_ALLOWANCE, _LEAST_SLANT = 0.3, 0.02
# A girth that never limits a line's width.
_ANY_GIRTH = 1e9


class Tables(NamedTuple):
    """Many drawings in flat arrays. Rods, faces and edges count points within their shape."""

    drawings: Array
    shapes: Array
    points: Array
    rods: Array
    faces: Array
    edges: Array
    neighbors: Array
    """For each point in turn, the points that rods join it to."""
    first_neighbor: Array


class Workbench(NamedTuple):
    """The lists that placing adds to, and its scratch space."""

    lines: Array
    pieces: Array
    borders: Array
    counts: Record
    points: Array
    camera_from_drawing: Array
    arcs: Array
    polygon: Record
    pen: Record


@inline
def _origin(matrix: Array) -> Vec:
    return matrix[0, 3], matrix[1, 3], matrix[2, 3]


@inline
def _turned(matrix: Array, way: Vec) -> Vec:
    return dot(vec(matrix[0]), way), dot(vec(matrix[1]), way), dot(vec(matrix[2]), way)


@inline
def _placed(matrix: Array, point: Vec) -> Vec:
    x, y, z = _turned(matrix, point)
    return x + matrix[0, 3], y + matrix[1, 3], z + matrix[2, 3]


@routine
def _relate(camera: Array, placement: Record, camera_from_drawing: Array) -> GroundPlane:
    """Fill in camera-from-drawing, and give the drawing's ground in camera axes."""
    world, eye = placement.transform, _origin(camera)
    for row in range(3):
        axis = vec(camera[:, row])
        for column in range(3):
            camera_from_drawing[row, column] = dot(axis, vec(world[:, column]))
        camera_from_drawing[row, 3] = dot(axis, minus(_origin(world), eye))
    down = vec(placement.ground.normal)
    normal = (
        dot(vec(camera[:, 0]), down),
        dot(vec(camera[:, 1]), down),
        dot(vec(camera[:, 2]), down),
    )
    return GroundPlane(normal, placement.ground.offset - dot(down, eye))


@inline
def _is_far_out(view: Record, camera: Array, placement: Record, bounds: Record) -> bool:
    """A quick test that lets most of a large scene be passed over, shadows and all."""
    way = minus(_placed(placement.transform, vec(bounds.center)), _origin(camera))
    reach = bounds.radius * norm(vec(placement.transform[0]))
    ground = placement.ground
    height = abs(ground.offset - dot(vec(ground.normal), _origin(placement.transform)))
    slant = max(-dot(vec(view.down), vec(view.sun)) - _TILT_ALLOWANCE, _LEAST_SLANT)
    reach += (2.0 * reach + height) / slant
    x, y = dot(vec(camera[:, 0]), way), abs(dot(vec(camera[:, 1]), way))
    half = max(abs(view.center_u), abs(view.width - view.center_u)) + VIEW_MARGIN * view.pen
    return bool(view.focal * y - half * x > reach * (view.focal + half))


@inline
def _is_lost(view: Record, depth: float, girth: float) -> bool:
    """Whether a piece of scenery is so hazy or so small that nothing of it shows."""
    if depth <= 0.0:
        return False
    least = _LEAST_SEEN_IN_DRAFT if view.is_draft else _LEAST_SEEN
    return (1.0 - fog_at(view, depth)) * min(girth * view.focal / depth / 2.0, 1.0) < least


@routine
def _set_pen(pen: Record, material: Record, girth: float, opacity: float) -> None:
    pen.color, pen.weight, pen.girth = material.line, material.weight, girth
    pen.detail, pen.fades = material.detail, material.fades
    pen.start_opacity = pen.end_opacity = material.opacity * opacity


@routine
def _place_shape(tables: Tables, row: Record, space: Workbench, scale: float) -> PlacedShape:
    points = space.points[: row.points.stop - row.points.start]
    for index in range(len(points)):
        point = tables.points[row.points.start + index]
        store(points[index].center, _placed(space.camera_from_drawing, vec(point.center)))
        points[index].radius = point.radius * scale
    rods = tables.rods[row.rods.start : row.rods.stop]
    return PlacedShape(row.kind, points, rods, tables.faces[row.faces.start : row.faces.stop])


@kernel
def place(
    view: Record, camera: Array, tables: Tables, palette: Array, placements: Array, space: Workbench
) -> None:
    """Add the lines, pieces and ground polygons of every placement that can be seen."""
    lines = LineWriter(space.lines, space.counts, space.pen)
    borders = BorderWriter(space.borders, space.counts, space.polygon)
    matrix = space.camera_from_drawing
    for placement in placements:
        drawing = tables.drawings[placement.drawing]
        if placement.opacity == 0.0 or _is_far_out(view, camera, placement, drawing.bounds):
            continue
        ground = _relate(camera, placement, matrix)
        scale = norm(vec(matrix[0]))
        center, radius = _placed(matrix, vec(drawing.bounds.center)), drawing.bounds.radius * scale
        is_seen = is_in_view(view, center, radius)
        slant = -dot(ground.normal, vec(view.sun))
        has_shadow = view.shadows and slant > _LOWEST_SUN
        has_shadow = has_shadow and is_in_view(view, cast(view, ground, center), radius / slant)
        if not (is_seen or has_shadow):
            continue
        depth = turn_to(view, center)
        for row in tables.shapes[drawing.shapes.start : drawing.shapes.stop]:
            material, girth = palette[placement.palette + row.material], row.girth * scale
            if material.fades and _is_lost(view, depth - radius, girth):
                continue
            shape = _place_shape(tables, row, space, scale)
            is_paint = shape.kind == PAINT
            is_slight = girth * view.focal < _THINNEST_SHADOW * depth
            if (has_shadow and not (view.is_draft and is_slight)) or is_paint:
                layer = material.layer if is_paint else SHADOW_LAYER
                add_to_ground(view, borders, ground, layer, shape)
            if not is_seen or is_paint:
                continue
            _set_pen(lines.pen, material, girth, placement.opacity)
            is_slim = 0 < len(shape.rods) < len(shape.points) and len(shape.faces) == 0
            is_thin = girth * view.focal < _THINNEST_SOLID * depth
            if view.is_draft and is_slim and is_thin and not material.fades:
                add_hairs(lines, material, shape.points, shape.rods)
                continue
            add_edges(lines, shape.points, tables.edges[row.edges.start : row.edges.stop])
            first = tables.first_neighbor[row.points.start :]
            is_outside = add_outline(view, lines, shape, tables.neighbors, first, space.arcs)
            if is_outside and view.hides:
                add_pieces(view, PieceWriter(space.pieces, space.counts, material, depth), shape)


@kernel
def place_segments(
    view: Record, camera: Array, segments: Array, material: Record, lines: LineWriter
) -> None:
    """Add loose lines, which are given in the world."""
    pen, eye = lines.pen, _origin(camera)
    _set_pen(pen, material, _ANY_GIRTH, 1.0)
    for segment in segments:
        pen.start_opacity = material.opacity * segment.start_opacity
        pen.end_opacity = material.opacity * segment.end_opacity
        start = _turned(camera.T, minus(vec(segment.start), eye))
        end = _turned(camera.T, minus(vec(segment.end), eye))
        is_near = min(start[0], end[0]) < view.fog or not material.fades
        if is_near and max(start[0], end[0]) > 0.0:
            add_line(lines, start, end)
