"""A drawing with less in it, that looks the same to within a tolerance."""

from dataclasses import replace
from functools import cache

import numpy as np

from cinema.arrays import Floats
from cinema.drawing.hull import MOST_SPHERES, hull
from cinema.drawing.mesh import face_normals
from cinema.drawing.shapes import CENTER, RADIUS, Drawing, Kind, Shape, bounding_sphere, tube
from cinema.geometry.vectors import across, dot, length, unit, vector

# In tolerances: the least radius of a shape that is kept, of a tube's thickness, and of a tube's
# departure from its path, which shows the most.
_SMALLEST, _THINNEST, _BENDING = 2.2, 0.5, 0.6
# In tolerances: how far a solid's surface may move when a capsule, or fewer spheres, stand for it.
_CAPSULE_ERROR, _HULL_ERROR = 1.2, 1.5
# Faces times points. A larger mesh takes too long to test for convexity.
_MOST_COMPARED = 1_000_000
# In meters. Rounding may put a corner of a convex mesh this far outside a face.
_CONVEX_SLACK = 1e-6


def simplified(drawing: Drawing, tolerance: float, lines: frozenset[str]) -> Drawing:
    """The drawing with simpler shapes, and without the strokes whose material is in `lines`."""
    shapes = (
        _simpler(shape, tolerance)
        for shape in drawing.shapes
        if bounding_sphere([shape.points]).radius > _SMALLEST * tolerance
        and not (shape.kind == Kind.STROKE and shape.material in lines)
        and not (shape.kind == Kind.TUBE and shape.points[:, RADIUS].max() < _THINNEST * tolerance)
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
    farthest = reaches.max(axis=1)
    if np.abs(_reaches(capsule).max(axis=1) - farthest).max() < _CAPSULE_ERROR * tolerance:
        return hull(capsule, shape.material)
    if shape.kind == Kind.MESH and not _is_convex(shape):
        return shape
    # Add the sphere that sticks out most, until none does by much. Then grow all by the mean gap.
    chosen = [int(reaches.sum(axis=0).argmax())]
    while (missed := farthest - reaches[:, chosen].max(axis=1)).max() > _HULL_ERROR * tolerance:
        if len(chosen) == MOST_SPHERES:
            return shape
        chosen.append(int(reaches[missed.argmax()].argmax()))
    return hull(spheres[chosen] + [0, 0, 0, missed.mean()], shape.material)


def _is_convex(mesh: Shape) -> bool:
    if len(mesh.faces) * len(mesh.points) > _MOST_COMPARED:
        return False
    normals, corners = unit(face_normals(mesh.points, mesh.faces)), mesh.points[:, CENTER]
    beyond = (normals @ corners.T).max(axis=1) - dot(normals, corners[mesh.faces[:, 0]])
    return bool(beyond.max() < _CONVEX_SLACK)


@cache
def _directions() -> Floats:
    """(n, 3), spread evenly on a Fibonacci spiral."""
    number = np.arange(160)
    z, turn = (2 * number + 1) / len(number) - 1, np.pi * (3 - np.sqrt(5)) * number
    return vector(np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z)


def _reaches(spheres: Floats) -> Floats:
    """(directions, spheres): how far each sphere reaches in each direction."""
    return _directions() @ spheres[:, CENTER].T + spheres[:, RADIUS]


def _capsule(spheres: Floats) -> Floats:
    """(2, 4): two spheres along the longest way through these, as thick as they are on average."""
    middle = bounding_sphere([spheres]).center
    offsets = spheres[:, CENTER] - middle
    _, principal_axes = np.linalg.eigh(offsets.T @ offsets)
    axis = principal_axes[:, -1]
    radius = (unit(across(_directions(), axis)) @ offsets.T + spheres[:, RADIUS]).max(axis=1).mean()
    ends = [
        sign * max((sign * offsets @ axis + spheres[:, RADIUS]).max() - radius, 0)
        for sign in (-1, 1)
    ]
    return np.array([[*(middle + end * axis), radius] for end in ends])


def _fewer_along(spheres: Floats, tolerance: float) -> Floats:
    """Fewer of a tube's spheres, so that each one left out is within the tolerance of the path."""
    chosen = [0]
    for end in range(2, len(spheres)):
        skipped = spheres[chosen[-1] + 1 : end] - spheres[chosen[-1]]
        if length(across(skipped, unit(spheres[end] - spheres[chosen[-1]]))).max() > tolerance:
            chosen.append(end - 1)
    return spheres[[*chosen, -1]]
