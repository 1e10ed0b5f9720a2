"""The ground that a wreck slides on, as a floor under each of its spheres and a wall beside it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.route import Route
from cinema.geometry.vectors import Z, length, unit, vector
from cinema.tape.site import Hump, Ledge

# In meters: the step over which a slope is taken, and the distance of a wall that is not there.
_NUDGE, _FAR = 0.005, 100.0


class Planes(NamedTuple):
    """Each is (n, 3)."""

    points: Floats
    normals: Floats
    """Out of the ground."""

    def gaps(self, spheres: Floats) -> Floats:
        """(n,): negative for a sphere that is in its plane."""
        gaps: Floats = ((spheres[:, :3] - self.points) * self.normals).sum(axis=1) - spheres[:, 3]
        return gaps


@dataclass(frozen=True, eq=False)
class Roadbed:
    friction: float
    """That of the tires on it."""
    route: Route | None = None
    """Its heights make a hill, which is level across it."""
    bumps: tuple[Hump, ...] = ()
    curbs: tuple[Ledge, ...] = ()

    @property
    def is_rough(self) -> bool:
        return bool(self.bumps or self.curbs)

    @property
    def hill(self) -> Route | None:
        return self.route if self.route is not None and self.route.z.any() else None

    def along(self, point: Floats, last: float | None = None) -> float:
        """How far along the hill a point is. Given the `last`, the hill may cross itself."""
        if (hill := self.hill) is None:
            return 0.0
        if last is None:
            last = float(hill.along[length(hill.points - point).argmin()])
        return float(_along(hill, point[None], last)[0])

    def planes(self, centers: Floats, along: float) -> list[Planes]:
        """For (n, 3) points near this far along: their floors, and their walls at each curb."""
        around = centers + _NUDGE * np.array([[0.0, 0, 0], [1, 0, 0], [0, 1, 0]])[:, None]
        z, ahead, aside = self._smooth_z(around.reshape(-1, 3), along).reshape(3, -1)
        normals = unit(vector((ahead - z) / _NUDGE, (aside - z) / _NUDGE, -1.0))
        beyond = [curb.beyond(centers[:, :2]) for curb in self.curbs]
        for curb, meters in zip(self.curbs, beyond, strict=True):
            z = z - curb.height * (meters > 0)
        walls = []
        for curb, meters in zip(self.curbs, beyond, strict=True):
            out = -np.sign(curb.height) * np.array([*curb.across, 0.0])
            inside, is_over = meters * np.sign(curb.height), (meters > 0) == (curb.height > 0)
            depth = centers[:, 2] - (z - abs(curb.height) * ~is_over)
            # What is in a curb leaves it by the shorter way: through its face, or its top.
            is_beside = depth > np.maximum(inside, 0)
            z = z + abs(curb.height) * (is_over & is_beside)
            points = centers + np.where(is_beside, inside, -_FAR)[:, None] * out
            walls.append(Planes(points, np.broadcast_to(out, centers.shape)))
        return [Planes(centers + (z - centers[:, 2])[:, None] * Z, normals), *walls]

    def _smooth_z(self, points: Floats, along: float) -> Floats:
        z: Floats = np.zeros(len(points))
        if (hill := self.hill) is not None:
            meters = _along(hill, points, along)
            first, last = (hill.z[[1, -1]] - hill.z[[0, -2]]) / hill.step
            z = hill.at(hill.z, meters) + first * meters.clip(max=0)
            z += last * (meters - hill.along[-1]).clip(min=0)
        return z - sum(bump.height_at(points[:, 0]) for bump in self.bumps)


def _along(hill: Route, points: Floats, near: float) -> Floats:
    held = np.clip([near], 0, hill.along[-1])
    (heading,), ways = hill.at(hill.heading, held), points - hill.beside(held, np.zeros(1))
    meters: Floats = held + ways[:, 0] * np.cos(heading) + ways[:, 1] * np.sin(heading)
    return meters
