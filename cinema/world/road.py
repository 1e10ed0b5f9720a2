"""A road along any path, with its curbs, sidewalks and markings."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cinema.arrays import Bools, Floats, Ints
from cinema.drawing.shapes import Drawing, Kind, Shape, always_drawn, with_radius
from cinema.errors import InputError
from cinema.geometry.paths import catmull_rom, distance_along, interpolate_rows, worth_keeping
from cinema.geometry.signal import Signal
from cinema.geometry.vectors import Z, length, unit
from cinema.world.form import Road
from cinema.world.terrain import Terrain

LONGEST_ROAD = 200_000.0
_STEP = 0.25
_CURB_WIDTH, _CURB_HEIGHT = 0.16, 0.11
_DASH, _DASH_PERIOD, _DASH_WIDTH = 2.0, 5.0, 0.12
_SPANS_IN_A_CHUNK = 8


@dataclass(frozen=True, eq=False)
class Course:
    road: Road
    middle: Floats
    """(n, 3), evenly spaced."""

    @cached_property
    def along(self) -> Floats:
        return distance_along(self.middle[:, :2])

    @cached_property
    def right(self) -> Floats:
        """(n, 3): level, and square to the road."""
        return unit(np.cross(Z, np.gradient(self.middle, axis=0)))

    def beside(self, along: Floats, offset: float) -> Floats:
        """(n, 3): `offset` meters to the right of the middle."""
        return interpolate_rows(along, self.along, self.middle + offset * self.right)


def course_through(road: Road, points: Floats) -> Course:
    points = points[np.concatenate([[True], length(np.diff(points[:, :2], axis=0)) > 1e-6])]
    if len(points) < 2:
        raise InputError("points: a road needs two points or more that lie apart. Add one.")
    return _even_course(road, catmull_rom(points, 24 if len(points) < 5000 else 2))


def course_along(road: Road, terrain: Terrain) -> Course:
    """The straightest road that keeps the ride on it, in the right lane if there is room."""
    way = terrain.way
    for meters in (14.0, 7.0, 3.5, 1.5):
        middle = way.smoothed(meters, keep_curves=True).at(way.time)
        swerve = float(length((middle - way.values)[:, :2]).max())
        if swerve < road.width / 4:
            break
    middle[:, 2] = way.values[:, 2]
    lane = np.clip(road.width / 4 - swerve, 0, None) * Course(road, middle).right
    along = np.arange(way.time[0], way.time[-1], _STEP)
    return _even_course(road, Signal(way.time, middle - lane).at(along))


def _even_course(road: Road, points: Floats) -> Course:
    along = distance_along(points[:, :2])
    if along[-1] > LONGEST_ROAD:
        raise InputError(
            f"the road would be {along[-1] / 1000:,.0f} km long, and the limit is "
            f"{LONGEST_ROAD / 1000:.0f} km. Give it fewer points, or use the grid."
        )
    even = np.linspace(0, along[-1], int(along[-1] / _STEP) + 3)
    return Course(road, interpolate_rows(even, along, points))


class Network:
    """Some roads, which keep each other's surface clear where they meet."""

    def __init__(self, courses: Sequence[Course]) -> None:
        from scipy.spatial import KDTree

        self.courses = courses
        self._trees = [KDTree(course.middle[:, :2]) for course in courses]

    def clearance(self, points: Floats, apart_from: Course | None = None) -> Floats:
        """(n,): how far each point is from the nearest road's edge; negative on a road."""
        gaps = [
            np.asarray(tree.query(points[:, :2])[0]) - course.road.width / 2
            for tree, course in zip(self._trees, self.courses, strict=True)
            if course is not apart_from
        ]
        least: Floats = np.min([np.full(len(points), np.inf), *gaps], axis=0)
        return least

    def drawings(self) -> list[Drawing]:
        """Short lengths of road in world axes, so that those out of view cost nothing."""
        return [drawing for course in self.courses for drawing in self._chunks(course)]

    def _chunks(self, course: Course) -> list[Drawing]:
        road, half = course.road, course.road.width / 2
        outer = half + road.curbs * _CURB_WIDTH + road.sidewalk
        sides = [sign * offset for offset in (half, outer) for sign in (-1, 1)]
        is_clear = {
            side: self.clearance(course.middle + side * course.right) > abs(side) - half - 0.03
            for side in sides
        }
        for side in sides[:2] if road.curbs else ():  # A curb's back must be off the roads too.
            back = course.middle + (side + np.sign(side) * _CURB_WIDTH) * course.right
            is_clear[side] &= self.clearance(back) > -0.03
        changes = np.flatnonzero(np.any([np.diff(clear) for clear in is_clear.values()], axis=0))
        kept = worth_keeping(course.middle, turn=0.035, longest=4.0)
        rows = np.unique(np.concatenate([kept, changes, changes + 1]))
        chunks = []
        for first in range(0, len(rows) - 1, _SPANS_IN_A_CHUNK):
            chunk = rows[first : first + _SPANS_IN_A_CHUNK + 1]
            shapes = [_ribbon(course, chunk, [(-half, 0), (half, 0)], Kind.PAINT, "road")]
            if road.sidewalk:
                shapes.append(
                    _ribbon(course, chunk, [(-outer, 0), (outer, 0)], Kind.PAINT, "sidewalk")
                )
            for side in sides if road.sidewalk else sides[:2]:
                clear = is_clear[side][chunk]
                shapes.append(_edge(course, chunk, side, clear[1:] & clear[:-1]))
            if road.markings:
                dashes = _dashes(course, *course.along[chunk[[0, -1]]])
                shapes += [d for d in dashes if self.clearance(d.points, course).min() > 0]
            chunks.append(Drawing(road.name, tuple(shapes)))
        return chunks


def _edge(course: Course, rows: Ints, side: float, spans: Bools) -> Shape:
    """A curb, or a plain line where the road or the sidewalk ends."""
    if not (course.road.curbs and abs(side) == course.road.width / 2):
        return _ribbon(course, rows, [(side, 0)], Kind.STROKE, "verge", spans)
    back = side + np.sign(side) * _CURB_WIDTH
    profile = [(side, 0), (side, _CURB_HEIGHT), (back, _CURB_HEIGHT), (back, 0)]
    return _ribbon(course, rows, profile, Kind.SHEET, "curb", spans)


def _ribbon(
    course: Course,
    rows: Ints,
    profile: Sequence[tuple[float, float]],
    kind: Kind,
    material: str,
    spans: Bools | None = None,
) -> Shape:
    """A profile of (offset, height) pairs swept along the road, with a line along each."""
    rails = [course.middle[rows] + side * course.right[rows] - up * Z for side, up in profile]
    count = len(rows)
    starts = np.arange(count - 1) if spans is None else np.flatnonzero(spans)
    corners = (count * np.arange(len(profile))[:, None] + starts)[..., None]
    faces = (corners[:-1] + np.array([0, 1, count + 1, count])).reshape(-1, 4)
    if np.ptp(course.middle[rows, 2]) > 0:  # On a hill, four corners do not lie in one plane.
        faces = np.vstack([faces[:, [0, 1, 2, 2]], faces[:, [0, 2, 3, 3]]])
    return Shape(
        kind,
        material,
        with_radius(np.vstack(rails)),
        faces=faces,
        edges=always_drawn((corners + np.array([0, 1])).reshape(-1, 2)),
    )


def _dashes(course: Course, start: float, end: float) -> list[Shape]:
    shapes = []
    for first in _DASH_PERIOD * np.arange(np.ceil(start / _DASH_PERIOD), end / _DASH_PERIOD):
        rows = np.searchsorted(course.along, np.linspace(first, first + _DASH, 4))
        if rows[-1] < len(course.along):
            profile = [(-_DASH_WIDTH / 2, 0.0), (_DASH_WIDTH / 2, 0.0)]
            paint = _ribbon(course, rows, profile, Kind.PAINT, "marking")
            outline = np.vstack([paint.edges, always_drawn(np.array([[0, 4], [3, 7]]))])
            shapes += [paint, Shape(Kind.STROKE, "marking", paint.points, edges=outline)]
    return shapes
