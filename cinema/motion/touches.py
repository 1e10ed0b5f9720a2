"""Finding the figures of a maneuver who pass through each other, in the world's axes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cinema.arrays import Floats, Ints
from cinema.motion.findings import Event
from cinema.tape.findings import Finding
from cinema.tape.tape import Tape

RIDER_RADIUS, HEADROOM = 0.28, 2.0
"""In meters: how far a rider reaches to each side, and how far above another one passes freely."""
# A pedestrian's trunk, in meters. Arms give way.
_PEDESTRIAN_RADIUS = 0.2
# Figures are looked at this many seconds apart, and those who are near at this many times between.
_STEP, _BETWEEN = 0.1, 11
# This many places are searched at once, and this many pairs are named.
_SEARCHED_AT_ONCE, _MOST_NAMED = 20_000, 5

Places = NDArray[np.complex128]


class Touch(NamedTuple):
    time: float
    first: int
    second: int


class _Outlines(NamedTuple):
    """From above, a figure is all that is within a radius of a line from wheel to wheel."""

    middle: Places
    """(times, figures), as x + iy. It is NaN after a figure's tape has ended."""
    half: Places
    """From the middle to the front."""
    z: Floats
    radius: Floats
    """(figures,)"""


def with_touches_told(tapes: list[Tape]) -> list[Tape]:
    """One finding tells all touches. It is on the tape of a figure who has the first."""
    touches = find_touches(tapes)
    if not touches:
        return tapes
    pairs = [
        f"{tapes[touch.first].name} and {tapes[touch.second].name} at {touch.time:.1f} s"
        for touch in touches[:_MOST_NAMED]
    ]
    if len(touches) > _MOST_NAMED:
        pairs.append(f"and {len(touches) - _MOST_NAMED:,} more, until {touches[-1].time:.1f} s")
    finding = Finding(
        Event.TOUCH,
        f"figures pass through each other: {'; '.join(pairs)}. "
        "Give them more room, or other starts or speeds.",
    )
    bearer = tapes[touches[0].first]
    told = replace(bearer, findings=(*bearer.findings, finding))
    return [told if tape is bearer else tape for tape in tapes]


def find_touches(tapes: Sequence[Tape]) -> list[Touch]:
    """The first touch of each pair, in the order of time."""
    if len(tapes) < 2:
        return []
    time = _STEP * np.arange(int(max(tape.end for tape in tapes) / _STEP + 1e-6) + 1)
    outlines, steps = _outlines(tapes, time), max(_SEARCHED_AT_ONCE // len(tapes), 1)
    touches: dict[tuple[int, int], Touch] = {}
    for start in range(0, len(time) - 1, steps):
        rows = slice(start, start + steps + 1)
        block = _Outlines(
            outlines.middle[rows], outlines.half[rows], outlines.z[rows], outlines.radius
        )
        for touch in _touches_in(block, float(time[start])):
            touches.setdefault((touch.first, touch.second), touch)
    return sorted(touches.values())


def _outlines(tapes: Sequence[Tape], time: Floats) -> _Outlines:
    middle, half = np.zeros((2, len(time), len(tapes)), complex)
    heights, radius = np.zeros(middle.shape), np.zeros(len(tapes))
    for number, tape in enumerate(tapes):
        x, y, yaw = (np.interp(time, tape.time, tape[name]) for name in ("x", "y", "yaw"))
        rear, front, radius[number] = _capsule(tape)
        half[:, number] = (front - rear) / 2 * np.exp(1j * yaw)
        center = x + 1j * y + (front + rear) / 2 * np.exp(1j * yaw)
        middle[:, number] = np.where(time <= tape.end + 1e-6, center, np.nan)
        if "z" in tape.channels:
            heights[:, number] = np.interp(time, tape.time, tape["z"])
    return _Outlines(middle, half, heights, radius)


def _capsule(tape: Tape) -> tuple[float, float, float]:
    """How far ahead of the tape's own point its line starts and ends, and its radius."""
    if not (bicycle := tape.bicycle):
        return 0.0, 0.0, _PEDESTRIAN_RADIUS
    radius = bicycle.width / 2
    if bicycle.vehicle.balances:
        return 0.0, bicycle.wheelbase, max(radius, RIDER_RADIUS * bicycle.vehicle.has_rider)
    return bicycle.rear[0] + radius, bicycle.front[0] - radius, radius


def _touches_in(outlines: _Outlines, start: float) -> list[Touch]:
    middle, half, z, radius = outlines
    row, first, second = _near_pairs(outlines)
    reach = radius[first] + radius[second]
    before, after = (middle[n, second] - middle[n, first] for n in (row, row + 1))
    # Most who are near stay wholly beside, before or behind the other for all of the step.
    axis = np.exp(-1j * np.angle(half[row, first]))
    ends, other = np.array([before, after]) * axis, half[row, second] * axis
    is_clear = np.abs(z[row, first] - z[row, second]) > HEADROOM
    length = np.abs(half[row, first]) + np.abs(other.real)
    for way, extent in ((ends.real, length), (ends.imag, np.abs(other.imag))):
        is_clear |= np.maximum(way.min(axis=0), -way.max(axis=0)) > extent + reach
    row, first, second = (values[~is_clear] for values in (row, first, second))
    reach, before, after = reach[~is_clear], before[~is_clear], after[~is_clear]
    shares = np.linspace(0, 1, _BETWEEN)[:, None]
    ways = before + shares * (after - before)
    is_touching = _line_distance(ways, half[row, first], half[row, second]) < reach
    times = start + _STEP * (row + is_touching.argmax(axis=0) / (_BETWEEN - 1))
    return sorted(
        Touch(float(times[n]), int(first[n]), int(second[n]))
        for n in np.flatnonzero(is_touching.any(axis=0))
    )


def _near_pairs(outlines: _Outlines) -> tuple[Ints, Ints, Ints]:
    """The steps, and the two figures, that could have a touch."""
    from scipy.spatial import KDTree

    moves = np.diff(outlines.middle, axis=0)
    row, figure = np.nonzero(np.isfinite(moves))
    moves = moves[row, figure]
    halfway = outlines.middle[row, figure] + moves / 2
    reach = 2 * (np.abs(outlines.half).max() + outlines.radius.max()) + np.abs(moves).max(initial=0)
    # One tree holds all the steps, each on a level of its own that is out of the others' reach.
    tree = KDTree(
        np.column_stack([halfway.real, halfway.imag, 2 * reach * row]), balanced_tree=False
    )
    first, second = tree.query_pairs(reach, output_type="ndarray").T
    return row[first], figure[first], figure[second]


def _line_distance(way: Places, first: Places, second: Places) -> Floats:
    """Between a line from -`first` to `first`, and one from `way - second` to `way + second`."""

    def to_line(point: Places, half: Places) -> Floats:
        share = (point * half.conj()).real / (np.abs(half) ** 2 + 1e-12)
        distance: Floats = np.abs(point - np.clip(share, -1, 1) * half)
        return distance

    ends = [to_line(way + sign * second, first) for sign in (-1, 1)]
    ends += [to_line(sign * first - way, second) for sign in (-1, 1)]
    off_line = np.maximum(*(np.abs((way * half.conj()).imag) for half in (first, second)))
    do_cross = off_line < np.abs((first * second.conj()).imag)
    return np.where(do_cross, 0.0, np.min(ends, axis=0))
