"""Antialiased strokes with round ends, at subpixel positions."""

import math
from typing import Any, NamedTuple

import numpy as np

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.lanes import (
    LANES,
    Lanes,
    as_floats,
    bits,
    least,
    load,
    load_block,
    most,
    root,
    save,
    save_block,
    whole,
)
from cinema.compiled.vec import clamp
from cinema.picture.kernels.color import mix_lanes, saturated
from cinema.picture.kernels.records import BLOCK, END, START

f32 = np.float32
_ROWS, _COLUMNS = (places.astype(f32) for places in np.divmod(np.arange(LANES), BLOCK))
_FULL = 255.0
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
def _ink_at(brush: _Brush, x: Lanes, y: Lanes) -> Lanes:
    """The ink on pixels at these places from the stroke's start."""
    share = saturated((x * brush.du + y * brush.dv) * brush.per_length_squared)
    x, y = x - share * brush.du, y - share * brush.dv
    distance, width = root(x * x + y * y), brush.width + share * brush.widening
    if brush.halo > 0.0:
        falloff = most(1.0 - distance / (width * (0.5 + brush.halo) + 0.5), 0.0)
        cover = falloff * falloff * falloff * least(width, 1.0)
    else:
        cover = least(width * 0.5 + 0.5 - distance, least(width, 1.0))
    return cover * (brush.ink + share * brush.darkening)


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
    spread += abs(slope) * (BLOCK - 1) / 2
    for row in range(top - top % BLOCK, bottom + 1, BLOCK):
        middle, y = u0 + slope * (row + (BLOCK - 1) / 2 - v0), load(_ROWS, 0) + (row - v0)
        left = math.ceil(clamp(middle - spread, leftmost, float(columns)))
        right = math.floor(clamp(middle + spread, -1.0, rightmost))
        for column in range(left - left % BLOCK, right + 1, BLOCK):
            ink = _ink_at(brush, load(_COLUMNS, 0) + (column - u0), y)
            if bits(ink > 0.5):
                corner, block = row * columns + column, row * columns + column * BLOCK
                before = as_floats(load(inked, block))
                level = most(ink, before)
                save(inked, block, whole(level + 0.5))
                more = (level - before) / most(_FULL - before, 1.0)
                under = load_block(pixels, corner, columns)
                save_block(pixels, corner, columns, mix_lanes(under, stroke.color, more))


@kernel
def draw_strokes(strokes: Array, pixels: Array, inked: Array, halo: float, strength: float) -> None:
    """Draw the strokes, or with `halo` a glow that reaches that many widths beyond each.

    `inked` remembers the most ink that each pixel has had, block by block, and a stroke adds only
    what exceeds it. So joints are no darker than the rest of a line, and a crowd of faint lines
    stays faint.
    """
    for stroke in strokes:
        _draw(stroke, pixels, inked, halo, strength)
