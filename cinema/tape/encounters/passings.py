"""The search for pairs of road users who come near each other."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.tape.encounters.outlines import HEADROOM, Outlines, gaps_between, outlines_of
from cinema.tape.encounters.placed import PlacedTape

# This many places are searched at once, and this many pairs are given at once.
_SEARCHED_AT_ONCE, _PAIRS_AT_ONCE = 20_000, 50_000

Span = tuple[float, float]
ALWAYS: Span = (-math.inf, math.inf)


class NearPairs(NamedTuple):
    """Pairs of journeys that are near each other at some times. Each array is (n,)."""

    time: Floats
    first: Ints
    second: Ints
    one: Outlines
    other: Outlines

    def rows(self, rows: Ints) -> "NearPairs":
        one, other = self.one.rows(rows), self.other.rows(rows)
        return NearPairs(self.time[rows], self.first[rows], self.second[rows], one, other)


def passings(
    journeys: Sequence[PlacedTape], step: float, within: float, span: Span = ALWAYS
) -> Iterator[NearPairs]:
    """In the order of time, all who may come within some meters of each other around each step."""
    if len(journeys) < 2:
        return
    starts, ends = np.array([(journey.start, journey.end) for journey in journeys]).T
    first, last = max(starts.min(), min(span[0], ends.max())), min(ends.max(), span[1])
    is_passing = np.array([journey.tape.comes_and_goes for journey in journeys])
    starts = np.where(is_passing, np.maximum(starts, first), first)
    ends = np.where(is_passing, np.minimum(ends, last), max(first, last))
    clock = first + step * np.arange(int(max(last - first, 0) / step + 1e-6) + 1)
    blocks = int(np.maximum(ends - starts, 0).sum() / step / _SEARCHED_AT_ONCE) + 1
    finished: dict[int, PlacedTape] = {}  # Only those who are present, since they may be sketches.
    for times in np.array_split(clock, min(blocks, len(clock))):
        present = np.flatnonzero((starts <= times[-1]) & (ends >= times[0] - step)).tolist()
        if len(present) < 2:
            continue
        each = [times[journeys[number].is_there(times)] for number in present]
        finished = {n: finished.get(n) or journeys[n].finished() for n in present}
        parts = [outlines_of(finished[n], own) for n, own in zip(present, each, strict=True)]
        everyone = Outlines(*map(np.concatenate, zip(*parts, strict=True)))
        time, who = np.concatenate(each), np.repeat(present, [len(own) for own in each])
        pairs = _near_pairs(everyone, (time - times[0]) / step, step, within)
        for row in range(0, len(pairs), _PAIRS_AT_ONCE):
            one, other = pairs[row : row + _PAIRS_AT_ONCE].T
            yield NearPairs(
                time[one], who[one], who[other], everyone.rows(one), everyone.rows(other)
            )


def _near_pairs(everyone: Outlines, steps: Floats, step: float, within: float) -> Ints:
    """(n, 2): rows that are at the same one of the `steps`, and in their order."""
    from scipy.spatial import KDTree

    reach = everyone.reach + np.abs(everyone.velocity) * step / 2 + within / 2
    # One tree holds all the steps, each on a level of its own that is out of the others' reach.
    farthest, middle = 2 * reach.max(initial=0), everyone.middle
    points = np.column_stack([middle.real, middle.imag, 2 * farthest * steps])
    pairs: Ints = KDTree(points, balanced_tree=False).query_pairs(farthest, output_type="ndarray")
    one, other = pairs.T
    is_near = np.abs(middle[one] - middle[other]) < reach[one] + reach[other]
    pairs = pairs[is_near & (np.abs(everyone.z[one] - everyone.z[other]) < HEADROOM)]
    in_order: Ints = pairs[np.argsort(steps[pairs[:, 0]], kind="stable")]
    return in_order


def least_gaps(passing: NearPairs, step: float, looks: int) -> tuple[Floats, Floats]:
    """The least meters between each pair within half a step of its time, and when that is."""
    seconds = np.linspace(-step / 2, step / 2, looks)[:, None] + 0 * passing.time
    meters = np.array(
        [gaps_between(passing.one.after(s), passing.other.after(s)).meters for s in seconds]
    )
    return meters.min(axis=0), passing.time + seconds[meters.argmin(axis=0), 0 * passing.first]
