"""How large a drawing may be."""

from cinema.errors import InputError
from cinema.files.text import MEGABYTE

DEEPEST_NESTING = 12
MOST_SHAPES = 10_000
MOST_POINTS = 500_000
MOST_FACES = 500_000
LARGEST_MESH_FILE = 100 * MEGABYTE
LARGEST_COORDINATE = 1e9
"""A number beyond this comes from a damaged file, in whatever unit it was drawn."""


def check_size(shapes: int = 0, points: int = 0, faces: int = 0) -> None:
    for count, most, what in (
        (shapes, MOST_SHAPES, "shapes"),
        (points, MOST_POINTS, "points"),
        (faces, MOST_FACES, "faces"),
    ):
        if count > most:
            raise InputError(
                f"this brings the drawing to {count:,} {what}, and the limit is {most:,}. "
                "Repeat less, or simplify it."
            )
