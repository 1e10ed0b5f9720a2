"""Streets as a network: where they meet, and the one surface that they make."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import shapely
from shapely import Geometry

from cinema.world.maps.osm.features import Feature
from cinema.world.maps.osm.streets.profile import Profile, profile_of
from cinema.world.maps.outlines import Cover, around, parts_of, ribbon

# In meters: the radius of a junction's corners, and the length over which a street narrows.
CORNER, _TAPER = 4.0, 14.0

Place = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Street:
    line: Geometry
    profile: Profile

    @cached_property
    def surface(self) -> Geometry:
        return ribbon(self.line, self.profile.width)


class StreetJoint(NamedTuple):
    place: Geometry
    arms: list[Street]
    """One that passes through is there twice."""

    @property
    def half_width(self) -> float:
        return max(arm.profile.width for arm in self.arms) / 2


@dataclass(frozen=True, eq=False)
class StreetNetwork:
    streets: Sequence[Street]
    junctions: Sequence[StreetJoint]
    surfaces: Sequence[Geometry]
    """They overlap."""


def streets_of(lines: Sequence[Feature], trees: Cover) -> list[Street]:
    """Ways that continue each other with the same cross section are one street."""
    alike = defaultdict(list)
    for tags, line in lines:
        if profile := profile_of(tags):
            if trees.near(line, profile.width / 2):  # Then cars park between them.
                profile = profile_of(tags, with_parking=False) or profile
            alike[profile].append(line)
    streets = []
    for profile, ways in alike.items():
        is_directed = profile.is_one_way or profile.left != profile.right
        merged = shapely.line_merge(shapely.MultiLineString(ways), directed=is_directed)
        streets += [Street(line, profile) for line in parts_of(merged, "LineString")]
    return streets


def network_of(streets: Sequence[Street]) -> StreetNetwork:
    arms: dict[Place, list[Street]] = defaultdict(list)
    ends: set[Place] = set()
    for street in streets:
        places = list(street.line.coords)
        ends |= {places[0], places[-1]}
        for place in places + places[1:-1]:
            arms[place].append(street)
    joints = [
        StreetJoint(shapely.Point(place), meeting)
        for place, meeting in arms.items()
        if len(meeting) > 2 or (len(meeting) == 2 and place in ends)
    ]
    junctions = [joint for joint in joints if len(joint.arms) > 2]
    surfaces = [street.surface for street in streets]
    surfaces += [surface for joint in joints for surface in _joining(joint)]
    cover = Cover(surfaces)
    return StreetNetwork(
        streets, junctions, surfaces + [_corners(joint, cover) for joint in junctions]
    )


def _joining(joint: StreetJoint) -> list[Geometry]:
    """What fills the wedge between two square ends, and leads from a wide street into a narrow."""
    by_width = sorted(joint.arms, key=lambda arm: -arm.profile.width)
    mouths = [_mouth(arm, joint.place, 0.05) for arm in by_width[:2]]
    wide, narrow = by_width[:2]
    if wide is narrow:
        return []
    if len(joint.arms) == 2 and wide.profile.width > narrow.profile.width:
        mouths.append(_mouth(narrow, joint.place, _TAPER))
    disc = joint.place.buffer(narrow.profile.width / 2, quad_segs=4)
    return [shapely.GeometryCollection(mouths).convex_hull, disc]


def _mouth(street: Street, place: Geometry, meters: float) -> Geometry:
    return ribbon(around(street.line, place, meters), street.profile.width)


def _corners(junction: StreetJoint, cover: Cover) -> Geometry:
    reach = junction.half_width + 3 * CORNER
    near = cover.inside(junction.place.buffer(reach + 2 * CORNER, quad_segs=2))
    rounded = near.buffer(CORNER, quad_segs=5).buffer(-CORNER, quad_segs=5)
    # Only those that lie wholly at this junction: a strip between two streets stays.
    fillets = parts_of(shapely.difference(rounded, near.buffer(0.01, quad_segs=1)), "Polygon")
    disc = junction.place.buffer(reach, quad_segs=4)
    fillets = [fillet for fillet in fillets if fillet.area > 0.1 and disc.contains(fillet)]
    return shapely.MultiPolygon(fillets).buffer(0.04, quad_segs=1)
