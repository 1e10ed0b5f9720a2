"""The polygons and points of additional files, as buildings, green, water and trees."""

import math
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import shapely

from cinema.arrays import Floats
from cinema.errors import listing
from cinema.world.maps.plan import Building, Plan, Standing
from cinema.world.maps.sumo.documents import Attributes, is_true, number, points
from cinema.world.maps.sumo.location import Location
from cinema.world.maps.sumo.ribbons import enclosed

# By a word of the polygon's type, such as "leisure.park". The first that fits counts.
_MATERIALS = {
    "building": "building house apartments",
    "water": "water riverbank lake pond basin reservoir",
    "park": "park grass green garden forest wood meadow scrub village_green greenfield cemetery "
    "allotments pitch playground recreation_ground leisure",
    "road": "parking",
    "sidewalk": "square plaza pedestrian sidewalk",
}
# polyconvert's types for all land that it has no better type for. SUMO draws them green.
_GREEN_IF_BARE = ("landuse", "natural")
_TAGS = ("landuse", "natural", "leisure", "amenity")
_STANDING = {"tree": "tree", "fir": "fir", "conifer": "fir"}
# In meters. A building of unknown height is a house if it covers less than these square meters.
_STOREY, _HOUSE, _HOUSE_AREA, _BLOCK, _TALLEST = 3.1, 6.2, 200.0, 12.4, 1000.0
# Trees differ in size by up to this share.
_TREE_SPREAD = 0.2


@dataclass
class _SumoShape:
    kind: str
    places: Floats
    parameters: dict[str, str]
    is_line: bool = False
    """Whether it is a polygon that is neither closed nor filled."""

    def words(self) -> set[str]:
        """Those of its type, and of the OpenStreetMap tags that polyconvert has kept."""
        tags = (self.parameters.get(key, "") for key in _TAGS)
        return set(re.findall(r"[a-z_]+", " ".join([self.kind, *tags]).lower()))


@dataclass
class Shapes:
    location: Location
    _polygons: list[_SumoShape] = field(default_factory=list)
    _points: list[_SumoShape] = field(default_factory=list)
    _parameters: dict[str, str] = field(default_factory=dict)
    """Those of the latest element."""

    def take(self, tag: str, given: Attributes) -> None:
        if tag == "param":
            self._parameters[given.get("key", "")] = given.get("value", "")
            return
        self._parameters = {}
        if tag == "poly":
            self._take_polygon(given)
        elif tag == "poi":
            self._take_point(given)

    def _take_polygon(self, given: Attributes) -> None:
        outline = points(given["shape"])
        is_closed = len(outline) > 2 and (outline[0] == outline[-1]).all()
        if len(outline) < 2:
            return
        is_line = len(outline) < 3 or not (is_closed or is_true(given.get("fill", "")))
        if is_true(given.get("geo", "")):
            outline = self.location.from_degrees(outline)
        if self.location.area.intersects(shapely.box(*outline.min(axis=0), *outline.max(axis=0))):
            self._parameters["height"] = given.get("height", "")
            kind = given.get("type", "")
            self._polygons.append(_SumoShape(kind, outline, self._parameters, is_line))

    def _take_point(self, given: Attributes) -> None:
        if "lane" in given:
            return
        if "lon" in given:
            degrees = np.array([[number(given["lon"]), number(given["lat"])]])
            place = self.location.from_degrees(degrees)
        else:
            place = np.array([[number(given["x"]), number(given["y"])]])
        if shapely.contains_xy(self.location.area, *place[0]):
            self._points.append(_SumoShape(given.get("type", ""), place, self._parameters))

    def _standing(self) -> Iterator[Standing]:
        for point in self._points:
            if drawings := sorted(point.words() & _STANDING.keys()):
                drawing = _STANDING[drawings[0]]
                chance = zlib.crc32(point.places.round(1).tobytes()) % 1000 / 1000
                scale = 1 + _TREE_SPREAD * (2 * chance - 1)
                x, y = self.location.to_world(point.places)[0]
                yield Standing(drawing, x, y, math.tau * chance, scale)

    def plan(self) -> Plan:
        paint: dict[str, list[shapely.Geometry]] = {}
        buildings: dict[bytes, Building] = {}
        unknown, lines = [], []
        for polygon in self._polygons:
            material, kind = _material(polygon), polygon.kind.partition(".")[0] or "(none)"
            if material is None:
                unknown.append(kind)
                continue
            # Open water may be a river's middle, but an open building is still a building.
            if polygon.is_line and (material != "building" or len(polygon.places) < 3):
                lines.append(kind)
                continue
            area = enclosed(self.location.to_world(polygon.places))
            if material == "building":
                # polyconvert writes an outline once for each of its types.
                for part in filter(None, shapely.get_parts(area)):
                    buildings.setdefault(part.wkb, _building(part, polygon.parameters))
            else:
                paint.setdefault(material, []).append(area)
        return Plan(
            paint,
            buildings=list(buildings.values()),
            standing=list(self._standing()),
            notices=_notices(unknown, lines),
        )


def _notices(unknown: list[str], lines: list[str]) -> list[str]:
    """One for all the types of polygon that are left out."""
    sentences = []
    if unknown:
        sentences.append(
            f"SUMO's polygons of these types are not drawn: {listing(sorted(set(unknown)))}. "
            "Those that are drawn are building, park, water, parking and square."
        )
    if lines:
        sentences.append(
            f"SUMO's open lines of these types are not drawn: {listing(sorted(set(lines)))}. "
            'If they are areas, give them fill="1".'
        )
    return [" ".join(sentences)] if sentences else []


def _material(polygon: _SumoShape) -> str | None:
    if polygon.parameters.get("building", "no") != "no":
        return "building"
    if polygon.kind in _GREEN_IF_BARE and polygon.kind not in polygon.parameters:
        return "park"
    words = polygon.words()
    return next((name for name, known in _MATERIALS.items() if words & set(known.split())), None)


def _building(outline: shapely.Polygon, parameters: dict[str, str]) -> Building:
    height, storeys = (_stated(parameters.get(key, "")) for key in ("height", "building:levels"))
    usual = _HOUSE if outline.area < _HOUSE_AREA else _BLOCK
    height = min(height or _STOREY * storeys or usual, _TALLEST)
    return Building(outline, height, storeys=round(min(storeys, height)) or None)


def _stated(text: str) -> float:
    """Zero unless it is a number, or one of meters."""
    found = re.fullmatch(r"\s*(\d{1,6}(?:\.\d*)?)\s*m?\s*", text)
    return float(found[1]) if found else 0.0
