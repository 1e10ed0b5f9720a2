"""Polygons on the ground: paint, and the shadows of rods and faces."""

import math
from typing import Any, NamedTuple

import numpy as np

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.vec import (
    Vec,
    clamp,
    cross,
    dot,
    minus,
    moved,
    norm,
    scaled,
    square_to,
    store,
    unit,
    vec,
)
from cinema.picture.kernels.frustum import SIDES, inside_by, project
from cinema.picture.kernels.records import NEAR, SHADOW_LAYER

# Half a round shadow has this many sides for the root of its radius in pixels, up to a limit.
_CAP_STEPS_PER_ROOT, _MOST_CAP_STEPS = 2.2, 24
# A hull's shadow has these sides more than its largest sphere's, so that no corner is missed.
_EXTRA_HULL_STEPS = 8
# A rod that is shorter than this across the sun's rays has no direction there.
_END_ON = 1e-9
# Two rods run on smoothly if the cosine of the bend between them is above this: about 22 degrees.
_SMOOTH_COSINE = 0.93


class GroundPlane(NamedTuple):
    """normal . p = offset, in camera axes."""

    normal: Vec
    offset: float


class BorderWriter(NamedTuple):
    """The list of borders, and the polygon whose sides go into it next."""

    rows: Array
    counts: Record
    polygon: Record


@routine
def _clip(view: Record, polygon: Record, count: int, side: int) -> int:
    """Cut a polygon to one side of the field (Sutherland and Hodgman), and count its corners."""
    corners, clipped = polygon.corners, polygon.clipped
    new_count, is_cut = 0, False
    last = vec(corners[count - 1])
    last_inside = inside_by(view, side, 0.0, last)
    for index in range(count):
        point = vec(corners[index])
        inside = inside_by(view, side, 0.0, point)
        if (inside < 0.0) != (last_inside < 0.0):
            crossing = moved(last, minus(point, last), last_inside / (last_inside - inside))
            store(clipped[new_count], crossing)
            new_count += 1
            is_cut = True
        if inside >= 0.0:
            store(clipped[new_count], point)
            new_count += 1
        last, last_inside = point, inside
    if is_cut:
        for index in range(new_count):
            store(corners[index], vec(clipped[index]))
    return new_count


@routine
def add_polygon(view: Record, borders: BorderWriter, count: int, layer: Any) -> None:
    """Add the polygon's first `count` corners, clipped, projected and turned one way."""
    polygon = borders.polygon
    for side in range(SIDES):
        count = _clip(view, polygon, count, side)
        if count < 3:
            return
    for index in range(count):
        u, v = project(view, vec(polygon.corners[index]))
        polygon.u[index] = clamp(u, 0.0, float(view.width))
        polygon.v[index] = clamp(v, 0.0, float(view.height))
    area = 0.0
    for index in range(count):
        last = index - 1 if index else count - 1
        area += (polygon.u[last] + polygon.u[index]) * (polygon.v[index] - polygon.v[last])
    for index in range(count):
        last = index - 1 if index else count - 1
        start, end = (index, last) if area > 0.0 else (last, index)
        border = borders.rows[min(borders.counts.borders, len(borders.rows) - 1)]
        borders.counts.borders += 1
        border.u0, border.v0 = polygon.u[start], polygon.v[start]
        border.u1, border.v1 = polygon.u[end], polygon.v[end]
        border.layer = layer


@inline
def cast(view: Record, ground: GroundPlane, point: Vec) -> Vec:
    sun = vec(view.sun)
    return moved(point, sun, (ground.offset - dot(ground.normal, point)) / dot(ground.normal, sun))


@inline
def _shadow_steps(view: Record, ground: GroundPlane, sphere: Record) -> int:
    """The sides of half a sphere's shadow."""
    pixels = sphere.radius * view.focal / max(cast(view, ground, vec(sphere.center))[0], NEAR)
    return min(int(_CAP_STEPS_PER_ROOT * math.sqrt(pixels)) + 2, _MOST_CAP_STEPS)


@routine
def add_hull_shadow(
    view: Record, borders: BorderWriter, ground: GroundPlane, points: Array
) -> None:
    """One polygon, through the points that reach farthest each way across the sun's rays."""
    first = square_to(vec(view.sun))
    second, steps = cross(vec(view.sun), first), 0
    for point in points:
        steps = max(steps, 2 * _shadow_steps(view, ground, point))
    steps = min(steps + _EXTRA_HULL_STEPS, 2 * _MOST_CAP_STEPS)
    for step in range(steps):
        angle = 2 * math.pi * step / steps
        way = moved(scaled(first, math.cos(angle)), second, math.sin(angle))
        farthest, reach = 0, -math.inf
        for index in range(len(points)):
            extent = dot(vec(points[index].center), way) + points[index].radius
            if extent > reach:
                farthest, reach = index, extent
        rim = moved(vec(points[farthest].center), way, points[farthest].radius)
        store(borders.polygon.corners[step], cast(view, ground, rim))
    add_polygon(view, borders, steps, np.int64(SHADOW_LAYER))


@inline
def _across_sun(view: Record, points: Array, rod: Record) -> Vec:
    sun, axis = vec(view.sun), minus(vec(points[rod.end].center), vec(points[rod.start].center))
    axis = moved(axis, sun, -dot(axis, sun))
    return unit(axis) if norm(axis) > _END_ON else square_to(sun)


@routine
def add_tube_shadow(
    view: Record, borders: BorderWriter, ground: GroundPlane, points: Array, rods: Array
) -> None:
    """A polygon for each rod. Where the next runs on smoothly, the two share a straight edge.

    Round ends there would overlap, and coverage that is added twice has a jagged edge.
    """
    for index in range(len(rods)):
        rod = rods[index]
        along, count = _across_sun(view, points, rod), 0
        for end in range(2):
            joint, sign = rod.end if end else rod.start, 2.0 * end - 1.0
            sphere, neighbor = points[joint], rods[(index + 2 * end - 1) % len(rods)]
            is_joined = joint == (neighbor.start if end else neighbor.end)
            onward = _across_sun(view, points, neighbor)
            is_smooth = is_joined and dot(along, onward) > _SMOOTH_COSINE
            outward = scaled(unit(moved(along, onward, 1.0)) if is_smooth else along, sign)
            aside = cross(vec(view.sun), outward)
            steps = 1 if is_smooth else _shadow_steps(view, ground, sphere)
            for step in range(steps + 1):
                angle = math.pi * step / steps
                way = moved(scaled(aside, -math.cos(angle)), outward, math.sin(angle))
                rim = moved(vec(sphere.center), way, sphere.radius)
                store(borders.polygon.corners[count], cast(view, ground, rim))
                count += 1
        add_polygon(view, borders, count, np.int64(SHADOW_LAYER))
