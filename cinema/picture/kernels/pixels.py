"""Whole pictures: mixing two, stamping on one, and converting one for an encoder."""

import numpy as np

from cinema.compiled.jit import Array, inline, kernel
from cinema.picture.kernels.color import Color, mix

i32 = np.int32
# BT.709 at video levels, in 65536ths.
_LUMA = (11966, 40254, 4064)
_BLUE = (-6596, -22188, 28784)
_RED = (28784, -26145, -2639)
# Black at 16 and gray at 128, each with a half for rounding. Chroma is a sum of four pixels.
_LUMA_OFFSET, _CHROMA_OFFSET = 33 << 15, 257 << 17


@kernel
def mix_pictures(under: Array, over: Array, share: int) -> None:
    """Move `under` toward `over` by `share` 256ths."""
    for row in range(len(under)):
        target, source = under[row], over[row]
        for index in range(len(target)):
            target[index] = mix(target[index], source[index], share)


@kernel
def stamp(pixels: Array, mask: Array, left: int, top: int, color: Color, opacity: float) -> None:
    """Paint a color through a mask of coverage, as much of it as lies on the picture."""
    for row in range(max(0, -top), min(mask.shape[0], pixels.shape[0] - top)):
        for column in range(max(0, -left), min(mask.shape[1], pixels.shape[1] - left)):
            share = i32(mask[row, column] * opacity * (256 / 255) + 0.5)
            pixels[top + row, left + column] = mix(pixels[top + row, left + column], color, share)


@inline
def _channels(color: Array) -> tuple[Array, Array, Array]:
    return i32(color & 255), i32((color >> 8) & 255), i32((color >> 16) & 255)


@inline
def _weighed(weights: tuple[int, int, int], red: Array, green: Array, blue: Array) -> Array:
    of_red, of_green, of_blue = weights
    return i32(i32(of_red * red) + i32(of_green * green) + i32(of_blue * blue))


@kernel
def to_yuv420(pixels: Array, luma: Array, blue: Array, red: Array) -> None:
    """Fill the three planes. Each chroma sample is the mean of four pixels."""
    for row in range(len(luma)):
        source, target = pixels[row], luma[row]
        for index in range(len(target)):
            r, g, b = _channels(source[index])
            target[index] = i32(_weighed(_LUMA, r, g, b) + _LUMA_OFFSET) >> 16
        if row % 2:
            above, blues, reds = pixels[row - 1], blue[row // 2], red[row // 2]
            for index in range(len(blues)):
                r0, g0, b0 = _channels(above[2 * index])
                r1, g1, b1 = _channels(above[2 * index + 1])
                r2, g2, b2 = _channels(source[2 * index])
                r3, g3, b3 = _channels(source[2 * index + 1])
                r, g, b = i32(r0 + r1 + r2 + r3), i32(g0 + g1 + g2 + g3), i32(b0 + b1 + b2 + b3)
                blues[index] = i32(_weighed(_BLUE, r, g, b) + _CHROMA_OFFSET) >> 18
                reds[index] = i32(_weighed(_RED, r, g, b) + _CHROMA_OFFSET) >> 18
