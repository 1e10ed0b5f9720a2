"""What one picture shows: placed drawings, loose lines and a ground."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cinema.arrays import Floats
from cinema.picture.kernels import records
from cinema.picture.pack import Pack, Records, as_records

NO_SHADOW = np.zeros(4)


@dataclass(frozen=True, eq=False)
class Placed:
    """Drawings of one pack, each where a placement puts it."""

    pack: Pack
    palette: Records
    placements: Records


@dataclass(frozen=True, eq=False)
class Segments:
    """Lines that are made anew for each frame, such as a grid or a track."""

    ends: Floats
    """(n, 2, 4): x, y, z and opacity."""
    material: np.void


@dataclass(frozen=True, eq=False)
class Scene:
    placed: tuple[Placed, ...]
    segments: tuple[Segments, ...]
    ground: Floats
    """(4,): the plane n . p = d, with n pointing down, that reaches to the horizon."""


def as_planes(planes: ArrayLike) -> Records:
    """(..., 4) planes as (...) records."""
    return as_records(planes, records.PLANE).reshape(np.shape(planes)[:-1])


def make_placements(
    drawing: ArrayLike, transform: Floats, ground: ArrayLike, opacity: ArrayLike = 1.0
) -> Records:
    """For (..., 4, 4) transforms. Each shadow falls on its plane in `ground`, (..., 4)."""
    placements = np.zeros(transform.shape[:-2], records.PLACEMENT)
    placements["drawing"], placements["transform"] = drawing, transform
    placements["ground"], placements["opacity"] = as_planes(ground), opacity
    return placements


def polyline_ends(points: Floats) -> Floats:
    """(n, 4) points of a polyline as (n - 1, 2, 4) segments."""
    return np.stack([points[:-1], points[1:]], axis=1)
