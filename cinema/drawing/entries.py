"""Making shapes from the entries of a drawing's form."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from cinema.arrays import Floats
from cinema.drawing import form
from cinema.drawing.hull import MOST_SPHERES, draped, hull
from cinema.drawing.limits import check_size
from cinema.drawing.mesh import mesh, plane_axes, prism, triangulate
from cinema.drawing.shapes import CENTER, RADIUS, Drawing, Kind, Shape, stroke, tube, with_radius
from cinema.errors import InputError, located, unknown
from cinema.geometry.fixed import axis_rotation, fixed_mount, scaling
from cinema.geometry.paths import catmull_rom
from cinema.geometry.transforms import transform_point, translation
from cinema.geometry.vectors import X, Y, Z, across, length, unit

Anchors = Mapping[str, Floats]
"""Named (4, 4) frames, from which a drawing can measure its points."""
STRETCH = ""
"""The anchor of points that name none. It may only scale, by a factor for each axis."""

FLIP_TO_ISO = scaling([1, -1, -1])
_AXES = {"x": X, "y": Y, "z": Z}
# Angles about each axis start at the first of these and turn toward the second.
_PLANES = {"x": (Y, Z), "y": (Z, X), "z": (X, Y)}
_CIRCLE_SIDES = 80
_DRAPED_SIDES = 40
_SMOOTH_STEPS = 5
# Solids come first, since lines may lie on them.
_ENTRIES = (
    "solid",
    "tube",
    "torus",
    "box",
    "cylinder",
    "face",
    "paint",
    "line",
    "arc",
    "circle",
    "part",
)


def build_shapes(
    drawing: form.DrawingForm, anchors: Anchors, read_part: Callable[[form.Part], Drawing]
) -> tuple[Shape, ...]:
    """The drawing's shapes in SAE axes, whichever axes its file uses."""
    flip = FLIP_TO_ISO if drawing.axes == "iso" else np.eye(4)
    builder = _Builder({name: flip @ frame @ flip for name, frame in anchors.items()})
    shapes: list[Shape] = []
    points = 0
    for kind in _ENTRIES:
        for number, entry in enumerate(getattr(drawing, kind), start=1):
            with located(f"{kind} {number}"):
                if isinstance(entry, form.Part):
                    placed = read_part(entry).transformed(builder.mount(entry) @ flip).shapes
                    made = [replace(s, material=entry.material or s.material) for s in placed]
                else:
                    made = [builder.shape(entry, entry.material or drawing.material)]
                count = (entry.repeat.count if entry.repeat else 1) * (2 if entry.mirror else 1)
                points += count * sum(len(shape.points) for shape in made)
                check_size(len(shapes) + count * max(1, len(made)), points)
            shapes += [s.transformed(flip @ copy) for copy in builder.copies(entry) for s in made]
    return tuple(shapes)


class _Builder:
    """Keeps the anchors, and the named solids that later lines may lie on."""

    def __init__(self, anchors: Anchors) -> None:
        self._anchors = {name: frame for name, frame in anchors.items() if name != STRETCH}
        self._stretch = np.diag(anchors.get(STRETCH, np.eye(4)))[:3]
        self._solids: dict[str, Shape] = {}

    def shape(self, entry: form.Entry, material: str) -> Shape:
        match entry:
            case form.Solid():
                return self._solid(entry, material)
            case form.Tube():
                return tube(
                    _path(self._spheres(entry.spheres), entry.closed, entry.smooth), material
                )
            case form.Torus():
                ring = self._ring(entry, (0, 360), _CIRCLE_SIDES)
                return tube(with_radius(ring, entry.thickness / 2), material)
            case form.Box():
                corners = np.array(list(product(*self._points(entry.corners).T)))
                return hull(with_radius(corners), material)
            case form.Cylinder():
                return self._cylinder(entry, material)
            case form.Face():
                points = self._points(entry.points)
                if entry.extrude:
                    return prism(points, points + self._stretch * entry.extrude, material)
                return mesh(points, triangulate(points, range(len(points))), material)
            case form.Paint():
                points = self._points(entry.points)
                faces = np.array(triangulate(points, range(len(points))))
                return Shape(Kind.PAINT, material, with_radius(points), faces=faces)
            case form.Line():
                points = _path(self._points(entry.points), entry.closed, entry.smooth)
                if entry.on and not entry.smooth:
                    steps = np.linspace(points[:-1], points[1:], 2 * _SMOOTH_STEPS, False, axis=1)
                    points = np.vstack([steps.reshape(-1, 3), points[-1]])
                return stroke(self._laid_on(points, entry.on), material)
            case form.Circle():
                angles = entry.angles if isinstance(entry, form.Arc) else (0, 360)
                ring = self._ring(entry, angles, _DRAPED_SIDES if entry.on else _CIRCLE_SIDES)
                return stroke(self._laid_on(ring, entry.on), material)
        raise AssertionError(f"no shape is made from {entry!r}")

    def copies(self, entry: form.Entry) -> list[Floats]:
        copies = [np.eye(4)]
        if repeat := entry.repeat:
            turn = axis_rotation(_AXES[repeat.axis], math.radians(repeat.turn))
            copies = [
                translation(n * self._stretch * repeat.step) @ np.linalg.matrix_power(turn, n)
                for n in range(repeat.count)
            ]
        if entry.mirror:
            mirror = scaling(1 - 2 * _AXES[entry.mirror])
            copies += [mirror @ copy for copy in copies]
        return list(copies)

    def mount(self, part: form.Part) -> Floats:
        angles = (part.roll, part.pitch, part.yaw)
        return self._frame(part.at) @ fixed_mount(self._offset(part.at), angles, part.scale)

    def _frame(self, spot: form.Spot) -> Floats:
        if spot.anchor is None:
            return np.eye(4)
        if spot.anchor not in self._anchors:
            raise unknown("anchor", spot.anchor, self._anchors)
        return self._anchors[spot.anchor]

    def _offset(self, spot: form.Spot) -> Floats:
        offset: Floats = np.array(spot.offset, float)
        return offset if spot.anchor else self._stretch * offset

    def _points(self, spots: Sequence[form.Spot]) -> Floats:
        return np.array(
            [
                transform_point(self._frame(s), s.offset) if s.anchor else self._offset(s)
                for s in spots
            ]
        )

    def _spheres(self, spots: Sequence[form.Spot]) -> Floats:
        return np.column_stack([self._points(spots), [spot.radius for spot in spots]])

    def _solid(self, entry: form.Solid, material: str) -> Shape:
        spheres = self._spheres(entry.spheres)
        if entry.symmetric:
            spheres = np.vstack([spheres, spheres[spheres[:, 1] != 0] * [1, -1, 1, 1]])
        if len(spheres) > MOST_SPHERES:
            raise InputError(f"it has more than {MOST_SPHERES} spheres. Split it into two solids.")
        solid = hull(spheres, material)
        if entry.name:
            self._solids[entry.name] = solid
        return solid

    def _cylinder(self, entry: form.Cylinder, material: str) -> Shape:
        ends = self._spheres(entry.ends)
        axis = unit(ends[1, CENTER] - ends[0, CENTER])
        if not axis.any() or not ends[:, RADIUS].any():
            raise InputError("it has no length or no radius. Give two ends that lie apart.")
        angles = np.linspace(0, 2 * np.pi, entry.sides, endpoint=False)[:, None]
        first, second = plane_axes(axis)
        ring = np.cos(angles) * first + np.sin(angles) * second
        near, far = (end[CENTER] + end[RADIUS] * ring for end in ends[np.argsort(-ends[:, RADIUS])])
        return prism(near, far, material)

    def _ring(self, entry: form.Ring, angles_deg: Sequence[float], sides: int) -> Floats:
        center = self._points([entry.center])[0]
        frame = self._frame(entry.center)[:3, :3]
        radius = entry.radius or 0.0
        if entry.through:
            axis = frame @ _AXES[entry.axis]
            spoke = self._points([entry.through])[0] - center
            radius = float(length(across(spoke, axis)))
            center = center + (spoke @ axis) * axis
        start, end = angles_deg
        count = max(4, math.ceil(sides * abs(end - start) / 360))
        angles = np.radians(np.linspace(start, end, count + 1))[:, None]
        first, second = (frame @ direction for direction in _PLANES[entry.axis])
        ring: Floats = center + radius * (np.cos(angles) * first + np.sin(angles) * second)
        return ring

    def _laid_on(self, points: Floats, names: Sequence[str]) -> Floats:
        for name in names:
            if name not in self._solids:
                raise unknown("solid", name, self._solids)
        return draped(points, [self._solids[name] for name in names]) if names else points


def _path(points: Floats, closed: bool, smooth: bool) -> Floats:
    if smooth:
        curve = catmull_rom(points, _SMOOTH_STEPS, closed)
        curve[:, RADIUS:] = np.maximum(curve[:, RADIUS:], 0)
        return curve
    return np.vstack([points, points[0]]) if closed else points
