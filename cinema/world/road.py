"""A road along any path, with its curbs, sidewalks and markings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cinema.arrays import Bools, Floats, Ints
from cinema.drawing.shapes import Drawing, Kind, Shape, always_drawn, with_radius
from cinema.errors import InputError
from cinema.geometry.paths import catmull_rom, distance_along, interpolate_rows, worth_keeping
from cinema.geometry.route import Route, route_on, smoothed_line
from cinema.geometry.signal import Signal
from cinema.geometry.vectors import Z, length
from cinema.world.form import Road
from cinema.world.terrain import Terrain

LONGEST_ROAD = 200_000.0
_STEP = 0.25
_CURB_WIDTH, _CURB_HEIGHT = 0.16, 0.11
_DASH, _DASH_PERIOD, _DASH_WIDTH = 2.0, 5.0, 0.12
_SPANS_IN_A_CHUNK = 8
# A ride is smoothed over the first of these meters at which it stays on the road.
_SMOOTHING = (14.0, 7.0, 3.5, 1.5)
# A curve has this many pieces between two points, or only a few if there are this many points.
_PIECES, _FEW_PIECES, _MANY_POINTS = 24, 2, 5000
# Points nearer than this, in meters, are one.
_SAME_POINT = 1e-6
# An edge may lie this many meters inside a road, since clearance is measured to sampled points.
_OVERLAP = 0.03
# A drawn span turns by at most these radians, and is at most these meters long.
_SPAN_TURN, _LONGEST_SPAN = 0.035, 4.0


@dataclass(frozen=True, eq=False)
class LaidRoad:
    """A script's road on its route."""

    road: Road
    route: Route


def road_through(road: Road, points: Floats) -> LaidRoad:
    points = points[np.concatenate([[True], length(np.diff(points[:, :2], axis=0)) > _SAME_POINT])]
    if len(points) < 2:
        raise InputError("points: a road needs two points or more that lie apart. Add one.")
    pieces = _PIECES if len(points) < _MANY_POINTS else _FEW_PIECES
    return LaidRoad(road, _even_route(catmull_rom(points, pieces)))


def road_along(road: Road, terrain: Terrain) -> LaidRoad:
    """The straightest road that keeps the ride on it, in the right lane if there is room."""
    way = terrain.way
    for meters in _SMOOTHING:
        lane = smoothed_line(way, meters)
        swerve = float(length((lane - way.values)[:, :2]).max())
        if swerve < road.width / 4:
            break
    middle = route_on(lane).parallel(-max(road.width / 4 - swerve, 0.0))
    along = np.arange(way.time[0], way.time[-1], _STEP)
    return LaidRoad(road, _even_route(Signal(way.time, middle).at(along)))


def _even_route(points: Floats) -> Route:
    """With a point on each end, at about _STEP apart."""
    along = distance_along(points[:, :2])
    if along[-1] > LONGEST_ROAD:
        raise InputError(
            f"the road would be {along[-1] / 1000:,.0f} km long, and the limit is "
            f"{LONGEST_ROAD / 1000:.0f} km. Give it fewer points, or use the grid."
        )
    even = np.linspace(0, along[-1], int(along[-1] / _STEP) + 3)
    return route_on(interpolate_rows(even, along, points))


class Network:
    """Some roads, which keep each other's surface clear where they meet."""

    def __init__(self, roads: Sequence[LaidRoad]) -> None:
        from scipy.spatial import KDTree

        self.roads = roads
        self._trees = [KDTree(laid.route.points[:, :2]) for laid in roads]

    def clearance(self, points: Floats, apart_from: LaidRoad | None = None) -> Floats:
        """(n,): how far each point is from the nearest road's edge; negative on a road."""
        gaps = [
            np.asarray(tree.query(points[:, :2])[0]) - laid.road.width / 2
            for tree, laid in zip(self._trees, self.roads, strict=True)
            if laid is not apart_from
        ]
        least: Floats = np.min([np.full(len(points), np.inf), *gaps], axis=0)
        return least

    def drawings(self) -> list[Drawing]:
        """Short lengths of road in world axes, so that those out of view cost nothing."""
        return [drawing for laid in self.roads for drawing in self._chunks(laid)]

    def _clear_edges(self, laid: LaidRoad) -> dict[float, Bools]:
        """By the offset of each edge: at which points it is off all the roads."""
        road, route, half = laid.road, laid.route, laid.road.width / 2
        outer = _outer_edge(road)
        is_clear = {
            side: self.clearance(route.parallel(side)) > abs(side) - half - _OVERLAP
            for side in (-half, half, -outer, outer)
        }
        if road.curbs:  # A curb's back must be off the roads too.
            for side in (-half, half):
                back = route.parallel(side + np.sign(side) * _CURB_WIDTH)
                is_clear[side] &= self.clearance(back) > -_OVERLAP
        return is_clear

    def _chunks(self, laid: LaidRoad) -> list[Drawing]:
        road, route, half = laid.road, laid.route, laid.road.width / 2
        outer, is_clear = _outer_edge(road), self._clear_edges(laid)
        sides = (-half, half, -outer, outer) if road.sidewalk else (-half, half)
        changes = np.flatnonzero(np.any([np.diff(clear) for clear in is_clear.values()], axis=0))
        corners = worth_keeping(route.points, turn=_SPAN_TURN, longest=_LONGEST_SPAN)
        rows = np.unique(np.concatenate([corners, changes, changes + 1]))
        chunks = []
        for first in range(0, len(rows) - 1, _SPANS_IN_A_CHUNK):
            chunk = rows[first : first + _SPANS_IN_A_CHUNK + 1]
            shapes = [_ribbon(route, chunk, [(-half, 0), (half, 0)], Kind.PAINT, "road")]
            if road.sidewalk:
                shapes.append(
                    _ribbon(route, chunk, [(-outer, 0), (outer, 0)], Kind.PAINT, "sidewalk")
                )
            for side in sides:
                clear = is_clear[side][chunk]
                shapes.append(_edge(laid, chunk, side, clear[1:] & clear[:-1]))
            if road.markings:
                dashes = _dashes(route, *route.along[chunk[[0, -1]]])
                shapes += [d for d in dashes if self.clearance(d.points, laid).min() > 0]
            chunks.append(Drawing(road.name, tuple(shapes)))
        return chunks


def _outer_edge(road: Road) -> float:
    """The offset at which the sidewalk ends."""
    return road.width / 2 + (_CURB_WIDTH if road.curbs else 0.0) + road.sidewalk


def _edge(laid: LaidRoad, rows: Ints, side: float, spans: Bools) -> Shape:
    """A curb, or a plain line where the road or the sidewalk ends."""
    road, route = laid.road, laid.route
    if not (road.curbs and abs(side) == road.width / 2):
        return _ribbon(route, rows, [(side, 0)], Kind.STROKE, "verge", spans)
    back = side + np.sign(side) * _CURB_WIDTH
    profile = [(side, 0), (side, _CURB_HEIGHT), (back, _CURB_HEIGHT), (back, 0)]
    return _ribbon(route, rows, profile, Kind.SHEET, "curb", spans)


def _ribbon(
    route: Route,
    rows: Ints,
    profile: Sequence[tuple[float, float]],
    kind: Kind,
    material: str,
    spans: Bools | None = None,
) -> Shape:
    """A profile of (offset, height) pairs swept along the road, with a line along each."""
    rails = [route.parallel(side, rows) - up * Z for side, up in profile]
    count = len(rows)
    starts = np.arange(count - 1) if spans is None else np.flatnonzero(spans)
    corners = (count * np.arange(len(profile))[:, None] + starts)[..., None]
    faces = (corners[:-1] + np.array([0, 1, count + 1, count])).reshape(-1, 4)
    if np.ptp(route.z[rows]) > 0:  # On a hill, four corners do not lie in one plane.
        faces = np.vstack([faces[:, [0, 1, 2, 2]], faces[:, [0, 2, 3, 3]]])
    return Shape(
        kind,
        material,
        with_radius(np.vstack(rails)),
        faces=faces,
        edges=always_drawn((corners + np.array([0, 1])).reshape(-1, 2)),
    )


def _dashes(route: Route, start: float, end: float) -> list[Shape]:
    shapes = []
    for first in _DASH_PERIOD * np.arange(np.ceil(start / _DASH_PERIOD), end / _DASH_PERIOD):
        rows = np.searchsorted(route.along, np.linspace(first, first + _DASH, 4))
        if rows[-1] < len(route.along):
            profile = [(-_DASH_WIDTH / 2, 0.0), (_DASH_WIDTH / 2, 0.0)]
            paint = _ribbon(route, rows, profile, Kind.PAINT, "marking")
            outline = np.vstack([paint.edges, always_drawn(np.array([[0, 4], [3, 7]]))])
            shapes += [paint, Shape(Kind.STROKE, "marking", paint.points, edges=outline)]
    return shapes
