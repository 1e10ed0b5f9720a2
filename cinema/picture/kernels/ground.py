"""Polygons on the ground: paint, and the shadows of rods and faces."""

import math
from typing import Any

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
from cinema.picture.kernels.records import BORDERS, NEAR, SHADOW_LAYER

MOST_CORNERS = 64
_MOST_CAP_STEPS = 24

Plane = tuple[Vec, float]
"""n and d in n . p = d."""


@routine
def _clip(view: Record, polygon: Array, count: int, side: int) -> int:
    """Cut polygon[0] to one side of the field (Sutherland and Hodgman), by way of polygon[1]."""
    kept, is_cut = 0, False
    last = vec(polygon[0, count - 1])
    last_inside = inside_by(view, side, 0.0, last)
    for index in range(count):
        point = vec(polygon[0, index])
        inside = inside_by(view, side, 0.0, point)
        if (inside < 0.0) != (last_inside < 0.0):
            crossing = moved(last, minus(point, last), last_inside / (last_inside - inside))
            store(polygon[1, kept], crossing)
            kept += 1
            is_cut = True
        if inside >= 0.0:
            store(polygon[1, kept], point)
            kept += 1
        last, last_inside = point, inside
    for index in range(kept if is_cut else 0):
        store(polygon[0, index], vec(polygon[1, index]))
    return kept


@routine
def add_polygon(
    view: Record, borders: Array, counts: Array, polygon: Array, count: int, layer: Any
) -> None:
    """Add the first `count` corners of polygon[0], clipped, projected and turned one way."""
    for side in range(SIDES):
        count = _clip(view, polygon, count, side)
        if count < 3:
            return
    flat = polygon[1]
    for index in range(count):
        u, v = project(view, vec(polygon[0, index]))
        flat[index, 0] = clamp(u, 0.0, float(view.width))
        flat[index, 1] = clamp(v, 0.0, float(view.height))
    area = 0.0
    for index in range(count):
        last = index - 1 if index else count - 1
        area += (flat[last, 0] + flat[index, 0]) * (flat[index, 1] - flat[last, 1])
    for index in range(count):
        last = index - 1 if index else count - 1
        start, end = (index, last) if area > 0.0 else (last, index)
        border = borders[min(counts[BORDERS], len(borders) - 1)]
        counts[BORDERS] += 1
        border.u0, border.v0 = flat[start, 0], flat[start, 1]
        border.u1, border.v1 = flat[end, 0], flat[end, 1]
        border.layer = layer


@inline
def cast(view: Record, ground: Plane, point: Vec) -> Vec:
    sun = vec(view.sun)
    return moved(point, sun, (ground[1] - dot(ground[0], point)) / dot(ground[0], sun))


@inline
def _shadow_steps(view: Record, ground: Plane, sphere: Array) -> int:
    """The sides of half a sphere's shadow."""
    pixels = sphere[3] * view.focal / max(cast(view, ground, vec(sphere))[0], NEAR)
    return min(int(2.2 * math.sqrt(pixels)) + 2, _MOST_CAP_STEPS)


@routine
def add_hull_shadow(
    view: Record, borders: Array, counts: Array, polygon: Array, ground: Plane, points: Array
) -> None:
    """One polygon, through the points that reach farthest each way across the sun's rays."""
    first = square_to(vec(view.sun))
    second, steps = cross(vec(view.sun), first), 0
    for point in points:
        steps = max(steps, 2 * _shadow_steps(view, ground, point))
    steps = min(steps + 8, 2 * _MOST_CAP_STEPS)
    for step in range(steps):
        angle = 2 * math.pi * step / steps
        way = moved(scaled(first, math.cos(angle)), second, math.sin(angle))
        farthest, reach = 0, -math.inf
        for index in range(len(points)):
            if dot(vec(points[index]), way) + points[index, 3] > reach:
                farthest, reach = index, dot(vec(points[index]), way) + points[index, 3]
        rim = moved(vec(points[farthest]), way, points[farthest, 3])
        store(polygon[0, step], cast(view, ground, rim))
    add_polygon(view, borders, counts, polygon, steps, np.int64(SHADOW_LAYER))


@inline
def _across_sun(view: Record, points: Array, rod: Array) -> Vec:
    sun, axis = vec(view.sun), minus(vec(points[rod[1]]), vec(points[rod[0]]))
    axis = moved(axis, sun, -dot(axis, sun))
    return unit(axis) if norm(axis) > 1e-9 else square_to(sun)


@routine
def add_tube_shadow(
    view: Record,
    borders: Array,
    counts: Array,
    polygon: Array,
    ground: Plane,
    points: Array,
    rods: Array,
) -> None:
    """A polygon for each rod. Where the next runs on smoothly, the two share a straight edge.

    Round ends there would overlap, and coverage that is added twice has a jagged edge.
    """
    for index in range(len(rods)):
        along, count = _across_sun(view, points, rods[index]), 0
        for end in range(2):
            sphere, sign = points[rods[index, end]], 2.0 * end - 1.0
            neighbor = rods[(index + 2 * end - 1) % len(rods)]
            onward = _across_sun(view, points, neighbor)
            is_smooth = neighbor[1 - end] == rods[index, end] and dot(along, onward) > 0.93
            outward = scaled(unit(moved(along, onward, 1.0)) if is_smooth else along, sign)
            aside = cross(vec(view.sun), outward)
            steps = 1 if is_smooth else _shadow_steps(view, ground, sphere)
            for step in range(steps + 1):
                angle = math.pi * step / steps
                way = moved(scaled(aside, -math.cos(angle)), outward, math.sin(angle))
                store(polygon[0, count], cast(view, ground, moved(vec(sphere), way, sphere[3])))
                count += 1
        add_polygon(view, borders, counts, polygon, count, np.int64(SHADOW_LAYER))
