"""The windows that give buildings their scale. Walls that are alike share one drawing of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.camera.view import View
from cinema.drawing.shapes import Drawing, Kind, Shape, always_drawn, with_radius
from cinema.geometry.transforms import origin_of, rotation_z, translation
from cinema.geometry.vectors import dot, length
from cinema.world.town.buildings import Block

# In meters: a window's bay, its width, the bare wall at each corner, and how far it stands proud.
_BAY, _WIDTH, _CORNER, _PROUD = 3.1, 1.35, 0.5, 0.05
_USUAL_STOREY, _STOREYS = 3.3, (2.5, 5.0)
# A window spans these shares of its storey. In a house of this many, the lowest has shop windows.
_SILL_AND_HEAD, _SHOP_SILL_AND_HEAD, _SHOP_WIDTH, _TOWN_HOUSE = (0.3, 0.8), (0.16, 0.82), 2.2, 3
# A longer wall is done in several stretches, each with the detail that its distance asks for.
_MOST_BAYS = 8
# With fewer pixels to the meter, in a picture 1920 wide, windows lose their lines and then go.
_OUTLINED, _SEEN, _WIDE = 34.0, 6.0, 1920


@dataclass(frozen=True, eq=False)
class Windows:
    """Each stretch of wall has two rows: its windows without lines, and then their lines."""

    drawings: list[Drawing]
    numbers: Ints
    """(rows,): each one's drawing."""
    transforms: Floats
    blocks: Ints

    def in_sight(self, rows: Ints, view: View) -> Ints:
        """Those of some rows that face the camera and are large enough."""
        frames = self.transforms[rows]
        way = origin_of(view.world_from_camera) - origin_of(frames)
        scale = view.focal_pixels * _WIDE / view.width / length(way)
        is_seen = (dot(way, frames[:, :3, 1]) < 0) & (scale > np.where(rows % 2, _OUTLINED, _SEEN))
        return rows[is_seen]


def windows_of(blocks: Sequence[Block]) -> Windows:
    kinds: dict[tuple[int, int, float, int], int] = {}
    rows = []
    for number, block in enumerate(blocks):
        building = block.building
        storeys = building.storeys or max(round(building.height / _USUAL_STOREY), 1)
        if not _STOREYS[0] <= building.height / storeys <= _STOREYS[1]:
            storeys = int(building.height / _USUAL_STOREY)
        if not (building.has_windows and storeys):
            continue
        storey = np.floor(10 * building.height / storeys) / 10
        lowest = int(np.ceil(building.base / storey - _SILL_AND_HEAD[0]))
        for ring in block.rings if lowest < storeys else ():
            for start, way in zip(ring[:-1], np.diff(ring, axis=0), strict=True):
                meters = float(length(way))
                bays = int((meters - 2 * _CORNER) / _BAY)
                for first in range(0, bays, _MOST_BAYS):
                    count = min(bays - first, _MOST_BAYS)
                    share = 0.5 + _BAY * (first + count / 2 - bays / 2) / meters
                    kind = kinds.setdefault((count, storeys, storey, lowest), len(kinds))
                    yaw = np.arctan2(way[1], way[0])
                    rows.append((kind, *(start + share * way), block.ground, yaw, number))
    table = np.repeat(np.reshape(rows, (-1, 6)), 2, axis=0)
    return Windows(
        [drawing for kind in kinds for drawing in _drawings(*kind)],
        2 * table[:, 0].astype(int) + np.arange(len(table)) % 2,
        translation(table[:, 1:4]) @ rotation_z(table[:, 4]),
        table[:, 5].astype(int),
    )


def _drawings(bays: int, storeys: int, storey: float, lowest: int) -> tuple[Drawing, Drawing]:
    """From the middle of the wall's foot, with x along it and y into the building."""
    corners = []
    for level in range(lowest, storeys):
        is_a_shop = level == 0 and storeys >= _TOWN_HOUSE
        half = (_SHOP_WIDTH if is_a_shop else _WIDTH) / 2
        sill, head = (
            -storey * (level + s) for s in (_SHOP_SILL_AND_HEAD if is_a_shop else _SILL_AND_HEAD)
        )
        for x in _BAY * (np.arange(bays) - (bays - 1) / 2):
            outline = [(-half, sill), (half, sill), (half, head), (-half, head)]
            corners += [(x + dx, -_PROUD, z) for dx, z in (*outline, (0, sill), (0, head))]
    points = with_radius(np.array(corners))
    first = np.arange(0, len(points), 6)[:, None]
    panes = Shape(Kind.SHEET, "pane", points, faces=first + np.arange(4))
    bars = first[..., None] + np.array([[0, 1], [1, 2], [2, 3], [3, 0], [4, 5]])
    proud = points - [0, _PROUD / 2, 0, 0]
    lines = Shape(Kind.STROKE, "sash", proud, edges=always_drawn(bars.reshape(-1, 2)))
    return Drawing("the map", (panes,)), Drawing("the map", (lines,))
