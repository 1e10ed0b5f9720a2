"""The height of the ground: level, or following a ride that climbs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.paths import distance_along, interpolate_rows
from cinema.geometry.signal import Signal
from cinema.geometry.transforms import transform_point
from cinema.geometry.vectors import Z, dot, smoothstep, unit, vector
from cinema.rig.journey import Journey

# A rear wheel that leaves the level by more than this many meters, for longer than any jump,
# is on a hill.
_LEVEL_TOLERANCE, _LONGEST_JUMP = 0.05, 1.5
# The way goes straight on for this many meters before and after the ride.
RUN_OUT = 150.0
_NEARBY, _NEARBY_STEP, _MOST_SAMPLES = 100.0, 2.0, 4000


def level_plane(z: float) -> Floats:
    return np.array([0.0, 0.0, 1.0, z])


def height_above(plane: Floats, point: Floats) -> float:
    """A plane is its downward normal n and its offset d: the points p with n . p = d."""
    *normal, offset = plane
    return float(offset - np.dot(normal, point))


@dataclass(frozen=True, eq=False)
class Relief:
    """Ground that passes through some samples, and blends between them elsewhere."""

    samples: Floats
    """(n, 3)"""
    weights: Floats

    def z_at(self, places: Floats) -> Floats:
        """(n,) for (n, 2) places."""
        if len(self.samples) == 1:
            return np.full(len(places), self.samples[0, 2])
        heights = []
        for block in np.array_split(places, 1 + len(places) * len(self.samples) // 1_000_000):
            east, north = (block[:, None, axis] - self.samples[:, axis] for axis in (0, 1))
            pull = self.weights / np.square(east * east + north * north + 1.5)
            heights.append(pull @ self.samples[:, 2] / pull.sum(axis=1))
        return np.concatenate(heights)

    def planes_at(self, places: Floats) -> Floats:
        """(n, 4): the plane that touches the ground at each place."""
        z = self.z_at(places)
        east, north = (self.z_at(places + step) - z for step in np.eye(2))
        normal = unit(vector(-east, -north, 1.0))
        return np.column_stack([normal, dot(normal, np.column_stack([places, z]))])


def relief_through(points: Floats) -> Relief:
    samples = points[:: 1 + len(points) // _MOST_SAMPLES]
    return Relief(samples, np.ones(len(samples)))


LEVEL_GROUND = Relief(np.zeros((1, 3)), np.ones(1))


class Terrain:
    """The ground under one ride."""

    def __init__(self, journey: Journey) -> None:
        self._journey = journey
        self._contacts = transform_point(journey.world_from_tape, journey.tape.path.values)
        self._along = distance_along(self._contacts[:, :2])
        site = journey.tape.site
        self.site = site.moved(journey.world_from_tape) if site else None
        """Its maneuver's, in the world. The bumps and curbs are no part of `level` or `relief`."""
        self._contacts[:, 2] += self.raised(self.ride)
        self.level: float | None = None
        """The z of level ground, or None on hills."""
        if site is None:
            self.level = _level(journey.tape.time, self._contacts[:, 2], self._along)
        elif not site.has_hill:
            self.level = float(journey.world_from_tape[2, 3])

    @property
    def ride(self) -> Floats:
        """(rows, 2): the places of the rear contact."""
        return self._contacts[:, :2]

    def raised(self, places: Floats) -> Floats:
        """(n,): the height of the bumps and curbs at (n, 2) places."""
        return self.site.height_at(self.site.own(places)) if self.site else np.zeros(len(places))

    def shadow_planes(self, times: Floats) -> Floats:
        """(frames, 4): `planes`, on top of any bump or curb that the rider is on."""
        planes = self.planes(times)
        if self.site:
            planes[:, 3] -= planes[:, 2] * self.raised(self.places(times)[:, :2])
        return planes

    @cached_property
    def way(self) -> Signal:
        """Points on the ground against the distance along the ride, run out at both ends."""
        total = self._along[-1]
        inner = np.linspace(0, total, int(min(total, 200_000)) + 2 if total > 1e-6 else 1)
        points = interpolate_rows(inner, self._along, self._contacts)
        if self.level is not None:
            points[:, 2] = self.level
        headings = self._journey.heading(np.array([self._journey.start, self._journey.end]))
        ends = points[[min(5, len(points) - 1), -1]] - points[[0, max(-6, -len(points))]]
        slopes = ends[:, 2] / np.maximum(np.hypot(ends[:, 0], ends[:, 1]), 1.0)
        first, last = vector(np.cos(headings), np.sin(headings), slopes)
        steps = np.arange(1.0, RUN_OUT + 1)
        before, after = points[0] - steps[::-1, None] * first, points[-1] + steps[:, None] * last
        along = np.concatenate([-steps[::-1], inner, total + steps])
        return Signal(along, np.vstack([before, points, after])).tabled()

    @cached_property
    def relief(self) -> Relief:
        if self.level is not None:
            return Relief(np.array([[0.0, 0.0, self.level]]), np.ones(1))
        return relief_through(self.way.values)

    def relief_near(self, time: float) -> Relief:
        """From the stretch round the rider alone, so that it fits where a ride crosses itself."""
        if self.level is not None:
            return self.relief
        here = self._along_at(np.array([time]))[0]
        along = _NEARBY_STEP * np.arange(
            (here - _NEARBY) // _NEARBY_STEP, (here + _NEARBY) / _NEARBY_STEP
        )
        weights = smoothstep(_NEARBY, _NEARBY / 2, np.abs(along - here))
        return Relief(interpolate_rows(along, self.way.time, self.way.values), weights)

    def planes(self, times: Floats, span: float = 1.0) -> Floats:
        """(frames, 4): the ground under the rider, with its slope over `span` meters each way."""
        if self.level is not None:
            return np.tile(level_plane(self.level), (len(times), 1))
        here = self._along_at(times)
        behind, under, ahead = (self.way.at(here + step) for step in (-span, 0.0, span))
        chord = ahead - behind
        # Round a hairpin the chord is short, and must not pass for a cliff.
        slope = chord[:, 2:] * chord * [1, 1, 0] / (2 * span) ** 2
        normal = unit(Z - slope)
        return np.column_stack([normal, dot(normal, under)])

    def places(self, times: Floats) -> Floats:
        """(frames, 3): roughly, where the rear wheel is."""
        return interpolate_rows(
            self._journey.tape_times(times), self._journey.tape.time, self._contacts
        )

    def _along_at(self, times: Floats) -> Floats:
        along: Floats = np.interp(
            self._journey.tape_times(times), self._journey.tape.time, self._along
        )
        return along


def _level(time: Floats, z: Floats, along: Floats) -> float | None:
    usual = float(np.median(z))
    starts_on_zero = abs(z[0]) < _LEVEL_TOLERANCE
    for level in (0.0, usual) if starts_on_zero or abs(usual) < _LEVEL_TOLERANCE else (usual,):
        on_level = np.flatnonzero(np.abs(z - level) < _LEVEL_TOLERANCE)
        rows = np.concatenate([[0], on_level, [len(z) - 1]])
        is_away = np.diff(rows) > 1
        is_hill = is_away & (np.diff(time[rows]) > _LONGEST_JUMP) & (np.diff(along[rows]) > 1.0)
        if not is_hill.any():
            return 0.0 if abs(level) < 0.01 else level
    return None
