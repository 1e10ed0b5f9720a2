"""Where one rider meets the ground, and whether that is level."""

from functools import cached_property

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.paths import distance_along, interpolate_rows
from cinema.geometry.route import smoothed_line
from cinema.geometry.signal import Signal
from cinema.geometry.transforms import transform_point
from cinema.geometry.vectors import vector
from cinema.rig.journey import Journey
from cinema.tape.channels import Coordinates
from cinema.world.ground.trails import Trail

# A rear wheel that leaves the level by more than this many meters, for longer than any jump,
# is on a hill.
_LEVEL_TOLERANCE, _LONGEST_JUMP = 0.05, 1.5
# The way goes straight on for this many meters before and after the ride.
RUN_OUT = 150.0
# A trail has about this many points, and its steps stay within these meters.
_TRAIL_POINTS, _FINEST_STEP, _COARSEST_STEP = 20_000, 0.25, 1.0
# The ground is level across a way that is smoothed over these meters, and this far to each side.
_SWERVE, _SHOULDERS = 3.0, (3.0, 7.5)
_BLOCK_ROWS = 20_000


class Way:
    def __init__(self, journey: Journey) -> None:
        self._journey = journey
        self._contacts = transform_point(journey.world_from_tape, journey.tape.path.values)
        self._along = distance_along(self._contacts[:, :2])
        site = journey.tape.site
        self.site = site.moved(journey.world_from_tape) if site else None
        """Its maneuver's, in the world. The bumps and curbs are no part of `level` or `line`."""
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

    @cached_property
    def line(self) -> Signal:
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

    def trail(self) -> Trail:
        """For the ground to pass through. Between rows it goes as the rider does."""
        tape, total = self._journey.tape, self._along[-1]
        step = np.clip(total / _TRAIL_POINTS, _FINEST_STEP, _COARSEST_STEP)
        count = int(total / step) + 1
        step = total / count if total > step else step
        beyond = int(RUN_OUT / step)
        along = step * np.arange(-beyond, count + beyond + 1)
        points = interpolate_rows(along, self.line.time, self.line.values)
        is_ridden = (along >= 0) & (along <= total + 1e-6)
        if self.level is None:
            times = np.interp(along[is_ridden], self._along, tape.time)
            blocks = np.split(times, range(_BLOCK_ROWS, len(times), _BLOCK_ROWS))
            poses = (Coordinates(*tape.pose.at(block).T) for block in blocks)
            ridden = np.vstack([tape.mover.contacts(pose)[0][:, 0] for pose in poses])
            ridden = transform_point(self._journey.world_from_tape, ridden)
            # A dip is dug into the hill, since that would hide one that was drawn on it.
            ridden[:, 2] += np.maximum(self.raised(ridden[:, :2]), 0)
            points[is_ridden] = ridden
        spine = smoothed_line(Signal(along, points), _SWERVE, _SWERVE)
        is_firm = (along >= 0) & (along <= total + _SHOULDERS[0])
        return Trail(points, spine, _SHOULDERS, is_firm, tape.from_satellites)

    def places(self, times: Floats) -> Floats:
        """(frames, 3): roughly, where the rear wheel is."""
        return interpolate_rows(
            self._journey.tape_times(times), self._journey.tape.time, self._contacts
        )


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
