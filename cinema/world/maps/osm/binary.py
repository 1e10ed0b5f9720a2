"""OpenStreetMap's PBF, through osmium, which sifts a city's nodes without Python seeing them."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely
from osmium.filter import IdFilter, KeyFilter, TagFilter

from cinema.arrays import Floats
from cinema.errors import InputError
from cinema.files.text import MEGABYTE, read_bytes
from cinema.world.maps.osm.elements import Element, Elements, Member, Relation
from cinema.world.maps.survey import Bounds, Survey

_LARGEST = 200 * MEGABYTE
# No building reaches these degrees from its first node: 700 m even at a latitude of 70.
_REACH_OF_BUILDINGS = 0.02
_NOWHERE = (np.nan, np.nan)


def read_binary(
    path: Path, survey: Survey, way_keys: Collection[str], node_tags: Collection[tuple[str, str]]
) -> Elements:
    """The ways and multipolygons with one of some keys, and the nodes with one of some tags."""
    sieve = _Sieve(path, survey.bounds(in_degrees=True))
    try:
        if extent := sieve.stated_extent():
            survey.check_overlap(path, extent, in_degrees=True)
        return sieve.elements(way_keys, node_tags)
    except InputError:
        raise
    except (RuntimeError, ValueError) as error:
        raise InputError(
            f"{path}: it is damaged, or is no OpenStreetMap file ({error}). Download it again."
        ) from None


class _Sieve:
    def __init__(self, path: Path, near: Bounds) -> None:
        self._path, self._near = path, near
        self._source = osmium.io.FileBuffer(read_bytes(path, _LARGEST), "pbf")
        self._locator = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        self._locator.ignore_errors()
        self._factory = osmium.geom.WKBFactory()

    def stated_extent(self) -> Bounds | None:
        with osmium.io.Reader(self._source, osmium.osm.NOTHING) as reader:
            box = reader.header().box()
        low, high = box.bottom_left, box.top_right
        return Bounds(low.lon, low.lat, high.lon, high.lat) if box.valid() else None

    def elements(self, keys: Collection[str], tags: Collection[tuple[str, str]]) -> Elements:
        relations = {}
        for relation in self._pass(osmium.osm.RELATION, TagFilter(("type", "multipolygon"))):
            if any(key in relation.tags for key in keys):
                members = [Member(m.role, m.ref) for m in relation.members if m.type == "w"]
                relations[relation.id] = Relation(dict(relation.tags), members)
        nodes = {
            node.id: Element(dict(node.tags), np.array([_degrees(node)]))
            for node in self._pass(osmium.osm.NODE, self._locator, TagFilter(*tags))
            if self._is_near(node, 0.0)
        }
        ways = {}
        for way in self._pass(osmium.osm.WAY, self._locator, KeyFilter(*keys)):
            if len(way.nodes) > 1 and self._may_be_near(way):
                ways[way.id] = Element(dict(way.tags), self._places(way))
        wanted = {way for relation in relations.values() for _, way in relation.members}
        wanted = {way for way in wanted if way > 0} - ways.keys()
        for way in self._pass(osmium.osm.WAY, IdFilter(wanted), self._locator):
            ways[way.id] = Element({}, self._places(way))
        return Elements(nodes, ways, relations, self.stated_extent() or self._extent(ways.values()))

    def _pass(self, kind: osmium.osm.osm_entity_bits, *handlers: Any) -> Any:
        with osmium.io.Reader(self._source, kind) as reader:
            yield from osmium.OsmFileIterator(reader, *handlers)

    def _is_near(self, node: Any, margin: float) -> bool:
        (x, y), (west, south, east, north) = _degrees(node), self._near
        return west - margin <= x <= east + margin and south - margin <= y <= north + margin

    def _may_be_near(self, way: Any) -> bool:
        first = way.nodes[0]
        if self._is_near(first, 0.0):
            return True
        is_far = first.location.valid() and not self._is_near(first, _REACH_OF_BUILDINGS)
        if is_far and "building" in way.tags:
            return False
        return self._near.meets(self._places(way))

    def _places(self, way: Any) -> Floats:
        try:
            line = shapely.from_wkb(self._factory.create_linestring(way))
        except (RuntimeError, osmium.InvalidLocationError):
            if any(node.ref < 0 for node in way.nodes):
                raise InputError(
                    f"{self._path}: way {way.id} has nodes with negative ids, which only XML may "
                    "have. Save the map as .osm, or run `osmium renumber` on it."
                ) from None
            return np.reshape([_degrees(node) for node in way.nodes], (-1, 2))
        places: Floats = shapely.get_coordinates(line)
        return places

    def _extent(self, ways: Collection[Element]) -> Bounds | None:
        places = np.vstack([np.zeros((0, 2)), *(way.places for way in ways)])
        if not self._near.meets(places):  # Then only the message needs it.
            every_way = map(self._places, self._pass(osmium.osm.WAY, self._locator))
            places = np.vstack([places, *every_way])
        places = places[np.isfinite(places[:, 0])]
        return Bounds(*places.min(axis=0), *places.max(axis=0)) if len(places) else None


def _degrees(node: Any) -> tuple[float, float]:
    location = node.location
    return (location.lon, location.lat) if location.valid() else _NOWHERE
