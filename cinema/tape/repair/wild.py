"""Samples that leap away from their neighbors and back. No unit needs to be known to see that."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from cinema.arrays import Bools, Floats, Ints
from cinema.geometry.vectors import length

# With fewer samples there are no neighbors to go by.
_FEWEST = 10
# A step is compared with this many on each side. It is a leap if it differs from their middle one
# by this many times their scatter, plus this many times their own size.
_NEIGHBORS, _SCATTERS, _SIZES = 5, 8.0, 1.5
# If more of the steps than this share are leaps, that is how the signal is.
_MOST_LEAPS = 0.25
# Near an end, a leap must be this many times the channel's usual range.
_DWARFING = 12.0
# A leap at the very end is wild only if it is this many times the steps round it.
_ISOLATED = 5.0
# Loggers write values as large as 999 or -9999 for "no reading", and may do so for seconds.
_PLACEHOLDER, _PLACEHOLDER_SECONDS = 500.0, 2.0
# A step of this size, give or take this share, is an angle that wraps in radians or in degrees.
_TURNS, _TURN_TOLERANCE = (2 * np.pi, 360.0), 0.06


@dataclass(frozen=True)
class Wildness:
    """What counts as wild in one sort of channel."""

    least: float
    """The smallest leap, at face value."""
    samples: int = 3
    """A longer stay is taken for real, unless it is within `seconds`."""
    seconds: float = 0.0
    wraps: bool = False


def wild_samples(time: Floats, values: Floats, wildness: Wildness) -> Bools:
    """(n,), for (n, d) values."""
    is_wild = np.zeros(len(time), bool)
    if len(time) < _FEWEST:
        return is_wild
    leaps, offsets = _leaps(time, values, wildness)
    if len(leaps) > _MOST_LEAPS * len(time):
        return is_wild
    sizes = length(offsets)

    def is_brief(first: int, last: int, size: float) -> bool:
        seconds = max(wildness.seconds, _PLACEHOLDER_SECONDS if size > _PLACEHOLDER else 0.0)
        is_few = last - first < _MOST_LEAPS * len(time)
        return last - first < wildness.samples or (is_few and time[last] - time[first] < seconds)

    lasting, out = [], 0
    while out < len(leaps):
        back, away = out + 1, offsets[out]
        while back < len(leaps) and is_brief(leaps[out] + 1, leaps[back], sizes[out]):
            away = away + offsets[back]
            if length(away) < min(sizes[out], sizes[back]) / 2:
                is_wild[leaps[out] + 1 : leaps[back] + 1] = True
                break
            back += 1
        else:
            lasting.append(out)
            back = out
        out = back + 1
    # At the very start or end there is only one leap to see.
    for number in lasting:
        if is_brief(0, leaps[number], sizes[number]):
            is_wild[: leaps[number] + 1] = True
        elif is_brief(leaps[number] + 1, len(time) - 1, sizes[number]):
            is_wild[leaps[number] + 1 :] |= not _runs_away(values, leaps[number], sizes[number])
    return is_wild


def _runs_away(values: Floats, leap: int, size: float) -> bool:
    """Whether the steps round a last leap are large too, as in a crash."""
    others = np.delete(np.diff(values[leap - 1 :], axis=0), 1, axis=0)
    return bool(length(others).max() > size / _ISOLATED)


def _leaps(time: Floats, values: Floats, wildness: Wildness) -> tuple[Ints, Floats]:
    """The steps that are unlike those round them, and (leaps, d) by how much each is off."""
    steps = np.diff(values, axis=0)
    suspects = np.flatnonzero(reduce(np.maximum, np.abs(steps).T) > wildness.least)
    if wildness.wraps:
        for turn in _TURNS:
            wraps = suspects[np.abs(length(steps[suspects]) - turn) < _TURN_TOLERANCE * turn]
            steps[wraps] -= turn * np.sign(steps[wraps])
    sizes = length(steps[suspects])
    before, after = (steps[np.clip(suspects + way, 0, len(steps) - 1)] for way in (-1, 1))
    unlikeness = np.maximum(length(steps[suspects] - before), length(steps[suspects] - after))
    suspects = suspects[unlikeness > sizes / 2]
    near = np.clip(suspects - _NEIGHBORS, 0, max(len(steps) - 2 * _NEIGHBORS - 1, 0))
    near = near[:, None] + np.arange(min(2 * _NEIGHBORS + 1, len(steps)))
    rates = steps[near] / (time[near + 1] - time[near])[..., None]
    usual = np.median(rates, axis=1)
    scatter = np.median(length(rates - usual[:, None]), axis=1)
    seconds = time[suspects + 1] - time[suspects]
    offsets = steps[suspects] - usual * seconds[:, None]
    sizes = length(offsets)
    is_leap = sizes > wildness.least + (_SCATTERS * scatter + _SIZES * length(usual)) * seconds
    is_at_an_end = np.minimum(suspects, len(steps) - 1 - suspects) < _NEIGHBORS
    if values.shape[1] == 1 and is_at_an_end.any():
        # A tape may end in a crash, so there a leap must also dwarf all that the channel does.
        is_leap &= ~is_at_an_end | (sizes > _DWARFING * np.ptp(np.quantile(values, [0.15, 0.85])))
    if wildness.wraps:
        for turn in _TURNS:
            is_leap &= np.abs(sizes - turn) > _TURN_TOLERANCE * turn + 3 * scatter * seconds
    return suspects[is_leap], offsets[is_leap]
