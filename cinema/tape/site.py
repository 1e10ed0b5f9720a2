"""What a maneuver sets out on the ground: its cones, bumps and curbs."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from cinema.arrays import Floats


class Hump(NamedTuple):
    """One wave of a cosine across the x axis, with its middle `at` some x."""

    at: float
    height: float
    length: float

    def height_at(self, x: Floats) -> Floats:
        phase = np.clip(2 * np.pi * (x - self.at) / self.length, -np.pi, np.pi)
        heights: Floats = self.height * (1 + np.cos(phase)) / 2
        return heights


class Ledge(NamedTuple):
    """A straight curb that crosses the x axis `at` some x. The ground beyond is `height` higher."""

    at: float
    height: float
    across: tuple[float, float]
    """The unit vector that is square to it, and points beyond it."""

    def beyond(self, places: Floats) -> Floats:
        """(...,): how far each of (..., 2) places is past it."""
        meters: Floats = (places - (self.at, 0.0)) @ self.across
        return meters


@dataclass(frozen=True, eq=False)
class Site:
    """In the maneuver's own axes."""

    cones: Floats
    """(n, 2)"""
    bumps: tuple[Hump, ...]
    curbs: tuple[Ledge, ...]
    has_hill: bool
    """Whether the path has heights."""
    placing: Floats = field(default_factory=lambda: np.eye(4))
    """From its own axes to the tape's: a shift, and a turn about the vertical."""

    def moved(self, transform: Floats) -> "Site":
        return replace(self, placing=transform @ self.placing)

    def placed(self, places: Floats) -> Floats:
        """(n, 2) places of its own, where it has been put."""
        return places @ self.placing[:2, :2].T + self.placing[:2, 3]

    def own(self, places: Floats) -> Floats:
        """The inverse of `placed`."""
        return (places - self.placing[:2, 3]) @ self.placing[:2, :2]

    def level_at(self, places: Floats) -> Floats:
        """(n,): what the curbs add to the ground's height at (n, 2) places."""
        steps = (curb.height * (curb.beyond(places) > 0) for curb in self.curbs)
        return sum(steps, np.zeros(len(places)))

    def height_at(self, places: Floats) -> Floats:
        """(n,): what the curbs and the bumps add."""
        return sum((bump.height_at(places[:, 0]) for bump in self.bumps), self.level_at(places))
