"""The center line of a rider's path, a group's course or a road."""

from typing import NamedTuple

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.geometry.paths import distance_along, interpolate_rows
from cinema.geometry.signal import Signal
from cinema.geometry.vectors import vector

# A heading and a curvature need a few points, however short the route is.
_FEWEST_STEPS = 3
# A place past the end is held this share of a step before it, so that it has a row after it.
_SHORT_OF_THE_END = 0.001


class Route(NamedTuple):
    """Points that are evenly spaced as seen from above. As a tuple, it can go into a kernel."""

    points: Floats
    """(n, 3)"""
    along: Floats
    """(n,): the level distance from the first point."""
    heading: Floats
    """(n,): unwrapped, and growing to the right, as yaw does."""
    curvature: Floats
    """(n,): positive in a bend to the right."""
    step: float
    """The spacing of the points."""

    @property
    def z(self) -> Floats:
        return self.points[:, 2]

    def at(self, values: Floats, along: Floats) -> Floats:
        """(n,) values, one for each point, at any distances along. They are held past the ends."""
        place = np.clip(along / self.step, 0, len(values) - 1 - _SHORT_OF_THE_END)
        row = place.astype(int)
        between: Floats = values[row] + (place - row) * (values[row + 1] - values[row])
        return between

    def beside(self, along: Floats, offset: Floats) -> Floats:
        """(..., 3): the places at these distances along, and these offsets to the right."""
        x, y, z, heading = (self.at(values, along) for values in (*self.points.T, self.heading))
        return vector(x - offset * np.sin(heading), y + offset * np.cos(heading), z)

    def parallel(self, offset: float, rows: Ints | slice = slice(None)) -> Floats:
        """(rows, 3): its points, each moved `offset` meters to the right."""
        heading = self.heading[rows]
        return self.points[rows] + offset * vector(-np.sin(heading), np.cos(heading), 0.0)


def route_on(points: Floats) -> Route:
    """The route on (n, 3) points that are evenly spaced already."""
    along, heading = distance_along(points[:, :2]), _headings(points)
    step = float(along[-1]) / (len(along) - 1)
    return Route(points, along, heading, np.gradient(heading, step), step)


def route_through(polyline: Floats, step: float) -> Route:
    """The route with a point every `step` meters of a fine (n, 3) polyline."""
    knots = distance_along(polyline[:, :2])
    along = np.arange(0, max(knots[-1], _FEWEST_STEPS * step) + step / 2, step)
    heading = np.interp(along, knots, _headings(polyline))
    points = interpolate_rows(along, knots, polyline)
    return Route(points, along, heading, np.gradient(heading, step), step)


def smoothed_line(way: Signal, meters: float, height_meters: float | None = None) -> Floats:
    """(n, 3): the points of a way, given against distance, with its corners rounded over `meters`.

    A steady bend keeps its radius. The heights change only if `height_meters` is given.
    """
    points = way.smoothed(meters, keep_curves=True).at(way.time)
    if height_meters is None:
        points[:, 2] = way.values[:, 2]
    else:
        points[:, 2] = way.smoothed(height_meters, keep_curves=True).at(way.time)[:, 2]
    return points


def _headings(points: Floats) -> Floats:
    x_step, y_step, _ = np.gradient(points, axis=0).T
    headings: Floats = np.unwrap(np.arctan2(y_step, x_step))
    return headings
