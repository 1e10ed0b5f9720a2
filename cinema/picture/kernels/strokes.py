"""Antialiased strokes with round ends, at subpixel positions."""

import math

import numpy as np

from cinema.picture.kernels.color import mix
from cinema.picture.kernels.compiling import Array, Record, kernel, routine
from cinema.picture.kernels.vec import clamp


@routine
def _draw(stroke: Record, pixels: Array, inked: Array, halo: float, strength: float) -> None:
    u0, v0 = stroke.u[0] - 0.5, stroke.v[0] - 0.5
    du, dv = stroke.u[1] - stroke.u[0], stroke.v[1] - stroke.v[0]
    width, widening = stroke.width[0], stroke.width[1] - stroke.width[0]
    ink, inking = stroke.opacity[0] * strength, (stroke.opacity[1] - stroke.opacity[0]) * strength
    color = stroke.color
    reach = max(width, width + widening) * (0.5 + halo) + 0.5
    length_squared = max(du * du + dv * dv, 1e-12)
    rows, columns = pixels.shape
    leftmost = max(min(u0, u0 + du) - reach, 0.0)
    rightmost = min(max(u0, u0 + du) + reach, columns - 1.0)
    slope = du / dv if abs(dv) > 1e-3 else 0.0
    spread = reach * math.sqrt(length_squared) / abs(dv) if abs(dv) > 1e-3 else 1e9
    top = math.ceil(clamp(min(v0, v0 + dv) - reach, 0.0, float(rows)))
    bottom = math.floor(clamp(max(v0, v0 + dv) + reach, -1.0, rows - 1.0))
    for row in range(top, bottom + 1):
        y = row - v0
        middle = u0 + slope * y
        left, right = max(middle - spread, leftmost), min(middle + spread, rightmost)
        for column in range(math.ceil(left), math.floor(right) + 1):
            x = column - u0
            share = clamp((x * du + y * dv) / length_squared, 0.0, 1.0)
            distance = math.sqrt((x - share * du) ** 2 + (y - share * dv) ** 2)
            here = width + share * widening
            if halo > 0.0:
                cover = max(1.0 - distance / (here * (0.5 + halo) + 0.5), 0.0) ** 3 * min(here, 1.0)
            else:
                cover = min(here / 2 + 0.5 - distance, here, 1.0)
            level = np.int32(255.0 * cover * (ink + share * inking) + 0.5)
            before = inked[row, column]
            if level > before:
                inked[row, column] = level
                more = np.int32(256.0 * (level - before) / (255 - before) + 0.5)
                pixels[row, column] = mix(pixels[row, column], color, more)


@kernel
def draw_strokes(strokes: Array, pixels: Array, inked: Array, halo: float, strength: float) -> None:
    """Draw the strokes, or with `halo` a glow that reaches that many widths beyond each.

    `inked` remembers the most ink that each pixel has had, and a stroke adds only what exceeds it.
    So joints are no darker than the rest of a line, and a crowd of faint lines stays faint.
    """
    for stroke in strokes:
        _draw(stroke, pixels, inked, halo, strength)
