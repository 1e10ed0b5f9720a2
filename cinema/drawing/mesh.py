"""Solids and sheets of flat faces, and which of their edges are drawn."""

from collections.abc import Iterable, Sequence

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.drawing.shapes import CENTER, Kind, Shape, always_drawn, with_radius
from cinema.geometry.vectors import X, Y, across, dot, length, unit

# Faces that meet at more than this have a sharp edge; the others pass for one curved surface.
SHARP_ANGLE = np.radians(32)
_FLAT_ANGLE = np.radians(0.01)
# As a share of a mesh's size. It leaves fewer than 2**20 cells to a side, so three fit in one key.
_WELD_GRAIN = 2e-6


def plane_axes(normal: Floats) -> tuple[Floats, Floats]:
    """Two unit vectors that make a right-handed set with the unit `normal`."""
    first = unit(across(Y if abs(normal[0]) > 0.9 else X, normal))
    return first, np.cross(normal, first)


def polygon_normal(corners: Floats) -> Floats:
    offsets = corners - corners[0]
    return unit(np.cross(offsets[:-1], offsets[1:]).sum(axis=0))


def fan(corners: Sequence[int]) -> list[list[int]]:
    """A convex polygon as faces of four corners."""
    last = len(corners) - 1
    return [
        [corners[0], corners[index], corners[index + 1], corners[min(index + 2, last)]]
        for index in range(1, last, 2)
    ]


def triangulate(points: Floats, corners: Sequence[int]) -> list[list[int]]:
    """Any simple polygon, concave too, as triangles that run the same way round."""
    import mapbox_earcut

    if len(corners) == 3:
        return fan(corners)
    ring = np.array(corners)
    normal = polygon_normal(points[ring])
    flat = points[ring] @ np.stack(plane_axes(normal), axis=-1)
    ends = np.array([len(ring)], dtype=np.uint32)
    triangles = ring[mapbox_earcut.triangulate_float64(flat, ends).reshape(-1, 3)]
    backward = dot(face_normals(points, triangles[:, [0, 1, 2, 2]]), normal) < 0
    triangles[backward] = triangles[backward, ::-1]
    faces: list[list[int]] = triangles[:, [0, 1, 2, 2]].tolist()
    return faces


def face_normals(points: Floats, faces: Ints) -> Floats:
    """(faces, 3), each as long as twice its face's area."""
    corners = points[faces, CENTER]
    return np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])


def mesh(points: Floats, faces: Iterable[Sequence[int]] | Ints, material: str) -> Shape:
    """From (n, 3) points and (m, 4) faces, which need not share points or run one way round."""
    points, corners = _welded(points, np.array(faces, dtype=int).reshape(-1, 4))
    corners = corners[length(face_normals(points, corners)) > 0]
    edges, is_closed = _edges(points, corners)
    volume = dot(face_normals(points, corners), points[corners[:, 0]] - points[:1]).sum()
    return Shape(
        Kind.MESH if is_closed else Kind.SHEET,
        material,
        with_radius(points),
        faces=corners[:, ::-1] if volume < 0 else corners,
        edges=edges,
    )


def prism(near: Floats, far: Floats, material: str) -> Shape:
    """The solid between two flat polygons (n, 3) with corners that correspond."""
    count = len(near)
    points = np.vstack([near, far])
    sides = [[n, (n + 1) % count, (n + 1) % count + count, n + count] for n in range(count)]
    end = triangulate(points, range(count)) or fan(range(count))
    ends = [face[::-1] for face in end] + [[corner + count for corner in face] for face in end]
    return mesh(points, sides + ends, material)


def _welded(points: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """The points that faces use, with those that coincide made one."""
    corners = points[faces.ravel()]
    if len(corners) == 0:
        return corners, faces
    grain = max(float(np.ptp(corners, axis=0).max()), 1e-12) * _WELD_GRAIN
    cells = np.round((corners - corners.min(axis=0)) / grain).astype(np.int64)
    keys = cells @ np.array([1 << 40, 1 << 20, 1])
    _, first, renumbered = np.unique(keys, return_index=True, return_inverse=True)
    return corners[first], renumbered.reshape(-1, 4)


def _sides(faces: Ints) -> tuple[Ints, Ints, Ints]:
    """The start and the end of each side of each face, and another corner of that face."""
    start, end = faces.ravel(), faces[:, [1, 2, 3, 0]].ravel()
    after, before = faces[:, [2, 3, 0, 1]].ravel(), faces[:, [3, 0, 1, 2]].ravel()
    beside = np.where((after == end) | (after == start), before, after)
    return start[start != end], end[start != end], beside[start != end]


def corners_beside(solid: Shape, ends: Ints) -> Ints:
    """(n, 2), for (n, 2) edges of a closed mesh: a corner of the face that runs along each, and
    one of the face that runs against it."""
    (start, end, beside), count = _sides(solid.faces), len(solid.points)
    keys = start * count + end
    order = np.argsort(keys)
    found: Ints = beside[order[np.searchsorted(keys[order], ends * count + ends[:, ::-1])]]
    return found


def _edges(points: Floats, faces: Ints) -> tuple[Ints, bool]:
    """The edges worth drawing, and whether the faces close round a volume all one way."""
    start, end, beside = _sides(faces)
    keys = np.minimum(start, end) * len(points) + np.maximum(start, end)
    order = np.argsort(keys, kind="stable")
    _, first, sharing = np.unique(keys[order], return_index=True, return_counts=True)
    lone = order[first[sharing != 2]]
    left, right = order[first[sharing == 2]], order[first[sharing == 2] + 1]
    origin = points[start[left]]
    along = unit(points[end[left]] - origin)
    into_left, into_right = (unit(across(points[beside[s]] - origin, along)) for s in (left, right))
    bend = np.arccos(np.clip(-dot(into_left, into_right), -1, 1))
    edges = np.column_stack([start[left], end[left], beside[left], beside[right]])
    edges[bend > SHARP_ANGLE, 2:] = -1
    borders = always_drawn(np.column_stack([start[lone], end[lone]]))
    is_closed = len(lone) == 0 and bool(np.all(start[left] == end[right]))
    return np.vstack([edges[bend > _FLAT_ANGLE], borders]), is_closed
