"""From OpenStreetMap's files to a plan."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from shapely import Geometry

from cinema.errors import InputError
from cinema.world.maps.osm.elements import Elements
from cinema.world.maps.osm.features import Features, features_of
from cinema.world.maps.osm.houses import buildings_of
from cinema.world.maps.osm.markup import MARKUP_SUFFIXES, Markup
from cinema.world.maps.osm.nature import green_of, trees_of, water_of
from cinema.world.maps.osm.streets.lamps import lamps_of
from cinema.world.maps.osm.streets.pavement import streets_plan
from cinema.world.maps.outlines import Cover, parts_of
from cinema.world.maps.plan import Plan
from cinema.world.maps.survey import Bounds, Survey

CREDIT = "© OpenStreetMap contributors"
_MOST_FEATURES = 60_000
# Only ways with one of these keys are drawn, and nodes with one of these tags.
_WAY_KEYS = ["highway", "building", "building:part", "railway", "waterway", "natural", "landuse"]
_WAY_KEYS += ["leisure", "amenity", "place", "man_made"]
_NODE_TAGS = (("natural", "tree"), ("highway", "crossing"), ("highway", "street_lamp"))


def is_openstreetmap(path: Path) -> bool:
    return path.name.lower().endswith((*MARKUP_SUFFIXES, ".pbf"))


def read_openstreetmap(paths: Sequence[Path], survey: Survey) -> tuple[list[Plan], Survey]:
    """Extracts that lie side by side or overlap make one plan."""
    survey.need_fix(paths[0])
    extracts = [_read(path, survey) for path in paths]
    elements = Elements(
        {number: node for extract in extracts for number, node in extract.nodes.items()},
        {number: way for extract in extracts for number, way in extract.ways.items()},
        {number: one for extract in extracts for number, one in extract.relations.items()},
        None,
    )
    extents = [_in_world(extract.extent, survey) for extract in extracts if extract.extent]
    mapped = shapely.intersection(shapely.union_all(extents), survey.area)
    features = features_of(elements, survey)
    if (count := len(features.lines) + len(features.areas)) > _MOST_FEATURES:
        raise InputError(
            f"{paths[0]}: {count:,} of its ways are near the tapes, and the limit is "
            f"{_MOST_FEATURES:,}. Cut the tapes, or the map, to the part that you want to film."
        )
    plan = _plan(features, mapped, survey)
    if not (plan.buildings or plan.standing or any(plan.paint.values())):
        notice = f"{paths[0].name}: it has no street, building, park or water near the tapes."
        plan = replace(plan, notices=[notice])
    else:
        plan = replace(plan, notices=survey.notices_if_off(paths[0], [mapped], "this map"))
    return [plan], survey


def _read(path: Path, survey: Survey) -> Elements:
    if path.suffix.lower() == ".pbf":
        from cinema.world.maps.osm.binary import read_binary

        elements = read_binary(path, survey, _WAY_KEYS, _NODE_TAGS)
    else:
        elements = Markup(path).elements(survey)
    if elements.extent is None:
        raise InputError(
            f"{path}: this map has no nodes with latitude and longitude. "
            "Export the ways together with their nodes."
        )
    survey.check_overlap(path, elements.extent, in_degrees=True)
    return elements


def _in_world(extent: Bounds, survey: Survey) -> Geometry:
    near = shapely.box(*survey.bounds(in_degrees=True))
    west, south, east, north = extent
    boxes = [shapely.box(west + turn, south, east + turn, north) for turn in (-360, 0, 360)]
    box = shapely.intersection(shapely.union_all(boxes), near).segmentize(0.01)
    return shapely.transform(box, lambda degrees: survey.from_degrees(*degrees.T))


def _plan(features: Features, mapped: Geometry, survey: Survey) -> Plan:
    buildings = buildings_of(features.areas)
    houses = [building.outline for building in buildings if building.base == 0]
    water, lawns = water_of(features, mapped), green_of(features.areas, with_parks=False)
    plan = streets_plan(features, houses, lawns + water, survey)
    paint = {**plan.paint, "park": green_of(features.areas, with_parks=True), "water": water}
    taken = Cover(parts_of([*houses, *water, *paint["road"]], "Polygon"))
    shapely.prepare(rides := shapely.MultiPoint(np.vstack(survey.ways)))
    standing = trees_of(features, taken, rides, survey.area)
    standing += lamps_of(features.points, features.lines, taken)
    return replace(plan, paint=paint, buildings=buildings, standing=standing, credit=CREDIT)
