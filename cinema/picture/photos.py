"""Aerial pictures on the ground, as the kernels take them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cinema.arrays import Floats
from cinema.picture.kernels.visibility.photos import PHOTO, PhotoTables

if TYPE_CHECKING:
    from PIL.Image import Image

# A picture is copied this many rows at a time, which spares the memory for a whole copy.
_BAND_ROWS = 256


class Photo(NamedTuple):
    image: "Image"
    """In the mode RGB, or RGBa, which is premultiplied."""
    world_from_pixel: Floats
    """(2, 3), which gives x and y for (column, row, 1). The picture's top left corner is (0, 0)."""


class Mosaic:
    """Some pictures, the last on top. Each has ever coarser copies, for the distance."""

    def __init__(self, photos: Sequence[Photo]) -> None:
        self._rows = np.zeros(len(photos), PHOTO)
        count = 0
        for row, photo in zip(self._rows, photos, strict=True):
            sizes = _halved_sizes(*photo.image.size)
            row["levels"] = len(sizes)
            for level, (width, height) in enumerate(sizes):
                row["starts"][level] = count
                row["widths"][level], row["heights"][level] = width, height
                count += width * height
        self._texels = np.empty(count, np.uint32)
        for row, photo in zip(self._rows, photos, strict=True):
            image = photo.image
            for level in range(row["levels"]):
                image = image.reduce(2) if level else image
                self._copy(image, int(row["starts"][level]))
        squares = [np.vstack([photo.world_from_pixel, [0, 0, 1]]) for photo in photos]
        self._pixel_from_world = np.linalg.inv(squares)[:, :2]

    def seen_from(self, eye: Floats, plan_planes: Floats) -> PhotoTables:
        """`plan_planes` is (2, 3): the planes in the frame that give x and y over depth."""
        rows = self._rows.copy()
        rows["x"], rows["y"] = np.moveaxis(self._pixel_from_world[..., :2] @ plan_planes, 1, 0)
        rows["eye_x"], rows["eye_y"] = (self._pixel_from_world @ [eye[0], eye[1], 1.0]).T
        return PhotoTables(rows, self._texels)

    def _copy(self, image: "Image", start: int) -> None:
        for top in range(0, image.height, _BAND_ROWS):
            band = image.crop((0, top, image.width, min(top + _BAND_ROWS, image.height)))
            data = (band.convert("RGBA") if band.mode == "RGB" else band).tobytes()
            first = start + top * image.width
            self._texels[first : first + band.width * band.height] = np.frombuffer(data, np.uint32)


def _halved_sizes(width: int, height: int) -> list[tuple[int, int]]:
    sizes = [(width, height)]
    while max(width, height) > 1:
        width, height = (width + 1) // 2, (height + 1) // 2
        sizes.append((width, height))
    return sizes
