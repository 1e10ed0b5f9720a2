"""The room between road users, seen from above. Places are complex numbers, x + iy."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cinema.arrays import Floats, Ints
from cinema.rig.journey import Journey
from cinema.tape.tape import Tape

Places = NDArray[np.complexfloating[Any, Any]]

# In meters: the radius of a pedestrian's trunk, whose arms give way, and of a car's corners.
_TRUNK, _CORNER = 0.2, 0.25
# One who is this many meters above another, as on a bridge, passes freely.
_HEADROOM = 2.0
# A velocity is taken over this many seconds each way.
_MOMENT = 0.1
# A collision is foreseen up to this many seconds ahead, in this many steps.
_HORIZON, _FORECASTS = 10.0, 1001
# This many places are searched at once.
_SEARCHED_AT_ONCE = 40_000
_CORNERS = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
_TINY = 1e-12


class Outlines(NamedTuple):
    """Rectangles with round corners. Each array is (n,)."""

    middle: Places
    facing: Places
    """Of length 1."""
    core: Places
    """Half the length and half the width of the rectangle that the `radius` goes round."""
    radius: Floats
    velocity: Places
    z: Floats

    def rows(self, rows: Ints) -> "Outlines":
        return Outlines._make(column[rows] for column in self)

    def after(self, seconds: Floats) -> "Outlines":
        """If each keeps its velocity."""
        return self._replace(middle=self.middle + seconds * self.velocity)

    @property
    def reach(self) -> Floats:
        reach: Floats = np.abs(self.core) + self.radius
        return reach

    @property
    def corners(self) -> Places:
        """(n, 4), of the cores."""
        own = _CORNERS.real * self.core.real[:, None] + 1j * _CORNERS.imag * self.core.imag[:, None]
        corners: Places = self.middle[:, None] + self.facing[:, None] * own
        return corners


class Gaps(NamedTuple):
    meters: Floats
    """Zero or less where they overlap."""
    one: Places
    other: Places
    """The nearest points of the two outlines."""


class Passing(NamedTuple):
    """Pairs of journeys that are near each other at some times. Each array is (n,)."""

    time: Floats
    first: Ints
    second: Ints
    one: Outlines
    other: Outlines

    def rows(self, rows: Ints) -> "Passing":
        one, other = self.one.rows(rows), self.other.rows(rows)
        return Passing(self.time[rows], self.first[rows], self.second[rows], one, other)


def outlines_of(journey: Journey, times: Floats) -> Outlines:
    tape = journey.tape
    ahead, core, radius = _shape(tape)
    places, yaw = journey.roughly(np.concatenate([times, times - _MOMENT, times + _MOMENT]))
    facing = np.exp(1j * yaw)
    now, before, after = np.split(places @ [1, 1j] + ahead * facing, 3)
    seconds = journey.tape_times(times + _MOMENT) - journey.tape_times(times - _MOMENT)
    z = np.interp(times - journey.delay, tape.time, tape["z"]) + journey.world_from_tape[2, 3]
    velocity, same = (after - before) / (seconds + _TINY), np.ones(len(times))
    return Outlines(now, facing[: len(times)], core * same, radius * same, velocity, z)


def gaps_between(one: Outlines, other: Outlines) -> Gaps:
    ours, theirs = one.corners, other.corners
    on_ours, on_theirs = _nearest_in(one, theirs), _nearest_in(other, ours)
    starts, ends = np.hstack([on_ours, ours]), np.hstack([theirs, on_theirs])
    best = np.abs(ends - starts).argmin(axis=1)[:, None]
    start, end = (np.take_along_axis(points, best, 1)[:, 0] for points in (starts, ends))
    apart = np.where(_is_beside(one, theirs) | _is_beside(other, ours), np.abs(end - start), 0.0)
    way = (end - start) / (np.abs(end - start) + _TINY)
    meters = apart - one.radius - other.radius
    return Gaps(meters, start + way * one.radius, end - way * other.radius)


def time_to_collision(one: Outlines, other: Outlines) -> float:
    """For one instant: the seconds until they touch if both keep their velocity, or infinity."""
    seconds, only = np.linspace(0, _HORIZON, _FORECASTS), np.zeros(_FORECASTS, int)
    meters = gaps_between(one.rows(only).after(seconds), other.rows(only).after(seconds)).meters
    return float(seconds[np.argmax(meters <= 0)]) if (meters <= 0).any() else np.inf


def passings(journeys: Sequence[Journey], step: float, within: float) -> Iterator[Passing]:
    """In the order of time, all who may come within some meters of each other around each step."""
    from scipy.spatial import KDTree

    starts, ends = np.array([(journey.start, journey.end) for journey in journeys]).T
    first, last = starts.min(), ends.max()
    is_passing = np.array([journey.tape.comes_and_goes for journey in journeys])
    starts, ends = np.where(is_passing, starts, first), np.where(is_passing, ends, last)
    clock = first + step * np.arange(int((last - first) / step + 1e-6) + 1)
    blocks = int(np.sum(ends - starts) / step / _SEARCHED_AT_ONCE) + 1
    finished: dict[int, Journey] = {}  # Only those who are present, since they may be sketches.
    for times in np.array_split(clock, min(blocks, len(clock))):
        present = np.flatnonzero((starts <= times[-1]) & (ends >= times[0])).tolist()
        each = [times[journeys[number].is_there(times)] for number in present]
        if len(present) < 2:
            continue
        finished = {n: finished.get(n) or journeys[n].finished() for n in present}
        parts = [outlines_of(finished[n], own) for n, own in zip(present, each, strict=True)]
        everyone = Outlines(*map(np.concatenate, zip(*parts, strict=True)))
        time, who = np.concatenate(each), np.repeat(present, [len(own) for own in each])
        reach = everyone.reach + np.abs(everyone.velocity) * step / 2 + within / 2
        # One tree holds all the steps, each on a level of its own that is out of the others' reach.
        farthest, middle = 2 * reach.max(initial=0), everyone.middle
        tree = KDTree(np.column_stack([middle.real, middle.imag, 2 * farthest * time / step]))
        one, other = tree.query_pairs(farthest, output_type="ndarray").T
        is_near = np.abs(middle[one] - middle[other]) < reach[one] + reach[other]
        is_near &= np.abs(everyone.z[one] - everyone.z[other]) < _HEADROOM
        one, other = one[is_near], other[is_near]
        yield Passing(time[one], who[one], who[other], everyone.rows(one), everyone.rows(other))


def least_gaps(passing: Passing, step: float, looks: int) -> tuple[Floats, Floats]:
    """The least meters between each pair within half a step of its time, and when that is."""
    seconds = np.linspace(-step / 2, step / 2, looks)[:, None] + 0 * passing.time
    meters = np.array(
        [gaps_between(passing.one.after(s), passing.other.after(s)).meters for s in seconds]
    )
    return meters.min(axis=0), passing.time + seconds[meters.argmin(axis=0), 0 * passing.first]


def _shape(tape: Tape) -> tuple[float, complex, float]:
    """How far its middle is ahead of the tape's own point, its core, and its radius."""
    if not (bicycle := tape.bicycle):
        return 0.0, 0j, _TRUNK
    radius = bicycle.width / 2
    if not bicycle.vehicle.balances:
        radius = min(radius, _CORNER * bicycle.size)
    ahead = (bicycle.front[0] + bicycle.rear[0]) / 2 - bicycle.cg_x * (tape.origin == "cg")
    return ahead, complex(max(bicycle.length / 2 - radius, 0), bicycle.width / 2 - radius), radius


def _in_axes_of(outlines: Outlines, points: Places) -> Places:
    own: Places = (points - outlines.middle[:, None]) * outlines.facing.conj()[:, None]
    return own


def _nearest_in(outlines: Outlines, points: Places) -> Places:
    """(n, 4): the nearest point of each core to each of its four points."""
    own, core = _in_axes_of(outlines, points), outlines.core[:, None]
    held = own.real.clip(-core.real, core.real) + 1j * own.imag.clip(-core.imag, core.imag)
    nearest: Places = outlines.middle[:, None] + outlines.facing[:, None] * held
    return nearest


def _is_beside(outlines: Outlines, points: Places) -> NDArray[np.bool_]:
    """Whether all four points are beyond one side of the core."""
    own = _in_axes_of(outlines, points)
    sides = ((own.real, outlines.core.real), (own.imag, outlines.core.imag))
    ahead, aside = (np.maximum(at.min(axis=1), -at.max(axis=1)) > half for at, half in sides)
    is_beside: NDArray[np.bool_] = ahead | aside
    return is_beside
