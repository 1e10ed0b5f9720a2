"""Parks, water, the sea and trees."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from cinema.world.maps.osm.elements import Tags
from cinema.world.maps.osm.features import Feature, Features
from cinema.world.maps.osm.tags import is_off_the_ground, number
from cinema.world.maps.outlines import Cover, parts_of
from cinema.world.maps.plan import Standing

_WOODS = {"landuse": {"forest", "orchard"}, "natural": {"wood"}}
_PARKS = {"leisure": {"park", "garden"}, "landuse": {"cemetery", "recreation_ground"}}
_LAWNS = {
    "landuse": {"grass", "meadow", "village_green", "allotments", "flowerbed", "vineyard"},
    "leisure": {"pitch", "golf_course", "dog_park"},
    "natural": {"scrub", "grassland", "heath", "wetland"},
}
_WATER = {
    "natural": {"water"},
    "landuse": {"basin", "reservoir", "pond"},
    "waterway": {"riverbank", "dock"},
    "leisure": {"swimming_pool"},
    "amenity": {"fountain"},
}
# The usual widths of waterways, in meters.
_WATERWAYS = {"river": 12.0, "canal": 8.0, "stream": 2.0}
# In meters: the drawings' heights, a usual tree's, and the room that each has in a row or a wood.
_DRAWN = {"tree": 6.2, "fir": 9.0}
_USUAL_TREE, _IN_A_ROW, _IN_A_WOOD = 8.5, 8.0, 11.0
MOST_MOVED, CLEARANCE = 3.0, 0.7
"""Streets' widths are guesses, so what stands in one is moved, by these meters, to its side."""
# Woods are planted this many meters deep from a ride, and past that with only a share of the trees.
_THICK, _THINNED = 60.0, 0.2
# A coastline that ends within this many meters of the map's edge is led on to it.
_COAST_GAP = 150.0


def green_of(areas: Sequence[Feature], with_parks: bool) -> list[Geometry]:
    """A park may have paved squares in it. Lawns and woods have none."""
    kinds = [_LAWNS, _WOODS, _PARKS] if with_parks else [_LAWNS, _WOODS]
    return [shape for tags, shape in areas if any(_is(tags, kind) for kind in kinds)]


def water_of(features: Features, mapped: Geometry) -> list[Geometry]:
    water = [shape for tags, shape in features.areas if _is(tags, _WATER)]
    for tags, line in features.lines:
        if tags.get("waterway") in _WATERWAYS and not is_off_the_ground(tags):
            width = number(tags, "width", 0.5, 500) or _WATERWAYS[tags["waterway"]]
            water.append(line.buffer(width / 2, quad_segs=2))
    coasts = [line for tags, line in features.lines if tags.get("natural") == "coastline"]
    return water + _sea(coasts, mapped)


def trees_of(features: Features, taken: Cover, rides: Geometry, area: Geometry) -> list[Standing]:
    """They keep off what is `taken`."""
    single = [point for point in features.points if point.tags.get("natural") == "tree"]
    moved = (Feature(tags, taken.beside(place, MOST_MOVED, CLEARANCE)) for tags, place in single)
    single = [tree for tree in moved if tree.shape]
    planted, mapped = [], Cover(point.shape for point in single)
    for tags, line in features.lines:
        if tags.get("natural") == "tree_row":
            shares = np.linspace(0, 1, round(line.length / _IN_A_ROW) + 1)
            planted += [Feature(tags, at) for at in line.interpolate(shares, normalized=True)]
    for tags, shape in features.areas:
        if _is(tags, _WOODS):
            wood = shapely.intersection(shape, area)
            planted += [Feature(tags, place) for place in _in_a_wood(wood, rides)]
    planted = [
        tree
        for tree in planted
        if not (taken.near(tree.shape, 0.5) or mapped.near(tree.shape, _IN_A_ROW / 2))
    ]
    chance = np.random.default_rng(0).random((len(single) + len(planted), 3))
    return [_tree(*tree, *draws) for tree, draws in zip(single + planted, chance, strict=True)]


def _is(tags: Tags, kinds: dict[str, set[str]]) -> bool:
    is_one = any(tags.get(key) in values for key, values in kinds.items())
    return is_one and not is_off_the_ground(tags)


def _tree(tags: Tags, place: Geometry, turn: float, growth: float, kind: float) -> Standing:
    leaves = tags.get("leaf_type")
    is_a_fir = leaves == "needleleaved" or (leaves == "mixed" and kind < 0.5)
    height = number(tags, "height", 1.5, 60) or _USUAL_TREE * (0.8 + 0.4 * growth)
    drawing = "fir" if is_a_fir else "tree"
    return Standing(drawing, place.x, place.y, 2 * np.pi * turn, height / _DRAWN[drawing])


def _in_a_wood(wood: Geometry, rides: Geometry) -> list[Geometry]:
    trees = []
    for part in parts_of(wood, "Polygon"):
        low, high = np.reshape(part.bounds, (2, 2))
        chance = np.random.default_rng(int(part.area))
        for x in np.arange(low[0] + _IN_A_WOOD / 2, high[0], _IN_A_WOOD):
            y = np.arange(low[1] + _IN_A_WOOD / 2, high[1], _IN_A_WOOD)
            places = np.column_stack([np.full(len(y), x), y])
            places += _IN_A_WOOD * chance.uniform(-0.35, 0.35, places.shape)
            shapely.prepare(part)
            points = shapely.points(places[shapely.contains_xy(part, *places.T)])
            is_kept = shapely.dwithin(rides, points, _THICK)
            trees += list(points[is_kept | (chance.random(len(points)) < _THINNED)])
    return trees


def _sea(coasts: Sequence[Geometry], mapped: Geometry) -> list[Geometry]:
    """A coastline has the sea on its right."""
    if not (coasts and mapped):
        return []
    lines = parts_of(shapely.line_merge(shapely.MultiLineString(coasts), True), "LineString")
    borders = [mapped.boundary, *lines]
    for end in (end for line in lines for end in line.boundary.geoms if mapped.contains(end)):
        start, edge = np.array(shapely.shortest_line(end, mapped.boundary).coords)
        if np.hypot(*(edge - start)) < _COAST_GAP:
            borders.append(shapely.LineString([start, edge + 0.01 * (edge - start)]))
    faces = parts_of(shapely.polygonize(shapely.get_parts(shapely.union_all(borders))), "Polygon")
    wet, dry = (
        shapely.GeometryCollection([line.offset_curve(aside) for line in lines])
        for aside in (0.2, -0.2)
    )
    # Where a coast is broken, one face lies on both its sides, and is left dry.
    return [face for face in faces if (face & wet).length > 4 * (face & dry).length]
