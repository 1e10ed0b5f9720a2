"""What a camera sees at an instant, and where points land in its picture."""

from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.transforms import to_local

GATE_WIDTHS_MM = {"16mm": 10.26, "super16": 12.52, "35mm": 21.95}


@dataclass(frozen=True, eq=False)
class View:
    world_from_camera: Floats
    """(4, 4). The camera looks along its x axis, with y to the right of the picture and z down."""
    focal_pixels: float
    width: int
    height: int

    def project(self, points: Floats) -> Floats:
        return project(self.world_from_camera, self.focal_pixels, (self.width, self.height), points)


def project(
    world_from_camera: Floats, focal_pixels: Floats | float, size: tuple[int, int], points: Floats
) -> Floats:
    """(..., 2): u and v of (..., 3) points, from the picture's top left corner; NaN if behind."""
    local = to_local(world_from_camera, points)
    depth = np.where(local[..., 0] > 1e-9, local[..., 0], np.nan)
    pixels: Floats = np.divide(size, 2) + (focal_pixels / depth)[..., None] * local[..., 1:]
    return pixels
