"""The paper's OBJECT subroutine: bring drawings into camera axes, and list what they put there."""

from typing import Any, NamedTuple

import numpy as np

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.vec import Vec, cross, dot, minus, norm, smoothstep, store, vec
from cinema.drawing.shapes import Kind
from cinema.picture.kernels.color import blend, fog_at, mix, shading
from cinema.picture.kernels.frustum import is_in_view, turn_to
from cinema.picture.kernels.ground import Plane, add_hull_shadow, add_polygon, add_tube_shadow, cast
from cinema.picture.kernels.outline import add_line, outline_sphere
from cinema.picture.kernels.pieces import add_face, add_rod, face_normal, holds_eye
from cinema.picture.kernels.records import PIECES, SHADOW_LAYER

_HULL, _SHEET, _PAINT = map(int, (Kind.HULL, Kind.SHEET, Kind.PAINT))


_LEAST_SEEN, _LEAST_SEEN_IN_DRAFT = 0.04, 0.3
# In a draft, thinner solids than this many pixels cast no shadow, and a rider's are only lines.
_THINNEST_SHADOW, _THINNEST_SOLID = 2.5, 1.5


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


@inline
def _turned(matrix: Array, way: Vec) -> Vec:
    return dot(vec(matrix[0]), way), dot(vec(matrix[1]), way), dot(vec(matrix[2]), way)


@inline
def _placed(matrix: Array, point: Vec) -> Vec:
    x, y, z = _turned(matrix, point)
    return x + matrix[0, 3], y + matrix[1, 3], z + matrix[2, 3]


@routine
def _relate(camera: Array, placement: Record, camera_from_drawing: Array) -> Plane:
    """Fill in camera-from-drawing, and give the drawing's ground in camera axes."""
    world, eye = placement.transform, vec(camera[:, 3])
    for row in range(3):
        axis = vec(camera[:, row])
        for column in range(3):
            camera_from_drawing[row, column] = dot(axis, vec(world[:, column]))
        camera_from_drawing[row, 3] = dot(axis, minus(vec(world[:, 3]), eye))
    down = vec(placement.ground)
    normal = (
        dot(vec(camera[:, 0]), down),
        dot(vec(camera[:, 1]), down),
        dot(vec(camera[:, 2]), down),
    )
    return normal, placement.ground[3] - dot(down, eye)


@inline
def _is_far_out(view: Record, camera: Array, placement: Record, bounds: Array) -> bool:
    """A quick test that lets most of a large scene be passed over, shadows and all."""
    way = minus(_placed(placement.transform, vec(bounds)), vec(camera[:, 3]))
    reach = bounds[3] * norm(vec(placement.transform[0]))
    height = abs(placement.ground[3] - dot(vec(placement.ground), vec(placement.transform[:, 3])))
    reach += (2.0 * reach + height) / max(-dot(vec(view.down), vec(view.sun)) - 0.3, 0.02)
    x, y = dot(vec(camera[:, 0]), way), abs(dot(vec(camera[:, 1]), way))
    half = max(abs(view.center_u), abs(view.width - view.center_u)) + 8.0 * view.pen
    return bool(view.focal * y - half * x > reach * (view.focal + half))


@routine
def _add_edges(lines: Array, counts: Array, pen: Record, points: Array, edges: Array) -> None:
    for edge in edges:
        start, end = vec(points[edge[0]]), vec(points[edge[1]])
        if edge[2] >= 0:
            sight = cross(start, minus(end, start))
            if dot(sight, vec(points[edge[2]])) * dot(sight, vec(points[edge[3]])) < 0.0:
                continue  # Its faces lie on both sides of it, so it is not on the outline.
        add_line(lines, counts, pen, start, end)


@routine
def _add_hairs(
    lines: Array, counts: Array, pen: Record, material: Record, points: Array, rods: Array
) -> None:
    """Rods so thin that each is only a line, as wide as itself, in between fill and ink."""
    pen.color, pen.weight, pen.girth = blend(material.fill, material.line, 0.5), 9.0, 4 * pen.girth
    for rod in rods:
        add_line(lines, counts, pen, vec(points[rod[0]]), vec(points[rod[1]]))


@routine
def _add_outline(
    view: Record,
    lines: Array,
    counts: Array,
    pen: Record,
    shape: Record,
    points: Array,
    rods: Array,
    neighbors: Array,
    first_neighbor: Array,
    arcs: Array,
) -> bool:
    """False if the camera is inside the solid, which then has no outline and hides nothing."""
    for rod in rods:
        if holds_eye(points[rod[0]], points[rod[1]]):
            return False
    is_outside = len(rods) == 0
    for index in range(len(points)):
        row = shape.points[0] + index
        joined = neighbors[first_neighbor[row] : first_neighbor[row + 1]]
        if len(joined):
            is_convex = shape.kind == _HULL
            is_outside |= outline_sphere(
                view, lines, counts, pen, points, index, joined, is_convex, arcs
            )
    return is_outside


@routine
def _add_pieces(
    view: Record,
    pieces: Array,
    counts: Array,
    material: Record,
    depth: float,
    kind: int,
    points: Array,
    rods: Array,
    faces: Array,
) -> None:
    for rod in rods:
        add_rod(view, pieces, counts, material, depth, points[rod[0]], points[rod[1]])
    for corners in faces:
        lit = add_face(view, pieces, counts, material, depth, points, corners, kind == _SHEET)
        if not np.isnan(lit):
            face = pieces[min(counts[PIECES], len(pieces)) - 1]
            if kind == _HULL:
                face.is_round = True
                face.fill = mix(face.fill, face.shade, shading(np.float32(lit)))
            else:  # Walls take every tone between, so that corners read.
                face.fill = blend(face.fill, face.shade, 1.0 - smoothstep(-0.25, 0.9, lit))


@routine
def _add_to_ground(
    view: Record,
    borders: Array,
    counts: Array,
    polygon: Array,
    ground: Plane,
    layer: Any,
    kind: int,
    points: Array,
    rods: Array,
    faces: Array,
) -> None:
    """A solid's shadow, or paint as it lies."""
    if kind == _HULL and len(rods) > 1:
        add_hull_shadow(view, borders, counts, polygon, ground, points)
        return
    add_tube_shadow(view, borders, counts, polygon, ground, points, rods)
    for corners in faces:
        if kind >= _SHEET or dot(face_normal(points, corners), vec(view.sun)) > 0.0:
            for index in range(4):
                corner = vec(points[corners[index]])
                store(polygon[0, index], corner if kind == _PAINT else cast(view, ground, corner))
            add_polygon(view, borders, counts, polygon, len(corners), layer)


@inline
def _is_lost(view: Record, depth: float, girth: float) -> bool:
    """Whether a piece of scenery is so hazy or so small that nothing of it shows."""
    if depth <= 0.0:
        return False
    least = _LEAST_SEEN_IN_DRAFT if view.is_draft else _LEAST_SEEN
    return (1.0 - fog_at(view, depth)) * min(girth * view.focal / depth / 2.0, 1.0) < least


@routine
def set_pen(pen: Record, material: Record, girth: float, opacity: float) -> None:
    pen.color, pen.weight, pen.girth = material.line, material.weight, girth
    pen.detail, pen.fades = material.detail, material.fades
    pen.opacity[0] = pen.opacity[1] = material.opacity * opacity


@kernel
def place(
    view: Record,
    camera: Array,
    tables: Tables,
    palette: Array,
    placements: Array,
    lists: tuple[Array, Array, Array, Array],
    scratch: tuple[Array, Array, Array, Array, Array],
) -> None:
    """Add the lines, pieces and ground polygons of every placement that can be seen."""
    lines, pieces, borders, counts = lists
    room, matrix, arcs, polygon, pens = scratch
    pen = pens[0]
    for placement in placements:
        drawing = tables.drawings[placement.drawing]
        if placement.opacity == 0.0 or _is_far_out(view, camera, placement, drawing.bounds):
            continue
        ground = _relate(camera, placement, matrix)
        scale = norm(vec(matrix[0]))
        center, radius = _placed(matrix, vec(drawing.bounds)), drawing.bounds[3] * scale
        is_seen = is_in_view(view, center, radius)
        slant = -dot(ground[0], vec(view.sun))
        has_shadow = view.shadows and slant > 0.05
        has_shadow = has_shadow and is_in_view(view, cast(view, ground, center), radius / slant)
        if not (is_seen or has_shadow):
            continue
        depth = turn_to(view, center)
        for shape in tables.shapes[drawing.shapes[0] : drawing.shapes[1]]:
            material = palette[placement.palette + shape.material]
            if material.fades and _is_lost(view, depth - radius, shape.girth * scale):
                continue
            points = room[: shape.points[1] - shape.points[0]]
            for index in range(len(points)):
                point = tables.points[shape.points[0] + index]
                store(points[index], _placed(matrix, vec(point)))
                points[index, 3] = point[3] * scale
            rods = tables.rods[shape.rods[0] : shape.rods[1]]
            faces = tables.faces[shape.faces[0] : shape.faces[1]]
            kind = shape.kind
            layer = material.layer if kind == _PAINT else SHADOW_LAYER
            is_slight = shape.girth * scale * view.focal < _THINNEST_SHADOW * depth
            if (has_shadow and not (view.is_draft and is_slight)) or kind == _PAINT:
                _add_to_ground(
                    view, borders, counts, polygon, ground, layer, kind, points, rods, faces
                )
            if not is_seen or kind == _PAINT:
                continue
            set_pen(pen, material, shape.girth * scale, placement.opacity)
            is_slim = 0 < len(rods) < len(points) and len(faces) == 0 and not material.fades
            if view.is_draft and is_slim and pen.girth * view.focal < _THINNEST_SOLID * depth:
                _add_hairs(lines, counts, pen, material, points, rods)
                continue
            _add_edges(lines, counts, pen, points, tables.edges[shape.edges[0] : shape.edges[1]])
            neighbors, first = tables.neighbors, tables.first_neighbor
            is_outside = _add_outline(
                view, lines, counts, pen, shape, points, rods, neighbors, first, arcs
            )
            if is_outside and view.hides:
                _add_pieces(view, pieces, counts, material, depth, kind, points, rods, faces)


@kernel
def place_segments(
    view: Record,
    camera: Array,
    segments: Array,
    material: Record,
    lines: Array,
    counts: Array,
    pens: Array,
) -> None:
    """Add loose (n, 2, 4) segments: x, y and z in the world, and an opacity, at each end."""
    pen, eye = pens[0], vec(camera[:, 3])
    set_pen(pen, material, 1e9, 1.0)
    for ends in segments:
        pen.opacity[0] = material.opacity * ends[0, 3]
        pen.opacity[1] = material.opacity * ends[1, 3]
        start = _turned(camera.T, minus(vec(ends[0]), eye))
        end = _turned(camera.T, minus(vec(ends[1]), eye))
        is_near = min(start[0], end[0]) < view.fog or not material.fades
        if is_near and max(start[0], end[0]) > 0.0:
            add_line(lines, counts, pen, start, end)
