"""The sky, the ground, and the layers of paint and shadow on it.

A layer's polygons add their exact signed area to a buffer, and a running sum along each row gives
their coverage. Only the cells that a border crosses are summed; the rest are filled as runs.
"""

import math

import numpy as np

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.vec import Vec, clamp, smoothstep, vec
from cinema.picture.kernels.color import Color, blend, fog_at, mix
from cinema.picture.kernels.frustum import pixel_plane, strip_cosine
from cinema.picture.kernels.tiles import plane_at

CELL = 16
# The sky has its full color from this slope above the horizon.
_ZENITH = 0.22
# The ground keeps some of its color all the way out, so that there is a horizon.
_HORIZON_FOG = 0.55
# A horizon is level if it climbs by less than this many pixels across the picture.
_LEVEL_PIXELS = 0.2
# Less coverage than this rounds to no paint.
_BARE = 0.002
# These only keep divisors from zero.
_LEAST_DESCENT, _LEAST_RISE = 1e-12, 1e-9


@inline
def _ground_fog(view: Record, descent: float) -> float:
    """The fog where a ray meets the ground, if it descends by this much for each meter ahead."""
    return fog_at(view, view.altitude / max(descent, _LEAST_DESCENT))


@inline
def _even_run(view: Record, descent: Vec, width: int) -> int:
    """How many pixels of a row can share one color: all, in a flat picture with a level horizon."""
    _, per_u, per_v = descent
    is_level = abs(per_u) * width < _LEVEL_PIXELS * abs(per_v)
    return width if is_level and not view.is_strip else CELL // 2


@kernel
def paint_sky(view: Record, pixels: Array, sky: Color, ground: Color) -> None:
    descent = pixel_plane(view, vec(view.down))
    rows, width = pixels.shape
    run = _even_run(view, descent, width)
    for row in range(rows):
        for left in range(0, width, run):
            middle = left + run / 2
            slope = plane_at(descent, middle, row + 0.5) * strip_cosine(view, middle)
            if slope > 0.0:
                color = blend(ground, view.haze, _HORIZON_FOG * _ground_fog(view, slope))
            else:
                color = blend(view.haze, sky, smoothstep(-_ZENITH, _ZENITH, -slope) * 2.0 - 1.0)
            target = pixels[row, left : left + run]
            for index in range(len(target)):
                target[index] = color


@inline
def _add_span(areas: Array, crossed: Array, left: float, right: float, rise: float) -> None:
    """Within one row, a border that goes from `left` to `right` while it rises by `rise`."""
    first, last = int(left), int(right)
    slope = rise / (right - left) if last > first else 0.0
    for column in range(first, last + 1):
        low, high = max(left, float(column)), min(right, column + 1.0)
        rise_here = slope * (high - low) if last > first else rise
        beyond = (low + high) / 2 - column
        areas[column] += rise_here * (1.0 - beyond)
        areas[column + 1] += rise_here * beyond
    for cell in range(first // CELL, (last + 1) // CELL + 1):
        crossed[cell] = True


@routine
def _add_border(areas: Array, crossed: Array, border: Record) -> None:
    u0, v0, u1, v1, sign = border.u0, border.v0, border.u1, border.v1, 1.0
    if v1 < v0:
        u0, v0, u1, v1, sign = u1, v1, u0, v0, -1.0
    if v1 - v0 < _LEAST_RISE:
        return
    slope = (u1 - u0) / (v1 - v0)
    u = u0
    for row in range(int(v0), math.ceil(v1)):
        top, bottom = max(v0, float(row)), min(v1, row + 1.0)
        next_u = clamp(u0 + slope * (bottom - v0), min(u0, u1), max(u0, u1))
        _add_span(areas[row], crossed[row], min(u, next_u), max(u, next_u), sign * (bottom - top))
        u = next_u


@kernel
def paint_layer(
    view: Record, borders: Array, coat: Record, pixels: Array, areas: Array, crossed: Array
) -> None:
    """Paint the union of one layer's polygons. `areas` and `crossed` are left all zero."""
    layer, color, opacity = coat.layer, coat.color, coat.opacity
    top, bottom = len(areas), 0
    for border in borders:
        if border.layer == layer:
            _add_border(areas, crossed, border)
            top = min(top, int(min(border.v0, border.v1)))
            bottom = max(bottom, math.ceil(max(border.v0, border.v1)))
    descent = pixel_plane(view, vec(view.down))
    is_level = _even_run(view, descent, view.width) == view.width
    for row in range(top, bottom):
        cover, cell, cells = 0.0, 0, crossed.shape[1]
        while cell < cells:
            first, is_crossed = cell, crossed[row, cell]
            cell += 1
            while (
                not is_crossed
                and (is_level or cover < _BARE)
                and cell < cells
                and not crossed[row, cell]
            ):
                cell += 1
            if not is_crossed and cover < _BARE:
                continue
            middle = view.width / 2 if is_level else (first + 0.5) * CELL
            slope = plane_at(descent, middle, row + 0.5) * strip_cosine(view, middle)
            fog = _ground_fog(view, slope)
            strength = np.float32(256.0 * opacity * (1.0 - fog))
            target = pixels[row, first * CELL : cell * CELL]
            if not is_crossed:
                share = np.int32(strength * min(cover, 1.0) + 0.5)
                for index in range(len(target)):
                    target[index] = mix(target[index], color, share)
                continue
            crossed[row, first] = False
            area = areas[row, first * CELL :]
            for index in range(CELL):
                cover += area[index]
                area[index] = cover
            for index in range(len(target)):
                inside = min(max(area[index], np.float32(0.0)), np.float32(1.0))
                target[index] = mix(
                    target[index], color, np.int32(strength * inside + np.float32(0.5))
                )
            for index in range(CELL):
                area[index] = 0.0
