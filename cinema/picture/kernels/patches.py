"""A flat polygon on the picture, such as an overlay's card.

Its sides add their exact signed area to a buffer, and a running sum along each row gives its
coverage.
"""

import math

import numpy as np

from cinema.compiled.jit import Array, inline, kernel, routine
from cinema.compiled.vec import clamp
from cinema.picture.kernels.color import Color, mix

# It only keeps a divisor from zero.
_LEAST_RISE = 1e-9


@inline
def _add_span(areas: Array, left: float, right: float, rise: float) -> None:
    """Within one row, a side that goes from `left` to `right` while it rises by `rise`."""
    width, slope = len(areas) - 2.0, rise / max(right - left, _LEAST_RISE)
    if right <= 0.0 or left >= width:
        areas[0] += rise if right <= 0.0 else 0.0
        return
    if left < 0.0 or right > width:  # What is left of the picture covers its whole row.
        areas[0] += slope * max(-left, 0.0)
        left, right = max(left, 0.0), min(right, width)
        rise = slope * (right - left)
    first, last = int(left), int(right)
    for column in range(first, last + 1):
        low, high = max(left, float(column)), min(right, column + 1.0)
        rise_here = slope * (high - low) if last > first else rise
        beyond = (low + high) / 2 - column
        areas[column] += rise_here * (1.0 - beyond)
        areas[column + 1] += rise_here * beyond


@routine
def _add_side(areas: Array, start: Array, end: Array) -> None:
    u0, v0, u1, v1, sign = start[0], start[1], end[0], end[1], 1.0
    if v1 < v0:
        u0, v0, u1, v1, sign = u1, v1, u0, v0, -1.0
    if v1 - v0 < _LEAST_RISE:
        return
    slope, rows = (u1 - u0) / (v1 - v0), float(len(areas))
    for row in range(int(clamp(v0, 0.0, rows)), math.ceil(clamp(v1, 0.0, rows))):
        top, bottom = max(v0, float(row)), min(v1, row + 1.0)
        one, other = u0 + slope * (top - v0), u0 + slope * (bottom - v0)
        _add_span(areas[row], min(one, other), max(one, other), sign * (bottom - top))


@kernel
def paint_patch(
    corners: Array, color: Color, opacity: float, pixels: Array, corner: Array, areas: Array
) -> None:
    """Paint as much of it as lies in a box, whose top left `corner` is in the picture.

    `corners` are measured from there. `areas` is zero, as tall as the box and two pixels wider.
    """
    for index in range(len(corners)):
        _add_side(areas, corners[index - 1], corners[index])
    (left, top), width = corner, areas.shape[1] - 2
    strength = np.float32(256.0 * opacity)
    for row in range(len(areas)):
        cover, area, target = np.float32(0.0), areas[row], pixels[top + row, left : left + width]
        for index in range(width):
            cover += area[index]
            area[index] = cover
        for index in range(len(target)):
            share = np.int32(strength * min(abs(area[index]), np.float32(1.0)) + np.float32(0.5))
            target[index] = mix(target[index], color, share)
