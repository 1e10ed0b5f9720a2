"""Where the panes of a split screen, an inset or the cells of a contact sheet lie."""

import math

from cinema.film.script.form import Inset
from cinema.picture.frame import Rect


def cells(count: int, columns: int, width: int, height: int, gap: int) -> list[Rect]:
    """`count` boxes of one size in reading order, with `gap` pixels between them."""
    rows = math.ceil(count / columns)
    across, down = (width + gap) / columns, (height + gap) / rows
    size = max(1, int(across) - gap), max(1, int(down) - gap)
    return [
        Rect(
            min(round(n % columns * across), width - size[0]),
            min(round(n // columns * down), height - size[1]),
            *size,
        )
        for n in range(count)
    ]


def best_columns(count: int, width: int, height: int, aspect: float) -> int:
    """The number of columns in which a picture of this height over width comes out largest."""
    return max(
        range(1, count + 1),
        key=lambda columns: min(width / columns, height / math.ceil(count / columns) / aspect),
    )


def inset_box(inset: Inset, width: int, height: int, margin: int) -> Rect:
    size = max(1, round(width * inset.size)), max(1, round(height * inset.size))
    left = margin if inset.corner.endswith("left") else width - size[0] - margin
    top = margin if inset.corner.startswith("top") else height - size[1] - margin
    return Rect(max(left, 0), max(top, 0), *size)
