"""Pictures made from other pictures: a cylinder's from flat strips, and an anaglyph from a pair.

They are compiled only when a film needs them.
"""

import numpy as np

from cinema.compiled.jit import Array, inline, kernel
from cinema.picture.kernels.color import mix, u32

i32 = np.int32
# Dubois's least-squares fit for red and cyan glasses, in 65536ths: what the red, green and blue of
# the left eye and then of the right add to a channel. Each row sums to one, so gray stays gray.
_RED = (29891, 32800, 11559, -2849, -5763, -102)
_GREEN = (-2627, -2479, -1033, 24804, 48080, -1209)
_BLUE = (-997, -1350, -358, -4729, -7403, 80373)


@kernel
def bend_strip(strip: Array, columns: Array, pixels: Array, left: int) -> None:
    """Fill the columns from `left` on with bilinear samples of a strip.

    `columns` are STRIP_COLUMN records. No sample is in the last row or column.
    """
    for row in range(len(pixels)):
        target = pixels[row, left:]
        for index in range(len(columns)):
            column = columns[index]
            across, down = column.u, column.first_v + row * column.v_step
            x, y = np.uint64(across >> 16), np.uint64(down >> 16)
            after, below = x + np.uint64(1), y + np.uint64(1)
            a, b, c, d = strip[y, x], strip[y, after], strip[below, x], strip[below, after]
            if (a ^ b) | (c ^ d):
                a, c = mix(a, b, (across >> 8) & 255), mix(c, d, (across >> 8) & 255)
            target[index] = mix(a, c, (down >> 8) & 255)


@inline
def _channel(weights: Array, left: Array, right: Array) -> Array:
    total = i32(1 << 15)
    for index in range(3):
        total = i32(total + i32(weights[index] * i32((left >> 8 * index) & 255)))
        total = i32(total + i32(weights[index + 3] * i32((right >> 8 * index) & 255)))
    return min(max(i32(total >> 16), i32(0)), i32(255))


@kernel
def mix_anaglyph(left: Array, right: Array) -> None:
    """Turn `left` into the anaglyph of two opaque pictures."""
    for row in range(len(left)):
        target, other = left[row], right[row]
        for index in range(len(target)):
            one, two = target[index], other[index]
            red, green = _channel(_RED, one, two), _channel(_GREEN, one, two)
            target[index] = u32(red | green << 8 | _channel(_BLUE, one, two) << 16 | 255 << 24)
