"""What one picture shows: placed drawings, loose lines and a ground."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cinema.arrays import Floats
from cinema.picture.kernels import records
from cinema.picture.kernels.lists.hills import HillTables
from cinema.picture.pack import Pack, Records
from cinema.picture.photos import Mosaic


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
class Land:
    """The ground: a level plane that reaches to the horizon, and any hills that stand on it."""

    level: float = 0.0
    """The plane's z."""
    hills: HillTables | None = None
    crests: np.void | None = None
    """The material of the hills' outlines."""
    underfoot: float | None = None
    """Among hills, the z of the ground over which the camera's height counts for the haze."""
    least_sight: float = 0.0
    """The meters that even the widest lens sees through the haze."""
    mosaic: Mosaic | None = None
    """The aerial pictures that lie on it."""


@dataclass(frozen=True, eq=False)
class Scene:
    placed: tuple[Placed, ...]
    segments: tuple[Segments, ...]
    land: Land


def make_placements(drawing: ArrayLike, transform: Floats, casts: bool = True) -> Records:
    """For (..., 4, 4) transforms. `casts` is whether they have shadows."""
    placements = np.zeros(transform.shape[:-2], records.PLACEMENT)
    placements["drawing"], placements["transform"] = drawing, transform
    placements["casts"], placements["opacity"] = casts, 1.0
    return placements


def polyline_ends(points: Floats) -> Floats:
    """(n, 4) points of a polyline as (n - 1, 2, 4) segments."""
    return np.stack([points[:-1], points[1:]], axis=1)
