"""Buildings as blocks with roofs, and the ways that the rides take through them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Geometry

from cinema.arrays import Floats, Ints
from cinema.drawing.mesh import mesh
from cinema.drawing.shapes import Drawing, Shape
from cinema.geometry.vectors import Z, length
from cinema.world.ground.terrain import Terrain
from cinema.world.maps.plan import Building
from cinema.world.town.paving import parts_of, triangles_of

_FACADES = ("wall", "wall_ocher", "wall_rose", "wall_gray", "wall_sand", "wall_sage")
# In meters: the passage that a ride gets through a building, to each side and upward.
_PASSAGE_SIDE, _PASSAGE_HEIGHT = 1.6, 4.2
# Outlines may be this many meters off. Less than these square meters is not built.
_TOLERANCE, _SMALLEST = 0.15, 4.0
# A house has a hipped roof if it is a rectangle of at most this width and height, in meters.
_WIDEST_HOUSE, _TALLEST_HOUSE, _ROOF_SLOPE, _EAVES = 15.0, 11.0, 0.65, 0.35
# A flat roof lies this many meters above the walls' own lid, so that the two never flicker.
_ROOFING = 0.06


@dataclass(frozen=True, eq=False)
class Block:
    """A building that has been stood on the ground."""

    building: Building
    rings: list[Floats]
    """(n, 2) each, closed, with the inside on their right as seen from above."""
    ground: float
    """The z of the highest ground at its foot, from which its heights count."""
    bottom: float
    drawing: Drawing

    @property
    def top(self) -> float:
        return self.ground - self.building.height


def with_passages(buildings: Sequence[Building], ways: Sequence[Floats]) -> list[Building]:
    """A ride that goes through a building does so by an archway, or between two low ones."""
    lines = [shapely.LineString(way) for way in ways if len(way) > 1]
    tree, opened = shapely.STRtree(lines), []
    for building in buildings:
        crossing = tree.geometries[tree.query(building.outline, predicate="intersects")]
        if building.base >= _PASSAGE_HEIGHT or len(crossing) == 0:
            opened.append(building)
            continue
        inside = shapely.intersection(crossing, building.outline.buffer(2 * _PASSAGE_SIDE))
        passage = shapely.union_all(shapely.buffer(inside, _PASSAGE_SIDE, quad_segs=2))
        pieces = [(shapely.difference(building.outline, passage), building.base)]
        if building.height > _PASSAGE_HEIGHT + 1:
            pieces.append((shapely.intersection(building.outline, passage), _PASSAGE_HEIGHT))
        opened += [
            building._replace(outline=outline, base=base, color=building.color or _facade(building))
            for piece, base in pieces
            for outline in parts_of(piece, "Polygon")
            if isinstance(outline, shapely.Polygon)
        ]
    return opened


def stand_buildings(buildings: Sequence[Building], terrain: Terrain) -> list[Block]:
    blocks = []
    for building in buildings:
        outline = shapely.orient_polygons(building.outline.simplify(_TOLERANCE))
        if outline.area < _SMALLEST or building.height <= building.base:
            continue
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(outline)]
        z = terrain.z_at(rings[0])
        ground = float(z.min())
        bottom = ground - building.base if building.base else float(z.max() + np.ptp(z))
        top, material = ground - building.height, building.color or _facade(building)
        shapes = _walls(outline, rings, bottom, top, material), _roof(building, outline, top)
        blocks.append(Block(building, rings, ground, bottom, Drawing("the map", shapes)))
    return blocks


def _facade(building: Building) -> str:
    """By its size, so that it is the same wherever the film's origin lies."""
    return _FACADES[int(building.outline.area) % len(_FACADES)]


def _at(places: Floats, z: float) -> Floats:
    return np.column_stack([places, np.full(len(places), z)])


def _lid(outline: Geometry) -> tuple[Floats, Ints]:
    """Its corners, and (n, 4) faces that run as its outer ring does."""
    corners, triangles = triangles_of(outline)
    (ax, ay), (bx, by) = (corners[triangles[:, 1:]] - corners[triangles[:, :1]]).transpose(1, 2, 0)
    triangles[ax * by < ay * bx] = triangles[ax * by < ay * bx, ::-1]
    return corners, triangles[:, [0, 1, 2, 2]]


def _walls(outline: Geometry, rings: list[Floats], bottom: float, top: float, wall: str) -> Shape:
    corners, lid = _lid(outline)
    count, first, sides = len(corners), 0, []
    for ring in rings:
        here = first + np.arange(len(ring) - 1)
        after = np.roll(here, -1)
        sides.append(np.column_stack([after, here, here + count, after + count]))
        first += len(here)
    faces = np.vstack([lid, lid[:, [2, 1, 0, 0]] + count, *sides]).astype(int)
    return mesh(np.vstack([_at(corners, top), _at(corners, bottom)]), faces, wall)


def _roof(building: Building, outline: Geometry, top: float) -> Shape:
    box = shapely.oriented_envelope(outline)
    corners = shapely.get_coordinates(box)[:4]
    sides = length(np.diff(corners[:3], axis=0))
    is_a_house = sides.min() < _WIDEST_HOUSE and building.height < _TALLEST_HOUSE
    if not (is_a_house and building.has_windows and outline.area > 0.92 * box.area):
        corners, lid = _lid(outline)
        flat = mesh(_at(corners, top - _ROOFING), lid, "flat_roof")
        return replace(flat, edges=flat.edges[:0])
    corners = np.roll(corners, int(sides.argmax()), axis=0)
    along, across = corners[1] - corners[0], corners[3] - corners[0]
    along, across = along / length(along), across / length(across)
    signs = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    eaves = _at(corners + _EAVES * signs @ np.array([along, across]), top)
    half = max(float(sides.max() - sides.min()) / 2, 0.01)
    ridge = _at(corners.mean(axis=0) + np.outer([-half, half], along), top)
    points = np.vstack([eaves, ridge - _ROOF_SLOPE * sides.min() / 2 * Z])
    faces = [[0, 1, 5, 4], [1, 2, 5, 5], [2, 3, 4, 5], [3, 0, 4, 4], [3, 2, 1, 0]]
    return mesh(points, faces, "roof")
