"""A street's cross section, from its tags or else from its class."""

from typing import NamedTuple

from cinema.world.maps.osm.elements import Tags
from cinema.world.maps.osm.tags import is_set, number, on_side


class StreetClass(NamedTuple):
    lane: float
    """The width of a lane, in meters."""
    is_marked: bool = True
    has_sidewalks: bool = True
    """Where there are buildings."""
    is_minor: bool = False
    """Whether a street goes past its mouth as if there were no junction."""


_CLASSES = {
    "motorway": StreetClass(3.7, has_sidewalks=False),
    "trunk": StreetClass(3.5),
    "primary": StreetClass(3.3),
    "secondary": StreetClass(3.25),
    "tertiary": StreetClass(3.2),
    "busway": StreetClass(3.25),
    "raceway": StreetClass(4.5, is_marked=False, has_sidewalks=False),
    "unclassified": StreetClass(3.0, is_marked=False),
    "residential": StreetClass(3.0, is_marked=False),
    "road": StreetClass(3.0, is_marked=False),
    "living_street": StreetClass(2.5, is_marked=False),
    "service": StreetClass(1.8, is_marked=False, has_sidewalks=False, is_minor=True),
}
CYCLE_LANE = 1.5
# In meters: what parked cars add to a side, what a gutter does, and the least for a single lane.
_PARKING = {"parallel": 2.0, "lane": 2.0, "diagonal": 4.0, "perpendicular": 4.5}
_GUTTER, _ONE_LANE, _NARROWEST_LANE = 0.25, 3.4, 2.4
_SIDES = ("left", "right")


class Side(NamedTuple):
    has_sidewalk: bool | None
    """None where the map does not say."""
    has_cycle_lane: bool
    has_cycle_track: bool
    parking: float

    @property
    def margin(self) -> float:
        """The meters from the curb to the first lane."""
        return self.parking + CYCLE_LANE * self.has_cycle_lane


class Profile(NamedTuple):
    width: float
    """From curb to curb."""
    lanes: int
    """Those that are marked. A street without markings has one."""
    is_one_way: bool
    is_minor: bool
    left: Side
    right: Side


def profile_of(tags: Tags, with_parking: bool = True) -> Profile | None:
    """None for what is no street for cars."""
    highway = tags.get("highway", "")
    if (kind := _CLASSES.get(highway.removesuffix("_link"))) is None:
        return None
    is_one_way = is_set(tags, "oneway") or tags.get("junction") in ("roundabout", "circular")
    is_one_way |= highway.startswith("motorway") and "oneway" not in tags
    left, right = (_side(tags, side, kind, is_one_way) for side in _SIDES)
    if not with_parking:
        left, right = left._replace(parking=0.0), right._replace(parking=0.0)
    given = number(tags, "lanes", 1, 16)
    lanes = int(given or (1 if is_one_way and highway != "motorway" else 2))
    usual = max(lanes * kind.lane, _ONE_LANE) + left.margin + right.margin + 2 * _GUTTER
    width = number(tags, "width:carriageway", 2, 60) or number(tags, "width", 2, 60) or usual
    has_room = width - left.margin - right.margin >= lanes * _NARROWEST_LANE
    is_marked = (kind.is_marked or bool(given)) and tags.get("lane_markings") != "no"
    marked = lanes if is_marked and has_room and not kind.is_minor else 1
    return Profile(width, marked, is_one_way, kind.is_minor, left, right)


def _side(tags: Tags, side: str, kind: StreetClass, is_one_way: bool) -> Side:
    has_sidewalk = None if kind.has_sidewalks else False
    if sidewalk := on_side(tags, "sidewalk", side) or tags.get("sidewalk"):
        has_sidewalk = sidewalk not in {"no", "none", *_SIDES} - {side}
    cycleway = on_side(tags, "cycleway", side)
    is_driven_on = (side == "right") != (tags.get("oneway") == "-1")
    if cycleway is None and (is_driven_on or not is_one_way):
        cycleway = tags.get("cycleway")
    parking = on_side(tags, "parking:lane", side) or on_side(tags, "parking", side) or ""
    return Side(has_sidewalk, cycleway == "lane", cycleway == "track", _PARKING.get(parking, 0.0))
