"""Whole pictures: mixing two, stamping on one, and converting one for an encoder."""

import numpy as np

from cinema.compiled.jit import Array, inline, kernel
from cinema.compiled.lanes import LANES, Lanes, load, pair_sums, save
from cinema.picture.kernels.color import EVEN, Color, mix

i32 = np.int32
YUV_STEP = 2 * LANES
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
def _weighed(weights: tuple[int, int, int], even: Lanes, odd: Lanes) -> Lanes:
    """`even` has red and blue in its halves, and `odd` has green in its lower one."""
    of_red, of_green, of_blue = weights
    return (even & 0xFFFF) * of_red + (odd & 0xFFFF) * of_green + (even >> 16) * of_blue


@inline
def _save_luma(pixels: Array, at: int, luma: Array, to: int) -> tuple[Lanes, Lanes]:
    colors = load(pixels, at)
    even, odd = colors & EVEN, (colors >> 8) & EVEN
    save(luma, to, (_weighed(_LUMA, even, odd) + _LUMA_OFFSET) >> 16)
    return even, odd


@kernel
def to_yuv420(pixels: Array, luma: Array, blue: Array, red: Array) -> None:
    """Fill the three planes, at least YUV_STEP wide. Chroma is the mean of four pixels."""
    (rows, width), stride = luma.shape, pixels.shape[1]
    for row in range(0, rows, 2):
        for step in range(0, width, YUV_STEP):
            column = min(step, width - YUV_STEP)
            at, to = row * stride + column, row * width + column
            even_1, odd_1 = _save_luma(pixels, at, luma, to)
            even_2, odd_2 = _save_luma(pixels, at + LANES, luma, to + LANES)
            even_3, odd_3 = _save_luma(pixels, at + stride, luma, to + width)
            even_4, odd_4 = _save_luma(pixels, at + stride + LANES, luma, to + width + LANES)
            even = pair_sums(even_1 + even_3, even_2 + even_4)
            odd, to = pair_sums(odd_1 + odd_3, odd_2 + odd_4), (row // 2 * width + column) // 2
            save(blue, to, (_weighed(_BLUE, even, odd) + _CHROMA_OFFSET) >> 18)
            save(red, to, (_weighed(_RED, even, odd) + _CHROMA_OFFSET) >> 18)
