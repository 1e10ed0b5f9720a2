"""A plan's paint, curbs and lines, in tiles, so that what is out of view costs nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial

import mapbox_earcut
import numpy as np
import shapely
from shapely import Geometry

from cinema.arrays import Floats, Ints
from cinema.drawing.shapes import Drawing, Kind, Shape, always_drawn, with_radius
from cinema.geometry.vectors import Z, unit
from cinema.picture.pack import PAINT_LAYERS
from cinema.world.ground.decks import decks_under
from cinema.world.ground.terrain import Terrain
from cinema.world.maps.outlines import parts_of
from cinema.world.maps.plan import Plan

# The sides of a tile in meters. Among hills paint reaches only the ground that is near it in
# height, so there it is cut into smaller cells.
_TILE, _CELLS_AMONG_HILLS, _LONGEST_AMONG_HILLS = 32.0, 4, 4.0
# The meters by which the ground of a tile may depart from a plane, if it is to stay whole.
_UNEVEN = 1.5
# Outlines may be this many meters off, where that saves corners.
_TOLERANCE = 0.02
_CURB_WIDTH, _CURB_HEIGHT = 0.16, 0.11
# In meters: where a deck is so high, the ground has no road under it and so far to each side,
# except so far to each side of a way that passes below.
_ALOFT, _BESIDE_A_DECK, _BESIDE_AN_UNDERPASS = 0.3, 2.5, 5.0
_NATURAL = ("park", "water")
# The line round each kind of paint, which is all that shows of it in a style without fills.
_OUTLINES = {
    "water": "verge",
    "sidewalk": "path_edge",
    "road": "road_edge",
    "bike_lane": "path_edge",
    "marking": "marking",
}

Tile = tuple[int, int]


def paving(plans: Sequence[Plan], area: Geometry, terrain: Terrain) -> list[Drawing]:
    """One drawing for each tile, in the world's axes."""
    shapes: dict[Tile, list[Shape]] = defaultdict(list)
    above: Geometry = shapely.Polygon()
    land = area
    if terrain.bridges:
        area = shapely.difference(area, _spanned(terrain))
    for material in PAINT_LAYERS[::-1]:
        areas = [one for plan in plans for one in plan.paint.get(material, ())]
        if not areas:
            continue
        whole = shapely.union_all(shapely.make_valid(np.array(areas, object)))
        whole = shapely.intersection(whole, land if material in _NATURAL else area)
        whole = whole.simplify(_TOLERANCE)
        for tile, polygons in _polygons_by_tile(whole, terrain).items():
            shapes[tile].append(_paint(polygons, material, terrain))
        if material in _OUTLINES:
            outline = shapely.boundary(shapely.multipolygons(parts_of(whole, "Polygon")))
            outline = shapely.difference(outline, above) if outline else shapely.LineString()
            for tile, ends in _segments_by_tile([outline], area, terrain):
                shapes[tile].append(_strokes(ends, _OUTLINES[material]))
        if material != "marking":
            above = shapely.union(above, whole.buffer(2 * _TOLERANCE, quad_segs=1))
    for plan in plans:
        for tile, ends in _segments_by_tile(plan.curbs, area, terrain):
            shapes[tile] += _curbs(ends)
        for material, lines in plan.lines.items():
            for tile, ends in _segments_by_tile(lines, area, terrain):
                shapes[tile].append(_strokes(ends, material))
    return [Drawing("the map", tuple(shapes[tile])) for tile in sorted(shapes, key=_z_order)]


def _spanned(terrain: Terrain) -> Geometry:
    """The ground under the bridges, onto which their road would fall, but for the roads below."""
    spans = []
    for middle, half_width in decks_under(terrain.bridges):
        aloft = middle[terrain.z_at(middle[:, :2]) - middle[:, 2] > _ALOFT, :2]
        if len(aloft) > 1:
            line = shapely.LineString(aloft)
            spans.append(line.buffer(half_width + _BESIDE_A_DECK, cap_style="flat"))
    below = shapely.buffer(shapely.points(terrain.underpasses), _BESIDE_AN_UNDERPASS)
    return shapely.difference(shapely.union_all(spans), shapely.union_all(below))


def triangles_of(polygon: Geometry) -> tuple[Floats, Ints]:
    """(n, 2) corners and (m, 3) triangles, of a polygon that may have holes."""
    loops = shapely.get_rings(polygon) if shapely.get_num_interior_rings(polygon) else [polygon]
    rings = [shapely.get_coordinates(ring)[:-1] for ring in loops]
    corners, ends = np.vstack(rings), np.cumsum([len(ring) for ring in rings], dtype=np.uint32)
    triangles = mapbox_earcut.triangulate_float64(corners - corners[0], ends)
    return corners, triangles.reshape(-1, 3).astype(int)


def _z_order(tile: Tile) -> int:
    """Tiles that follow each other in this order lie together, as their stencils should."""
    x, y = (number + (1 << 19) for number in tile)
    return sum((x >> bit & 1) << 2 * bit | (y >> bit & 1) << 2 * bit + 1 for bit in range(20))


def _polygons_by_tile(whole: Geometry, terrain: Terrain) -> dict[Tile, list[Geometry]]:
    cells = _CELLS_AMONG_HILLS if terrain.hills else 1
    size, found = _TILE / cells, defaultdict[Tile, list[Geometry]](list)
    waiting, is_even = parts_of(whole, "Polygon"), cache(partial(_is_even, terrain))
    while waiting:  # Each is halved until it lies in one cell.
        west, south, east, north = np.array((polygon := waiting.pop()).bounds) / size
        low, high = np.floor(np.add([west, south], 1e-6)), np.ceil(np.add([east, north], -1e-6))
        tile, is_in_one = (
            (int(low[0] // cells), int(low[1] // cells)),
            np.all(low // cells == (high - 1) // cells),
        )
        if (high - low).max() <= 1 or (is_in_one and is_even(tile)):
            found[tile].append(polygon)
            continue
        is_cut = np.arange(2) == (high - low).argmax()
        middle = np.floor((low + high) / 2)
        if not is_in_one:  # At a border of tiles.
            first, last = low // cells, (high - 1) // cells
            is_cut, middle = (
                np.arange(2) == (last - first).argmax(),
                (first + last + 1) // 2 * cells,
            )
        halves = (
            (low - 1, np.where(is_cut, middle, high + 1)),
            (np.where(is_cut, middle, low - 1), high + 1),
        )
        for first, last in halves:
            box = shapely.box(*(size * first), *(size * last))
            waiting += parts_of(shapely.intersection(polygon, box), "Polygon")
    return found


def _is_even(terrain: Terrain, tile: Tile) -> bool:
    """Whether its ground is so nearly a plane that its paint need not be cut into cells."""
    steps = np.indices((_CELLS_AMONG_HILLS + 1,) * 2).reshape(2, -1).T
    z = terrain.z_at(_TILE * (steps / _CELLS_AMONG_HILLS + tile))
    plane = np.column_stack([steps, np.ones(len(steps))])
    return bool(np.ptp(z - plane @ np.linalg.lstsq(plane, z)[0]) < _UNEVEN)


def _paint(polygons: Sequence[Geometry], material: str, terrain: Terrain) -> Shape:
    points, faces, count = [], [], 0
    for corners, triangles in map(triangles_of, polygons):
        points.append(corners)
        faces.append(_paired(corners, triangles) + count)
        count += len(corners)
    return Shape(
        Kind.PAINT, material, _on_ground(np.vstack(points), terrain), faces=np.vstack(faces)
    )


def _paired(corners: Floats, triangles: Ints) -> Ints:
    """(n, 4) faces, with two triangles in one wherever they make a convex quadrilateral."""
    places, faces = corners.tolist(), list[list[int]]()
    open_sides: dict[tuple[int, int], int] = {}

    def turn(a: int, b: int, c: int) -> float:
        (ax, ay), (bx, by), (cx, cy) = places[a], places[b], places[c]
        return float((bx - ax) * (cy - ay) - (by - ay) * (cx - ax))

    for triangle in triangles.tolist():
        turns = [triangle[n:] + triangle[:n] for n in range(3)]
        for a, b, c in turns:
            number = open_sides.get((b, a))
            if number is None or faces[number][2] != faces[number][3]:
                continue
            (d,) = set(faces[number]) - {a, b}
            if min(turn(c, a, d) * turn(a, b, c), turn(d, b, c) * turn(a, b, c)) > 0:
                faces[number] = [a, d, b, c]
                break
        else:
            open_sides |= {(a, b): len(faces) for a, b, _ in turns}
            faces.append([*triangle, triangle[2]])
    return np.array(faces, int).reshape(-1, 4)


def _on_ground(places: Floats, terrain: Terrain) -> Floats:
    return with_radius(np.column_stack([places, terrain.z_at(places)]))


def _segments_by_tile(
    lines: Sequence[Geometry], area: Geometry, terrain: Terrain
) -> Iterator[tuple[Tile, Floats]]:
    """(n, 2, 3) ends on the ground."""
    strings = shapely.simplify(np.array(parts_of(lines, "LineString"), object), _TOLERANCE)
    strings = shapely.segmentize(strings, _LONGEST_AMONG_HILLS if terrain.hills else _TILE / 2)
    places, owners = shapely.get_coordinates(strings, return_index=True)
    points, starts = _on_ground(places, terrain)[:, :3], np.flatnonzero(np.diff(owners) == 0)
    ends = np.stack([points[starts], points[starts + 1]], axis=1)
    # The edge of what is built is no edge of a road.
    ends = ends[shapely.contains_xy(area.buffer(-1), *ends.mean(axis=1)[:, :2].T)]
    tiles, numbers = np.unique(ends.mean(axis=1)[:, :2] // _TILE, axis=0, return_inverse=True)
    order = np.argsort(numbers.ravel(), kind="stable")
    groups = np.split(ends[order], np.cumsum(np.bincount(numbers.ravel()))[:-1])
    yield from zip(map(tuple, tiles.astype(int).tolist()), groups, strict=False)


def _strokes(ends: Floats, material: str) -> Shape:
    pairs = np.arange(2 * len(ends)).reshape(-1, 2)
    return Shape(Kind.STROKE, material, with_radius(ends.reshape(-1, 3)), edges=always_drawn(pairs))


def _curbs(ends: Floats) -> list[Shape]:
    """A low ridge along each segment. It hides the edge of the road, so its top has that line."""
    aside = _CURB_WIDTH / 2 * unit(np.cross(ends[:, 1] - ends[:, 0], Z))[:, None]
    top = ends - _CURB_HEIGHT * Z
    rails = np.stack([ends - aside, top - aside, top + aside, ends + aside], axis=1)
    first = 8 * np.arange(len(ends))[:, None, None]
    faces = first + 2 * np.arange(3)[:, None] + np.array([0, 1, 3, 2])
    edges = always_drawn((first + np.array([[4, 5]])).reshape(-1, 2))
    points = with_radius(rails.reshape(-1, 3))
    ridge = Shape(Kind.SHEET, "curb", points, faces=faces.reshape(-1, 4), edges=edges)
    return [ridge, _strokes(top - aside, "road_edge")]
