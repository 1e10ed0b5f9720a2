"""What a map has to draw, whichever format it came in. All is in meters, in the world's x and y."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from shapely import Geometry, Polygon

from cinema.arrays import Floats, Ints
from cinema.picture.photos import Mosaic

ASPECTS = ("off", "red", "red_amber", "green", "amber")
"""What a signal can show."""


class Roof(Enum):
    FLAT = auto()
    HIPPED = auto()
    GABLED = auto()
    POINTED = auto()
    DOME = auto()


class Building(NamedTuple):
    outline: Polygon
    """With its courtyards as holes."""
    height: float
    """Of its eaves."""
    base: float = 0.0
    """The height at which it starts, as a roof or an upper storey over a passage does."""
    storeys: int | None = None
    has_windows: bool = True
    color: str | None = None
    """Of its walls, which take the style's likest. Default: any of the style's."""
    roof: Roof | None = None
    """Default: what suits its size."""
    rise: float = 0.0
    """Of a roof that is given, above its eaves."""
    roof_color: str | None = None


class Standing(NamedTuple):
    """A built-in drawing that stands on the ground, such as a tree."""

    drawing: str
    x: float
    y: float
    yaw: float = 0.0
    scale: float = 1.0


class TrafficLight(NamedTuple):
    x: float
    y: float
    """The foot of its pole."""
    yaw: float
    """The way that it faces, which is toward those who obey it."""
    line: Floats
    """(2, 2): the ends of its stop line, which shows its color to a camera high above."""
    times: Floats
    """(n,): the scene's times from which each of its `aspects` holds."""
    aspects: Ints
    """(n,): their numbers in `ASPECTS`."""
    is_for_pedestrians: bool = False
    overhead: Floats | None = None
    """(2,): where more lamps hang over its lane, from an arm of the pole."""


@dataclass(frozen=True, eq=False)
class Plan:
    paint: Mapping[str, Sequence[Geometry]] = field(default_factory=dict)
    """Areas by material: park, water, sidewalk, road, bike_lane and marking, from the bottom up.

    Those of one material may overlap.
    """
    curbs: Sequence[Geometry] = ()
    """Lines."""
    lines: Mapping[str, Sequence[Geometry]] = field(default_factory=dict)
    """Thin lines on the ground, such as rails, by material."""
    buildings: Sequence[Building] = ()
    standing: Sequence[Standing] = ()
    lights: Sequence[TrafficLight] = ()
    mosaic: Mosaic | None = None
    """Aerial pictures."""
    pictured: Geometry = field(default_factory=Polygon)
    """The ground where those are opaque."""
    credit: str = ""
    """What its license asks to be shown."""
    notices: Sequence[str] = ()
