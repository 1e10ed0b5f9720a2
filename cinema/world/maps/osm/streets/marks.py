"""What is painted on streets: lane lines, cycle lanes and crossings."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from cinema.world.maps.osm.features import Feature
from cinema.world.maps.osm.streets.network import Street, StreetNetwork
from cinema.world.maps.osm.streets.profile import CYCLE_LANE
from cinema.world.maps.outlines import Cover, around, dashes, parts_of, ribbon, zebra

# In meters. Lines stop `_SHORT_OF` a junction or a crossing.
_LINE, _DASH, _GAP, _SHORT_OF, _CROSSING = 0.13, 2.5, 4.5, 1.5, 3.0
# Two streets that share more square meters than this fork, or one bridges the other.
_OVERLAP = 6.0
# With this many lanes, the line between the two directions is solid.
_DIVIDED = 4


class Crosswalk(NamedTuple):
    line: Geometry
    """From curb to curb."""
    is_marked: bool

    @property
    def area(self) -> Geometry:
        return ribbon(self.line, _CROSSING)


class Marks(NamedTuple):
    white: list[Geometry]
    cycle_lanes: list[Geometry]


def crossings_of(points: Sequence[Feature], network: StreetNetwork) -> list[Crosswalk]:
    tree, crossings = shapely.STRtree([street.line for street in network.streets]), []
    for tags, place in points:
        if tags.get("highway") != "crossing" or tags.get("crossing") == "no":
            continue
        streets = [network.streets[row] for row in tree.query(place, "dwithin", 0.01)]
        if not streets:
            continue
        street = max(streets, key=lambda street: street.profile.width)
        start, *_, end = np.array(around(street.line, place, _CROSSING / 2).coords)
        if not (meters := np.hypot(*(end - start))):
            continue
        aside = (end - start)[::-1] * [-1, 1] / meters * street.profile.width / 2
        line = shapely.LineString(np.add(place.coords, [-aside, aside]))
        is_bare = tags.get("crossing") in ("unmarked", "informal")
        is_bare |= tags.get("crossing:markings") == "no"
        crossings.append(Crosswalk(line, not is_bare))
    return crossings


def marks_of(network: StreetNetwork, crossings: Sequence[Crosswalk]) -> Marks:
    zebras = _apart([crossing for crossing in crossings if crossing.is_marked])
    marks = Marks([bar for crossing in zebras for bar in zebra(crossing.line, _CROSSING)], [])
    bare = [crossing.area for crossing in zebras] + _overlaps(network.streets)
    bare += [joint.place.buffer(joint.half_width, quad_segs=3) for joint in network.junctions]
    unmarked = Cover(area.buffer(_SHORT_OF, quad_segs=2) for area in bare)

    def stretches(street: Street, to_the_right: float) -> list[Geometry]:
        return parts_of(unmarked.outside(street.line.offset_curve(to_the_right)), "LineString")

    for street in network.streets:
        width, lanes, is_one_way, _, left, right = street.profile
        borders = np.linspace(left.margin - width / 2, width / 2 - right.margin, lanes + 1)
        for lane in range(1, lanes):
            lines = stretches(street, borders[lane])
            if is_one_way or lanes < _DIVIDED or lane != lanes // 2:
                lines = [dash for line in lines for dash in dashes(line, _DASH, _GAP)]
            marks.white.extend(ribbon(line, _LINE) for line in lines)
        for side, border, outward in ((left, borders[0], -1), (right, borders[-1], 1)):
            if side.has_cycle_lane:
                middle = street.line.offset_curve(border + outward * CYCLE_LANE / 2)
                marks.cycle_lanes.append(ribbon(middle, CYCLE_LANE))
                marks.white.extend(ribbon(line, _LINE) for line in stretches(street, border))
    return marks


def _apart(crossings: Sequence[Crosswalk]) -> list[Crosswalk]:
    """Of those that lie on each other, such as a footway's and a cycleway's, the first."""
    areas = [crossing.area.buffer(-0.2) for crossing in crossings]
    tree, is_kept = shapely.STRtree(areas), np.zeros(len(crossings), bool)
    for row, area in enumerate(areas):
        rivals = [other for other in tree.query(area, "intersects") if is_kept[other]]
        is_kept[row] = all(area.intersection(areas[r]).area < 0.2 * area.area for r in rivals)
    return list(compress(crossings, is_kept))


def _overlaps(streets: Sequence[Street]) -> list[Geometry]:
    # Without their gutters, so that two carriageways side by side keep their lines.
    cores = np.array(
        [ribbon(street.line, 0.7 * street.profile.width) for street in streets], object
    )
    first, second = shapely.STRtree(cores).query(cores, "intersects")
    shared = shapely.intersection(cores[first[first < second]], cores[second[first < second]])
    return [area for area in parts_of(shared, "Polygon") if area.area > _OVERLAP]
