"""The drawings of one build of rider, at three levels of detail."""

import math
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cinema.arrays import Bools, Floats, Ints
from cinema.drawing.detail import simplified
from cinema.drawing.shapes import Drawing
from cinema.geometry.transforms import rotation_y
from cinema.geometry.vectors import length
from cinema.picture.pack import Pack, Records, pack_drawings
from cinema.picture.scene import Placed
from cinema.rig.parts import Fitted

FULL, FAR = 0, 2
# For the two lesser levels: the pixels to a meter below which each is used, for a rider of standard
# height, and the meters by which it may differ from the full one. That is about one pixel.
_BELOW, _TOLERANCES = np.array([125.0, 40.0]), (0.008, 0.025)
# Each part changes at a size of its own, down to this share of that, so they never change together.
_STAGGER = 0.7
# The lines that each lesser level leaves out. They have all but faded by then.
_FINE_LINES = frozenset(("seam", "face", "strap", "vent", "eye", "cable", "rim"))
_LEFT_OUT = (_FINE_LINES, _FINE_LINES | {"spoke", "spin"})
# The far level's skeleton has no such links.
_NEAR_ONLY = ("cranks", "pedal", "chain")
# Parts that are less than this share of the largest, as a car's driver is, cast no far shadows.
_BULKY = 0.16
# Nor do these, which lie on a body or inside it.
_FITTINGS = ("trim", "cabin", "brake_lights")
# What reaches farther than the first, in meters, loses its detail as if it were this much smaller.
_LARGE, _SOONER = 2.0, 0.6


class DetailLevels:
    def __init__(self, parts: Sequence[Fitted], scale: float) -> None:
        self.parts, self._scale = parts, scale
        self._levels = {FULL: [part.drawing for part in parts]}
        self._pack, self._making = pack_drawings(self._levels[FULL]), threading.Lock()
        self._spheres = self._pack.tables.drawings["bounds"]
        self._staggers = _STAGGER ** (np.arange(len(parts)) * (math.sqrt(5) - 1) / 2 % 1)
        self._is_round = np.array([part.is_round for part in parts], bool)

    @cached_property
    def _is_bulky(self) -> Bools:
        """(parts,): which of them still cast shadows at the far level."""
        radii = self._spheres["radius"]
        is_fitting = np.array([part.part in _FITTINGS for part in self.parts], bool)
        return np.asarray((radii >= _BULKY * radii.max(initial=0)) & ~is_fitting)

    @cached_property
    def _is_large(self) -> bool:
        return self.reach > _LARGE * self._scale

    @cached_property
    def reach(self) -> float:
        """The farthest that any part goes from the origin of its link."""
        spheres = self._spheres
        return float(np.max(length(spheres["center"]) + spheres["radius"], initial=0))

    def pack(self, levels: Iterable[int] = ()) -> Pack:
        """Every part at each level in turn. A lesser level is empty until it is first needed."""
        with self._making:
            if missing := set(levels) - self._levels.keys():
                self._levels |= {level: self._simplified(level) for level in missing}
                empty = [Drawing("", ())] * len(self.parts)
                rows = (self._levels.get(level, empty) for level in range(FAR + 1))
                self._pack = pack_drawings([drawing for row in rows for drawing in row])
            return self._pack

    def _simplified(self, level: int) -> list[Drawing]:
        tolerance, lines = self._scale * _TOLERANCES[level - 1], _LEFT_OUT[level - 1]
        return [
            Drawing(part.drawing.name, ())
            if level == FAR and part.part in _NEAR_ONLY
            else simplified(part.drawing, tolerance, lines)
            for part in self.parts
        ]

    def levels(self, pixels_per_meter: Floats) -> Ints:
        """(n, parts), from (n,) scales and nothing else."""
        scale = self._scale * (_SOONER if self._is_large else 1.0)
        sizes = scale * pixels_per_meter[:, None, None]
        levels: Ints = np.sum(sizes < self._staggers[:, None] * _BELOW, axis=-1)
        return levels

    def choose(self, placements: Records, pixels_per_meter: Floats) -> Pack:
        """Give (n, parts) placements the drawings for (n,) scales. They are in the result."""
        levels = self.levels(pixels_per_meter)
        placements["drawing"] = np.arange(len(self.parts)) + len(self.parts) * levels
        placements["casts"] = (levels < FAR) | self._is_bulky
        self.still_wheels(placements["transform"], levels)
        return self.pack(np.flatnonzero(np.bincount(levels.ravel())).tolist())

    def still_wheels(self, transforms: Floats, levels: Ints) -> None:
        """A simpler wheel is a polygon, which would flicker if it spun: it is held to the frame."""
        rows, parts = np.nonzero((levels > FULL) & self._is_round)
        wheels = transforms[rows, parts]
        transforms[rows, parts] = wheels @ rotation_y(np.arctan2(wheels[:, 2, 0], wheels[:, 2, 2]))


@dataclass(frozen=True, eq=False)
class PlacedRiders(Placed):
    """Every part of each rider in turn."""

    drawings: DetailLevels
    pixels_per_meter: Floats
    """(riders,): the scales by which their detail was chosen."""

    def simpler(self, share: float) -> Placed:
        """With the detail that they would have at a share of their size."""
        # Records are copied field by field, but taken whole, which is several times as fast.
        rows = self.placements.take(np.arange(len(self.placements)))
        by_rider = rows.reshape(-1, len(self.drawings.parts))
        pack = self.drawings.choose(by_rider, share * self.pixels_per_meter)
        return Placed(pack, self.palette, rows)
