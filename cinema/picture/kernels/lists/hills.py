"""What hills add to a picture: the triangles that face the camera, and the lines of crests."""

from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, kernel
from cinema.compiled.vec import Vec, cross, dot, minus, moved, norm, scaled, smoothstep, vec
from cinema.picture.kernels.color import u32
from cinema.picture.kernels.frustum import is_in_view, pixel_plane, turn_to
from cinema.picture.kernels.lists.objects import ANY_GIRTH, Workbench, set_pen, to_camera
from cinema.picture.kernels.lists.outline import LineWriter, add_line
from cinema.picture.kernels.lists.pieces import PieceWriter, add_face, last_piece, make_ground
from cinema.picture.kernels.records import NO_SHAPE

# A slope is darker by this much for each unit of its normal that is turned from the sun's
# side, and by this much for its steepness alone.
_TURNED_TONE, _STEEP_TONE = 2.6, 3.0


class HillTables(NamedTuple):
    points: Array
    triangles: Array
    patches: Array


@inline
def _faces(triangle: Record, eye: Vec) -> bool:
    return bool(dot(vec(triangle.plane.normal), eye) > triangle.plane.offset)


@inline
def _tone(point: Record, sun: Vec) -> float:
    """Zero on level ground, and less on a slope that faces the sun."""
    x, y, z = vec(point.normal)
    return _STEEP_TONE * (1.0 + z) - _TURNED_TONE * (x * sun[0] + y * sun[1])


@inline
def _ink(view: Record, material: Record, point: Vec) -> float:
    clear = 1.0 - smoothstep(0.0, view.sight, turn_to(view, point))
    return float(material.opacity * clear * clear)


@kernel
def place_hills(
    view: Record, camera: Array, hills: HillTables, material: Record, space: Workbench
) -> None:
    lines = LineWriter(space.lines, space.counts, space.pen)
    pieces = PieceWriter(space.pieces, space.counts, u32(0), u32(0), 0.0, NO_SHAPE)
    set_pen(lines.pen, material, ANY_GIRTH, 1.0)
    lines.pen.is_crest, lines.pen.fades = True, False
    eye = vec(camera[:, 3])
    sun = dot(vec(camera[0]), vec(view.sun)), dot(vec(camera[1]), vec(view.sun)), 0.0
    sun = scaled(sun, 1.0 / max(norm(sun), 0.5))
    for patch in hills.patches:
        center, radius = to_camera(camera, vec(patch.bounds.center)), patch.bounds.radius
        if not is_in_view(view, center, radius) or turn_to(view, center) - radius > view.sight:
            continue
        for triangle in hills.triangles[patch.triangles.start : patch.triangles.stop]:
            if not _faces(triangle, eye):
                continue
            one, two = hills.points[triangle.corners[0]], hills.points[triangle.corners[1]]
            three = hills.points[triangle.corners[2]]
            a, b = to_camera(camera, vec(one.place)), to_camera(camera, vec(two.place))
            c = to_camera(camera, vec(three.place))
            corners, normal = (a, b, c, c), cross(minus(b, a), minus(c, a))
            normal = scaled(normal, 1.0 / norm(normal))
            if min(a[0], b[0], c[0]) > view.sight or not add_face(view, pieces, corners, normal):
                continue
            # The tone is linear in the place, and this is its gradient.
            tones = scaled(cross(b, c), _tone(one, sun))
            tones = moved(
                moved(tones, cross(c, a), _tone(two, sun)), cross(a, b), _tone(three, sun)
            )
            tones = scaled(tones, 1.0 / dot(a, cross(b, c)))
            make_ground(last_piece(pieces), pixel_plane(view, tones))
            for side in range(3):
                neighbor = triangle.neighbors[side]
                if neighbor >= 0 and not _faces(hills.triangles[neighbor], eye):
                    start, end = corners[side], corners[(side + 1) % 3]
                    lines.pen.start_opacity = _ink(view, material, start)
                    lines.pen.end_opacity = _ink(view, material, end)
                    add_line(lines, start, end)
