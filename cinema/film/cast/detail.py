"""The drawings of one build of rider, at three levels of detail."""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.drawing.detail import simplified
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


class DetailLevels:
    def __init__(self, parts: Sequence[Fitted], scale: float) -> None:
        self.parts, self._scale = parts, scale
        self._drawings = [part.drawing for part in parts]
        self._packs, self._making = [pack_drawings(self._drawings)], threading.Lock()
        self._staggers = _STAGGER ** (np.arange(len(parts)) * (math.sqrt(5) - 1) / 2 % 1)
        self._is_round = np.array([part.is_round for part in parts], bool)

    @cached_property
    def reach(self) -> float:
        """The farthest that any part goes from the origin of its link."""
        spheres = self.pack().tables.drawings["bounds"]
        return float(np.max(length(spheres["center"]) + spheres["radius"], initial=0))

    def pack(self, level: int = FULL) -> Pack:
        """Every part at each level in turn, as far as this one. It is made when first needed."""
        with self._making:
            while (new := len(self._packs)) <= level:
                tolerance = self._scale * _TOLERANCES[new - 1]
                self._drawings += [
                    simplified(
                        part.drawing,
                        math.inf if new == FAR and part.part in _NEAR_ONLY else tolerance,
                        _LEFT_OUT[new - 1],
                    )
                    for part in self.parts
                ]
                self._packs.append(pack_drawings(self._drawings))
        return self._packs[level]

    def levels(self, pixels_per_meter: Floats) -> Ints:
        """(n, parts), from (n,) scales and nothing else."""
        sizes = self._scale * pixels_per_meter[:, None, None]
        levels: Ints = np.sum(sizes < self._staggers[:, None] * _BELOW, axis=-1)
        return levels

    def choose(self, placements: Records, pixels_per_meter: Floats) -> Pack:
        """Give (n, parts) placements the drawings for (n,) scales. They are in the result."""
        levels = self.levels(pixels_per_meter)
        placements["drawing"] = np.arange(len(self.parts)) + len(self.parts) * levels
        self.still_wheels(placements["transform"], levels)
        return self.pack(int(levels.max(initial=FULL)))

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
