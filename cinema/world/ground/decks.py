"""The decks of bridges. Ways that cross side by side, as the lanes of a road do, share one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.paths import distance_along, interpolate_rows
from cinema.geometry.vectors import dot
from cinema.world.ground.passes import SAME_STOREY
from cinema.world.ground.trails import directions, plan_tree

# In meters: a deck reaches so far past its outer ways, and takes in a way within so far of those.
_MARGIN, _NEIGHBORLY = 2.2, 7.0
# A way runs along another if it drifts sideways by less than a lane change, in meters.
_PARALLEL = 7.0


class Deck(NamedTuple):
    middle: Floats
    """(n, 3)"""
    half_width: float


class _Offsets(NamedTuple):
    """Where each point of one way lies, as seen from another."""

    along: Floats
    right: Floats
    below: Floats


def decks_under(ways: Sequence[Floats]) -> list[Deck]:
    """Each way is (n, 3) points that are off the ground."""
    waiting, decks = sorted(ways, key=lambda way: -distance_along(way)[-1]), []
    while waiting:
        lead = waiting.pop(0)
        offsets = [_offsets(way, lead) for way in waiting]
        carried, joined = [_offsets(lead, lead)], set()
        for number in np.argsort([np.abs(one.right).min() for one in offsets]).tolist():
            if _runs_beside(offsets[number], carried):
                carried.append(offsets[number])
                joined.add(number)
        waiting = [way for number, way in enumerate(waiting) if number not in joined]
        decks.append(_deck(lead, carried) if joined else Deck(lead, _MARGIN))
    return decks


def _offsets(way: Floats, lead: Floats) -> _Offsets:
    rows = plan_tree(lead).query(way[:, :2])[1]
    offset, onward = way - lead[rows], directions(lead)[rows]
    ahead = dot(offset[:, :2], onward[:, :2])
    return _Offsets(
        distance_along(lead[:, :2])[rows] + ahead,
        offset[:, 1] * onward[:, 0] - offset[:, 0] * onward[:, 1],
        offset[:, 2] - ahead * onward[:, 2],
    )


def _runs_beside(way: _Offsets, carried: Sequence[_Offsets]) -> bool:
    left, right = min(one.right.min() for one in carried), max(one.right.max() for one in carried)
    middle = np.median(way.along)
    return bool(
        0 <= middle <= carried[0].along[-1]
        and left - _NEIGHBORLY < np.median(way.right) < right + _NEIGHBORLY
        and np.ptp(way.right) < _PARALLEL
        and np.median(np.abs(way.below)) < SAME_STOREY
    )


def _deck(lead: Floats, carried: Sequence[_Offsets]) -> Deck:
    """It has the lead's shape, and is as long and as wide as all the ways together."""
    along, right, _ = (np.concatenate(column) for column in zip(*carried, strict=True))
    own = carried[0].along
    marks = np.linspace(along.min(), along.max(), len(lead))
    onward = interpolate_rows(marks, own, directions(lead))
    middle = interpolate_rows(marks, own, lead)
    middle += (marks - marks.clip(0, own[-1]))[:, None] * onward
    middle[:, :2] += (right.min() + right.max()) / 2 * onward[:, 1::-1] * [-1, 1]
    drops = [interpolate_rows(marks, *_in_order(way)) for way in carried]
    middle[:, 2] += np.mean(drops, axis=0)[:, 0]
    return Deck(middle, float(np.ptp(right)) / 2 + _MARGIN)


def _in_order(way: _Offsets) -> tuple[Floats, Floats]:
    order = np.argsort(way.along)
    return way.along[order], way.below[order, None]
