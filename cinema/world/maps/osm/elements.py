"""The nodes, ways and relations of a file in OpenStreetMap's data model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cinema.arrays import Floats
from cinema.world.maps.survey import Bounds

Tags = Mapping[str, str]


class Element(NamedTuple):
    """A node or a way."""

    tags: Tags
    places: Floats
    """(n, 2) longitudes and latitudes, which are NaN for nodes that the file leaves out."""


class Member(NamedTuple):
    role: str
    way: int


class Relation(NamedTuple):
    tags: Tags
    members: Sequence[Member]
    """Only those that are ways."""


@dataclass(frozen=True, eq=False)
class Elements:
    """Each by its id."""

    nodes: Mapping[int, Element]
    """Only those that have tags."""
    ways: Mapping[int, Element]
    relations: Mapping[int, Relation]
    extent: Bounds | None
    """None if the file places nothing."""
