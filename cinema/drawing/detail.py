"""A drawing with less in it, that looks the same to within a tolerance."""

from dataclasses import replace
from functools import cache

import numpy as np

from cinema.arrays import Floats
from cinema.drawing.hull import MOST_SPHERES, hull
from cinema.drawing.mesh import face_normals
from cinema.drawing.shapes import Drawing, Kind, Shape, bounding_sphere, tube
from cinema.geometry.vectors import across, dot, length, unit, vector

# In tolerances: the least radius of a shape that is kept, of a tube's thickness, and of a tube's
# departure from its path, which shows the most.
_SMALLEST, _THINNEST, _BENDING = 2.2, 0.5, 0.6
_MOST_COMPARED = 1_000_000


def simplified(drawing: Drawing, tolerance: float, lines: frozenset[str]) -> Drawing:
    """Of its strokes, those in the materials `lines` are left out."""
    shapes = (
        _simpler(shape, tolerance)
        for shape in drawing.shapes
        if bounding_sphere([shape.points])[3] > _SMALLEST * tolerance
        and not (shape.kind == Kind.STROKE and shape.material in lines)
        and not (shape.kind == Kind.TUBE and shape.points[:, 3].max() < _THINNEST * tolerance)
    )
    return replace(drawing, shapes=tuple(shapes))


def _simpler(shape: Shape, tolerance: float) -> Shape:
    if shape.kind == Kind.TUBE:
        return tube(_fewer_along(shape.points, _BENDING * tolerance), shape.material)
    if shape.kind not in (Kind.HULL, Kind.MESH) or len(shape.points) <= 2:
        return shape
    spheres = shape.points[np.unique(shape.rods)] if shape.kind == Kind.HULL else shape.points
    reaches = _reaches(spheres)
    capsule = _capsule(spheres)
    if np.abs(_reaches(capsule).max(axis=1) - reaches.max(axis=1)).max() < 1.2 * tolerance:
        return hull(capsule, shape.material)
    if shape.kind == Kind.MESH and not _is_convex(shape):
        return shape
    # Take in the sphere that is most missed, until none is missed by much. What is left grows.
    kept = [int(reaches.sum(axis=0).argmax())]
    while (missed := reaches.max(axis=1) - reaches[:, kept].max(axis=1)).max() > 1.5 * tolerance:
        if len(kept) == MOST_SPHERES:
            return shape
        kept.append(int(reaches[missed.argmax()].argmax()))
    return hull(spheres[kept] + [0, 0, 0, missed.mean()], shape.material)


def _is_convex(mesh: Shape) -> bool:
    if len(mesh.faces) * len(mesh.points) > _MOST_COMPARED:
        return False
    normals, corners = unit(face_normals(mesh.points, mesh.faces)), mesh.points[:, :3]
    beyond = (normals @ corners.T).max(axis=1) - dot(normals, corners[mesh.faces[:, 0]])
    return bool(beyond.max() < 1e-6)


@cache
def _directions() -> Floats:
    """(n, 3), spread evenly on a Fibonacci spiral."""
    number = np.arange(160)
    z, turn = (2 * number + 1) / len(number) - 1, np.pi * (3 - np.sqrt(5)) * number
    return vector(np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z)


def _reaches(spheres: Floats) -> Floats:
    """(directions, spheres)"""
    return _directions() @ spheres[:, :3].T + spheres[:, 3]


def _capsule(spheres: Floats) -> Floats:
    """(2, 4): two spheres along the longest way through these, as thick as they are on average."""
    middle = bounding_sphere([spheres])[:3]
    own = spheres[:, :3] - middle
    axis = np.linalg.eigh(own.T @ own)[1][:, -1]
    radius = (unit(across(_directions(), axis)) @ own.T + spheres[:, 3]).max(axis=1).mean()
    ends = [sign * max((sign * own @ axis + spheres[:, 3]).max() - radius, 0) for sign in (-1, 1)]
    return np.array([[*(middle + end * axis), radius] for end in ends])


def _fewer_along(spheres: Floats, tolerance: float) -> Floats:
    """Each stretch is as long as keeps those that it skips within the tolerance."""
    kept = [0]
    for end in range(2, len(spheres)):
        skipped = spheres[kept[-1] + 1 : end] - spheres[kept[-1]]
        if length(across(skipped, unit(spheres[end] - spheres[kept[-1]]))).max() > tolerance:
            kept.append(end - 1)
    return spheres[[*kept, -1]]
