"""What a drawing is made of."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.geometry.transforms import transform_point
from cinema.geometry.vectors import length

CENTER, RADIUS = slice(0, 3), 3
"""The columns of an (n, 4) array of spheres."""
# In meters. A tube whose ends are this near is a ring.
_SAME_PLACE = 1e-9


class Kind(IntEnum):
    STROKE = 0
    """Lines that hide nothing."""
    HULL = 1
    """The convex hull of some spheres."""
    TUBE = 2
    """A sphere swept along a path."""
    MESH = 3
    """Flat faces round a volume."""
    SHEET = 4
    """Flat faces that are seen from both sides."""
    PAINT = 5
    """Flat faces that color the ground beneath them, under all shadows."""
    GROUND = 6
    """Flat faces that are ground themselves, and take its color and its paint."""


def _no_rows(width: int) -> Ints:
    return np.empty((0, width), dtype=int)


@dataclass(frozen=True, eq=False)
class Shape:
    kind: Kind
    material: str
    points: Floats
    """(n, 4): x, y, z and a radius."""
    rods: Ints = field(default_factory=lambda: _no_rows(2))
    """(n, 2): pairs of points, each the hull of two spheres. A lone sphere pairs with itself."""
    faces: Ints = field(default_factory=lambda: _no_rows(4))
    """(n, 4): convex, counterclockwise from outside. A triangle repeats its last corner."""
    edges: Ints = field(default_factory=lambda: _no_rows(4))
    """(n, 4): two ends, and a corner of the face on each side.

    An edge is drawn when it is on the outline, or always if those corners are -1.
    """

    def transformed(self, transform: Floats) -> "Shape":
        """Moved, turned, mirrored or scaled evenly."""
        volume = float(np.linalg.det(transform[:3, :3]))
        centers = transform_point(transform, self.points[:, CENTER])
        points = np.column_stack([centers, self.points[:, RADIUS] * np.cbrt(abs(volume))])
        return replace(self, points=points, faces=self.faces[:, ::-1] if volume < 0 else self.faces)


@dataclass(frozen=True, eq=False)
class Drawing:
    name: str
    shapes: tuple[Shape, ...]

    def transformed(self, transform: Floats) -> "Drawing":
        return replace(self, shapes=tuple(shape.transformed(transform) for shape in self.shapes))

    def bounds(self) -> Floats:
        """(4,): the center and radius of a sphere round it."""
        sphere = bounding_sphere(shape.points for shape in self.shapes)
        return np.append(sphere.center, sphere.radius)


@dataclass(frozen=True, eq=False)
class BoundingSphere:
    center: Floats
    radius: float


def bounding_sphere(sphere_sets: Iterable[Floats]) -> BoundingSphere:
    spheres = np.concatenate([np.empty((0, 4)), *sphere_sets])
    if len(spheres) == 0:
        return BoundingSphere(np.zeros(3), 0.0)
    centers, radii = spheres[:, CENTER], spheres[:, RADIUS:]
    middle = ((centers - radii).min(axis=0) + (centers + radii).max(axis=0)) / 2
    return BoundingSphere(middle, float((length(centers - middle) + radii[:, 0]).max()))


def with_radius(points: Floats, radius: float = 0.0) -> Floats:
    """(n, 3) to (n, 4)."""
    return np.column_stack([points, np.full(len(points), radius)])


def always_drawn(ends: Ints) -> Ints:
    """(n, 2) pairs of points as (n, 4) edges."""
    return np.column_stack([ends, np.full((len(ends), 2), -1)]).astype(int)


def _links(count: int) -> Ints:
    return np.column_stack([np.arange(count - 1), np.arange(1, count)])


def stroke(points: Floats, material: str) -> Shape:
    """The polyline through (n, 3) points."""
    return Shape(
        Kind.STROKE, material, with_radius(points), edges=always_drawn(_links(len(points)))
    )


def tube(spheres: Floats, material: str) -> Shape:
    """The solid along (n, 4) spheres. If the last is the first again, it closes into a ring."""
    rods = _links(len(spheres))
    if len(spheres) > 3 and np.allclose(spheres[0], spheres[-1], rtol=0, atol=_SAME_PLACE):
        rods[-1, 1] = 0
    return Shape(Kind.TUBE, material, spheres, rods=rods)
