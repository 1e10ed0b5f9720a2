"""The windows that give buildings their scale. Walls that are alike share one drawing of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from cinema.arrays import Floats, Ints
from cinema.camera.view import View
from cinema.drawing.shapes import Drawing, Kind, Shape, always_drawn, with_radius
from cinema.geometry.transforms import origin_of, rotation_z, translation
from cinema.geometry.vectors import dot, length
from cinema.world.ground.terrain import Terrain
from cinema.world.maps.plan import Building
from cinema.world.town.buildings import Block

# In meters: a window's bay, the bare wall at each corner, and how far a window stands proud.
_BAY, _CORNER, _PROUD = 3.1, 0.5, 0.05
_USUAL_STOREY, _STOREYS = 3.3, (2.5, 9.0)
# Storeys and plinths are rounded down to these meters, so that more walls are alike.
_STOREY_STEP, _PLINTH_STEP = 0.1, 0.4
# In a house of this many storeys, the lowest has shop windows.
_TOWN_HOUSE = 3
# A longer wall is done in several stretches, each with the detail that its distance asks for.
_MOST_BAYS = 8
# With fewer pixels to the meter, in a picture 1920 wide, windows lose their lines and then go.
_OUTLINED, _SEEN, _WIDE = 20.0, 3.0, 1920
# Without fills their lines are all that shows, and stay longer.
_DRAWN_IN_INK = 6.0
# A house within this many meters of a wall stands against it.
_NEXT_DOOR = 0.6


class _Opening(NamedTuple):
    material: str
    width: float
    sill: float
    transom: float
    head: float
    """All three as shares of a storey."""


_WINDOW = _Opening("pane", 1.25, 0.28, 0.66, 0.82)
_SHOP_WINDOW = _Opening("pane", 2.2, 0.16, 0.68, 0.84)
_DOOR = _Opening("door", 1.5, 0.0, 0.68, 0.84)


class _Front(NamedTuple):
    """What a stretch of wall looks like."""

    bays: int
    storeys: int
    storey: float
    lowest: int = 0
    """The first storey that has windows."""
    plinth: float = 0.0
    """The meters by which its ground floor is taller, on a slope."""


class _WallStretch(NamedTuple):
    front: _Front
    middle: Floats
    along: Floats
    block: int


@dataclass(frozen=True, eq=False)
class Windows:
    """Each stretch of wall has two rows: its windows without lines, and then their lines."""

    drawings: list[Drawing]
    numbers: Ints
    """(rows,): each one's drawing."""
    transforms: Floats
    blocks: Ints

    def in_sight(self, rows: Ints, view: View, has_fills: bool) -> Ints:
        """Those of some rows that face the camera and are large enough."""
        frames = self.transforms[rows]
        way = origin_of(view.world_from_camera) - origin_of(frames)
        scale = view.focal_pixels * _WIDE / view.width / length(way)
        least = (_SEEN, _OUTLINED) if has_fills else (np.inf, _DRAWN_IN_INK)
        is_seen = (dot(way, frames[:, :3, 1]) < 0) & (scale > np.take(least, rows % 2))
        return rows[is_seen]


def windows_of(blocks: Sequence[Block], terrain: Terrain) -> Windows:
    most = _MOST_BAYS // 2 if terrain.hills else _MOST_BAYS
    stretches = [one for n, block in enumerate(blocks) for one in _stretches(block, n, most)]
    feet = terrain.z_at(np.reshape([stretch.middle for stretch in stretches], (-1, 2)))
    fronts: dict[_Front, int] = {}
    rows = []
    for (front, middle, along, owner), foot, neighbor in zip(
        stretches, feet, _tops_next_door(stretches, blocks), strict=True
    ):
        # Downhill, a house has more storeys.
        block = blocks[owner]
        drop = 0.0 if block.building.base else max(foot - block.ground, 0)
        more, plinth = divmod(drop, front.storey)
        plinth = _PLINTH_STEP * (plinth // _PLINTH_STEP)
        z = block.ground + more * front.storey + plinth
        hidden = max(z - neighbor - plinth, block.building.base, 0)
        lowest = int(np.ceil(hidden / front.storey - _WINDOW.sill))
        front = front._replace(storeys=front.storeys + int(more), lowest=lowest, plinth=plinth)
        if lowest < front.storeys:
            number = fronts.setdefault(front, len(fronts))
            rows.append((number, *middle, z, np.arctan2(*along[::-1]), owner))
    numbers, x, y, z, yaws, owners = np.repeat(np.reshape(rows, (-1, 6)), 2, axis=0).T
    return Windows(
        [drawing for front in fronts for drawing in _drawings(front)],
        2 * numbers.astype(int) + np.arange(len(numbers)) % 2,
        translation(np.column_stack([x, y, z])) @ rotation_z(yaws),
        owners.astype(int),
    )


def _storeys(building: Building) -> int:
    storeys = building.storeys or max(round(building.height / _USUAL_STOREY), 1)
    if not _STOREYS[0] <= building.height / storeys <= _STOREYS[1]:
        storeys = int(building.height / _USUAL_STOREY)
    return storeys if building.has_windows else 0


def _stretches(block: Block, number: int, most_bays: int) -> Iterator[_WallStretch]:
    if not (storeys := _storeys(block.building)):
        return
    storey = _STOREY_STEP * int(block.building.height / storeys / _STOREY_STEP)
    for ring in block.rings:
        ways = np.diff(ring, axis=0)
        for start, way, meters in zip(ring, ways, length(ways).tolist(), strict=False):
            bays = int((meters - 2 * _CORNER) / _BAY)
            for first in range(0, bays, most_bays):
                count = min(bays - first, most_bays)
                share = 0.5 + _BAY * (first + count / 2 - bays / 2) / meters
                front = _Front(count, storeys, storey)
                yield _WallStretch(front, start + share * way, way / meters, number)


def _tops_next_door(stretches: Sequence[_WallStretch], blocks: Sequence[Block]) -> Floats:
    """The z up to which each lies against another house from end to end, or infinity."""
    probes = [
        middle + _NEXT_DOOR * along[::-1] * [1, -1] + end * _BAY * (front.bays - 1) / 2 * along
        for front, middle, along, _ in stretches
        for end in (-1, 1)
    ]
    grounded = [block for block in blocks if not block.building.base]
    tree = shapely.STRtree([block.building.outline for block in grounded])
    probe, neighbor = tree.query(shapely.points(np.reshape(probes, (-1, 2))), "intersects")
    tops = np.full(len(probes), np.inf)
    np.minimum.at(tops, probe, np.array([block.top for block in grounded])[neighbor])
    lower: Floats = tops.reshape(-1, 2).max(axis=1)
    return lower


def _opening(front: _Front, level: int, bay: int) -> _Opening:
    if level > 0:
        return _WINDOW
    if front.bays > 2 and bay == front.bays // 2:
        return _DOOR
    return _SHOP_WINDOW if front.storeys >= _TOWN_HOUSE else _WINDOW


def _drawings(front: _Front) -> tuple[Drawing, Drawing]:
    """From the middle of the wall's foot, with x along it and y into the building."""
    panes: dict[str, list[tuple[float, float]]] = {}
    bars = []
    for level in range(front.lowest, front.storeys):
        for bay in range(front.bays):
            material, width, *shares = _opening(front, level, bay)
            floor = front.storey * level + front.plinth if level else 0.0
            storey = front.storey if level else front.storey + front.plinth
            sill, transom, head = (-floor - storey * share for share in shares)
            x = _BAY * (bay - (front.bays - 1) / 2)
            left, right = x - width / 2, x + width / 2
            corners = [(left, sill), (right, sill), (right, head), (left, head)]
            panes.setdefault(material, []).extend(corners)
            bars += [corners[n] for n in (0, 1, 1, 2, 2, 3, 3, 0)]
            bars += [(x, sill), (x, transom), (left, transom), (right, transom)]
    sheets = tuple(
        Shape(Kind.SHEET, material, _proud(corners, _PROUD), faces=_in_rows(len(corners), 4))
        for material, corners in panes.items()
    )
    edges = always_drawn(_in_rows(len(bars), 2))
    lines = Shape(Kind.STROKE, "sash", _proud(bars, 1.5 * _PROUD), edges=edges)
    return Drawing("the map", sheets), Drawing("the map", (lines,))


def _proud(places: Sequence[tuple[float, float]], meters: float) -> Floats:
    return with_radius(np.insert(np.array(places), 1, -meters, axis=1))


def _in_rows(count: int, each: int) -> Ints:
    return np.arange(count).reshape(-1, each)
