"""OpenStreetMap's PBF, through osmium, which sifts a city's nodes without Python seeing them."""

from collections.abc import Collection, Iterator
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely
from osmium.filter import KeyFilter, TagFilter

from cinema.arrays import Floats
from cinema.errors import InputError
from cinema.files.text import MEGABYTE, read_bytes
from cinema.world.maps.osm.elements import Element, Elements, Member, Relation
from cinema.world.maps.survey import Bounds, Survey

_LARGEST = 200 * MEGABYTE
# So many ways are tested for nearness at once.
_BATCH = 20_000
_NOWHERE = (np.nan, np.nan)


def read_binary(
    path: Path, survey: Survey, way_keys: Collection[str], node_tags: Collection[tuple[str, str]]
) -> Elements:
    """The ways and multipolygons with one of some keys, and the nodes with one of some tags."""
    sieve = _Sieve(path, survey)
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
    def __init__(self, path: Path, survey: Survey) -> None:
        self._path, self._survey = path, survey
        self._meridian = float(survey.bounds(in_degrees=True).west)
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
            node.id: Element(dict(node.tags), np.array([self._degrees(node)]))
            for node in self._pass(osmium.osm.NODE, self._locator, TagFilter(*tags))
            if shapely.intersects_xy(self._survey.area_in_degrees, *self._degrees(node))
        }
        near = set(self._near_ways(keys))
        parts = {way for relation in relations.values() for _, way in relation.members}
        ways = {
            way.id: Element(dict(way.tags) if way.id in near else {}, self._places(way))
            for way in self._pass(osmium.osm.WAY, self._locator)
            if way.id in near or way.id in parts
        }
        return Elements(nodes, ways, relations, self.stated_extent() or self._extent(ways.values()))

    def _pass(self, kind: osmium.osm.osm_entity_bits, *handlers: Any) -> Any:
        with osmium.io.Reader(self._source, kind) as reader:
            yield from osmium.OsmFileIterator(reader, *handlers)

    def _near_ways(self, keys: Collection[str]) -> Iterator[int]:
        ids, lines = list[int](), list[str]()

        def of_the_batch() -> Iterator[int]:
            shapes = shapely.from_wkb(np.array(lines, object))
            boxes = shapely.envelope(shapely.transform(shapes, self._survey.unwrapped))
            return compress(ids, shapely.intersects(self._survey.area_in_degrees, boxes))

        for way in self._pass(osmium.osm.WAY, self._locator, KeyFilter(*keys)):
            if line := self._line(way):
                ids.append(way.id)
                lines.append(line)
            elif self._survey.may_be_near(self._places(way)):
                yield way.id
            if len(ids) == _BATCH:
                yield from of_the_batch()
                ids, lines = [], []
        yield from of_the_batch()

    def _line(self, way: Any) -> str | None:
        """As WKB. None if it lacks a node, or has only one."""
        try:
            return str(self._factory.create_linestring(way))
        except (RuntimeError, osmium.InvalidLocationError):
            return None

    def _places(self, way: Any) -> Floats:
        if line := self._line(way):
            return self._survey.unwrapped(shapely.get_coordinates(shapely.from_wkb(line)))
        if any(node.ref < 0 for node in way.nodes):
            raise InputError(
                f"{self._path}: way {way.id} has nodes with negative ids, which only XML may "
                "have. Save the map as .osm, or run `osmium renumber` on it."
            )
        return np.reshape([self._degrees(node) for node in way.nodes], (-1, 2))

    def _extent(self, ways: Collection[Element]) -> Bounds | None:
        places = np.vstack([np.zeros((0, 2)), *(way.places for way in ways)])
        if not self._survey.may_be_near(places):  # Then only the message needs it.
            every_way = map(self._places, self._pass(osmium.osm.WAY, self._locator))
            places = np.vstack([places, *every_way])
        places = places[np.isfinite(places[:, 0])]
        return Bounds(*places.min(axis=0), *places.max(axis=0)) if len(places) else None

    def _degrees(self, node: Any) -> tuple[float, float]:
        if not (location := node.location).valid():
            return _NOWHERE
        return location.lon + 360 * round((self._meridian - location.lon) / 360), location.lat
