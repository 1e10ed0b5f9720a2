"""Antialiased strokes with round ends, at subpixel positions."""

import math
from typing import Any, NamedTuple

import numpy as np

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.vec import clamp
from cinema.picture.kernels.color import Color, mix
from cinema.picture.kernels.records import END, START

_LANES = 8
f32 = np.float32
_ZERO, _HALF, _ONE, _FULL = f32(0.0), f32(0.5), f32(1.0), f32(255.0)
# A stroke that rises by fewer pixels than this is level, and fills its rows from end to end.
_LEVEL, _WHOLE_ROW = 1e-3, 1e9
# It keeps a stroke that is only a dot from dividing by zero.
_LEAST_SQUARE = 1e-12


class _Brush(NamedTuple):
    """A stroke in single precision: its values at the start, and their changes to the end."""

    du: Any
    dv: Any
    per_length_squared: Any
    width: Any
    widening: Any
    ink: Any
    darkening: Any
    halo: Any


@inline
def _draw_row(pixels: Array, inked: Array, x0: Any, y: Any, brush: _Brush, color: Color) -> None:
    """Some pixels of one row, the first of which is at (x0, y) from the stroke's start."""
    du, dv, halo = brush.du, brush.dv, brush.halo
    for index in range(len(pixels)):
        x = x0 + f32(index)
        share = min(max((x * du + y * dv) * brush.per_length_squared, _ZERO), _ONE)
        x, aside = x - share * du, y - share * dv
        distance, width = math.sqrt(x * x + aside * aside), brush.width + share * brush.widening
        if halo > _ZERO:
            falloff = max(_ONE - distance / (width * (_HALF + halo) + _HALF), _ZERO)
            cover = falloff * falloff * falloff * min(width, _ONE)
        else:
            cover = min(width * _HALF + _HALF - distance, width, _ONE)
        before = f32(inked[index])
        level = max(cover * (brush.ink + share * brush.darkening), before)
        more = f32(256.0) * (level - before) / max(_FULL - before, _ONE)
        inked[index] = np.int32(level + _HALF)
        pixels[index] = mix(pixels[index], color, np.int32(more + _HALF))


@routine
def _draw(stroke: Record, pixels: Array, inked: Array, halo: float, strength: float) -> None:
    u0, v0 = stroke.u[START] - 0.5, stroke.v[START] - 0.5
    du, dv = stroke.u[END] - stroke.u[START], stroke.v[END] - stroke.v[START]
    length_squared = max(du * du + dv * dv, _LEAST_SQUARE)
    first, last = 255.0 * strength * stroke.opacity[START], 255.0 * strength * stroke.opacity[END]
    brush = _Brush(
        du=f32(du),
        dv=f32(dv),
        per_length_squared=f32(1.0 / length_squared),
        width=f32(stroke.width[START]),
        widening=f32(stroke.width[END] - stroke.width[START]),
        ink=f32(first),
        darkening=f32(last - first),
        halo=f32(halo),
    )
    reach = max(stroke.width[START], stroke.width[END]) * (0.5 + halo) + 0.5
    rows, columns = pixels.shape
    leftmost = max(min(u0, u0 + du) - reach, 0.0)
    rightmost = min(max(u0, u0 + du) + reach, columns - 1.0)
    slope = du / dv if abs(dv) > _LEVEL else 0.0
    spread = reach * math.sqrt(length_squared) / abs(dv) if abs(dv) > _LEVEL else _WHOLE_ROW
    top = math.ceil(clamp(min(v0, v0 + dv) - reach, 0.0, float(rows)))
    bottom = math.floor(clamp(max(v0, v0 + dv) + reach, -1.0, rows - 1.0))
    for row in range(top, bottom + 1):
        middle = u0 + slope * (row - v0)
        left = math.ceil(max(middle - spread, leftmost))
        count = math.floor(min(middle + spread, rightmost)) + 1 - left
        if count > 0:
            # A whole vector of pixels costs no more than one; those off the stroke do not change.
            end = left + (count + _LANES - 1) // _LANES * _LANES
            x, y = f32(left - u0), f32(row - v0)
            _draw_row(pixels[row, left:end], inked[row, left:end], x, y, brush, stroke.color)


@kernel
def draw_strokes(strokes: Array, pixels: Array, inked: Array, halo: float, strength: float) -> None:
    """Draw the strokes, or with `halo` a glow that reaches that many widths beyond each.

    `inked` remembers the most ink that each pixel has had, and a stroke adds only what exceeds it.
    So joints are no darker than the rest of a line, and a crowd of faint lines stays faint.
    """
    for stroke in strokes:
        _draw(stroke, pixels, inked, halo, strength)
