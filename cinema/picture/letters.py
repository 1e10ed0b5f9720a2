"""Text as pixels, in Roboto, which has accents, Greek and Cyrillic."""

import threading
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from cinema.arrays import Bytes

FONT_FAMILY = "Roboto"
# Small text is drawn larger and reduced, so that it sits between pixels and hinting cannot move it.
SUBPIXELS = 4
# From this size in pixels, neither would be seen.
_LARGE_SIZE = 100
_MEASURING_SIZE = 512
# A FreeType face must not be used by two threads at once.
_FREETYPE = threading.Lock()


@cache
def font_file(bold: bool) -> Path:
    package = find_spec("font_roboto")
    assert package is not None
    assert package.origin is not None
    return Path(package.origin).parent / "files" / f"Roboto-{'Bold' if bold else 'Regular'}.ttf"


@lru_cache(maxsize=64)
def _font(size: float, bold: bool) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(font_file(bold), size, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=4096)
def text_width(text: str, size: float, bold: bool = False) -> float:
    with _FREETYPE:
        return _font(_MEASURING_SIZE, bold).getlength(text) * size / _MEASURING_SIZE


def missing_letters(text: str) -> str:
    """The characters of `text` that the font cannot draw."""
    with _FREETYPE:
        font = _font(24, False)
        blank = bytes(font.getmask("\U0010fffd"))
        unusual = {letter for letter in text if not letter.isascii() and not letter.isspace()}
        return "".join(sorted(c for c in unusual if bytes(font.getmask(c)) == blank))


@lru_cache(maxsize=256)
def text_mask(text: str, size: float, bold: bool, phase: tuple[int, int]) -> tuple[Bytes, int, int]:
    """Coverage, and its top left corner from the pixel in which the baseline starts.

    `phase` is where in that pixel it starts, in SUBPIXELS.
    """
    factor = SUBPIXELS if size < _LARGE_SIZE else 1
    with _FREETYPE:
        font = _font(max(size * factor, 1.0), bold)
        left, top, right, bottom = (int(edge // factor) for edge in font.getbbox(text, anchor="ls"))
        mask = Image.new("L", ((right - left + 3) * factor, (bottom - top + 3) * factor))
        x, y = (
            at * factor / SUBPIXELS - edge * factor
            for at, edge in zip(phase, (left, top), strict=True)
        )
        ImageDraw.Draw(mask).text((x, y), text, fill=255, font=font, anchor="ls")
    return np.array(mask.reduce(factor)), left, top
