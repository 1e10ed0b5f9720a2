"""Polygons on the ground: paint, and the shadows of rods and faces."""

import math
from typing import Any

import numpy as np

from cinema.picture.kernels.compiling import Array, Record, inline, routine
from cinema.picture.kernels.frustum import SIDES, inside_by, project
from cinema.picture.kernels.records import BORDERS, NEAR, SHADOW_LAYER
from cinema.picture.kernels.vec import (
    Vec,
    clamp,
    cross,
    dot,
    minus,
    moved,
    norm,
    square_to,
    store,
    unit,
    vec,
)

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


@routine
def add_rod_shadow(
    view: Record,
    borders: Array,
    counts: Array,
    polygon: Array,
    ground: Plane,
    first: Array,
    second: Array,
) -> None:
    """The rod's outline as the sun sees it: an arc round each end."""
    sun = vec(view.sun)
    axis = minus(vec(second), vec(first))
    axis = moved(axis, sun, -dot(axis, sun))
    along = unit(axis) if norm(axis) > 1e-9 else square_to(sun)
    aside = cross(sun, along)
    half = math.acos(clamp((first[3] - second[3]) / max(norm(axis), 1e-9), -1.0, 1.0))
    pixels = max(first[3], second[3]) * view.focal / max(cast(view, ground, vec(first))[0], NEAR)
    steps = min(int(1.8 * math.sqrt(pixels)) + 1, _MOST_CAP_STEPS)
    count = 0
    for sphere, start, sweep in ((second, -half, 2 * half), (first, half, 2 * (math.pi - half))):
        x, y = math.cos(start), math.sin(start)
        cosine, sine = math.cos(sweep / steps), math.sin(sweep / steps)
        for _ in range(steps + 1):
            rim = moved(moved(vec(sphere), along, sphere[3] * x), aside, sphere[3] * y)
            store(polygon[0, count], cast(view, ground, rim))
            count += 1
            x, y = x * cosine - y * sine, x * sine + y * cosine
    add_polygon(view, borders, counts, polygon, count, np.int64(SHADOW_LAYER))
