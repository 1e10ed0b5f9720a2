"""A quantity known at some times, and its value at any other."""

from dataclasses import dataclass

import numpy as np

from cinema.arrays import Bools, Floats, Ints
from cinema.geometry.paths import hermite, interpolate_rows

_MOST_SMOOTHED_SAMPLES, _MOST_TABLED = 1_000_000, 5000


@dataclass(frozen=True, eq=False)
class Signal:
    """`values` (rows, ...) at the increasing `time` (rows,)."""

    time: Floats
    values: Floats
    slopes: Floats | None = None

    def at(self, times: Floats) -> Floats:
        """(frames, ...): a smooth curve through the rows that does not overshoot a step.

        It is held at the first and last row outside them. Only the six rows round each time are
        touched, so the cost does not depend on the number of rows.
        """
        rows = len(self.time)
        if rows == 1:
            return np.repeat(self.values, len(times), axis=0)
        times = np.minimum(np.maximum(times, self.time[0]), self.time[-1])
        row = np.minimum(self.time.searchsorted(times, side="right") - 1, rows - 2)
        span = self.time[row + 1] - self.time[row]
        share = ((times - self.time[row]) / span).reshape(-1, *[1] * (self.values.ndim - 1))
        leaving, arriving = self._slopes(row) if self.slopes is None else self.slopes.take(row, 1)
        return hermite(self.values[row], self.values[row + 1], leaving, arriving, share)

    def tabled(self) -> "Signal":
        """The same curve. If it is short, it is made quicker to sample again and again."""
        if not 1 < len(self.time) <= _MOST_TABLED:
            return self
        return Signal(self.time, self.values, self._slopes(np.arange(len(self.time) - 1)))

    def _slopes(self, row: Ints) -> Floats:
        """(2, rows, ...): the rise, at both ends, of the spans that start on these rows."""
        rows, trailing = (
            len(self.time),
            (slice(None), slice(None), *[None] * (self.values.ndim - 1)),
        )
        wanted = row + np.arange(-2, 3)[:, None]
        near = np.clip(wanted, 0, rows - 2)
        spans = (self.time[near + 1] - self.time[near])[trailing]
        slopes = (self.values[near + 1] - self.values[near]) / spans
        if (near != wanted).any():
            before, after = wanted < 0, wanted > rows - 2
            _continue_past_ends(slopes, spans, before[trailing], after[trailing])
        rises: Floats = _row_slopes(slopes, spans) * spans[2]
        return rises

    def smoothed(self, seconds: float, keep_curves: bool = False) -> "Signal":
        """The signal under a Gaussian window of this standard deviation, which adds no lag.

        With `keep_curves`, a steady acceleration passes unchanged, so a path cuts no corners.
        """
        duration = float(self.time[-1] - self.time[0])
        if duration == 0:
            return self
        count = int(np.clip(np.ceil(5 * duration / seconds), 3, _MOST_SMOOTHED_SAMPLES))
        step = duration / count
        means = self._means(self.time[0] + step * np.arange(count + 1))
        spread = float(np.clip(seconds / step, 0.5, 50))
        window = _window(spread, keep_curves)
        # Two samples beyond each end, so that the result covers the first and the last row.
        beyond = len(window) // 2 + 2
        if keep_curves:
            padded = _extrapolated(means, beyond, round(4 * spread))
        else:
            padded = np.pad(means, ((beyond, beyond), (0, 0)), "reflect", reflect_type="odd")
        columns = [np.convolve(column, window, mode="valid") for column in padded.T]
        values = np.stack(columns, axis=-1).reshape(-1, *self.values.shape[1:])
        time = self.time[0] + step * (np.arange(len(values)) - 1.5)
        return Signal(time, values + self.values[0])

    def _means(self, edges: Floats) -> Floats:
        """(len(edges) - 1, columns): the mean between each two edges, less the first row."""
        time = np.union1d(self.time, edges)
        values = interpolate_rows(
            time, self.time, (self.values - self.values[0]).reshape(len(self.time), -1)
        )
        area = interpolate_rows(edges, time, integral(time, values))
        return np.diff(area, axis=0) / np.diff(edges)[:, None]


def integral(time: Floats, values: Floats) -> Floats:
    """The running integral of `values` (rows, ...) by trapezoids, zero at the first row."""
    steps = ((values[1:] + values[:-1]).T * np.diff(time) / 2).T
    return np.concatenate([np.zeros_like(values[:1]), np.cumsum(steps, axis=0)])


def derivative(time: Floats, values: Floats) -> Floats:
    if len(time) < 2:
        return np.zeros_like(values)
    rate: Floats = np.gradient(values, time, axis=0, edge_order=2 if len(time) > 2 else 1)
    return rate


def _continue_past_ends(slopes: Floats, spans: Floats, before: Bools, after: Bools) -> None:
    """Give the spans that lie off the tape the bend that its last rows agree on, if they do."""
    for missing, order, inward in ((before, (1, 0), 1), (after, (3, 4), -1)):
        for index in order:
            near, far, farther = (index + inward * step for step in (1, 2, 3))
            first, second = (
                (slopes[a] - slopes[b]) / (spans[a] + spans[b])
                for a, b in ((near, far), (far, farther))
            )
            bend = np.clip(first, np.minimum(0, 2 * second), np.maximum(0, 2 * second))
            continued = slopes[near] + 2 * spans[near] * bend
            slopes[index] = np.where(missing[index], continued, slopes[index])


def _row_slopes(slopes: Floats, spans: Floats) -> Floats:
    """(2, ...): the curve's slope at both ends of the middle one of five spans.

    It is the slope of the parabola through three rows, limited as by Hyman (1983) so that a step
    has no overshoot. The limit is eased where the rows bend one way, so a true peak stays round.
    """
    bend = np.diff(slopes, axis=0) / (spans[1:] + spans[:-1])
    before, after = slopes[1:3], slopes[2:4]
    parabola = before + bend[1:3] * spans[1:3]
    monotone = (before * after > 0) * 3 * np.minimum(np.abs(before), np.abs(after))
    one_way = (bend[:2] * bend[1:3] > 0) & (bend[1:3] * bend[2:] > 0)
    gentlest = np.minimum.reduce([np.abs(bend[:2]), np.abs(bend[1:3]), np.abs(bend[2:])])
    limit = monotone + one_way * 2 * gentlest * np.maximum(spans[1:3], spans[2:4])
    limited: Floats = np.clip(parabola, -limit, limit)
    return limited


def _window(spread: float, keep_curves: bool) -> Floats:
    reach = int(np.ceil(4.5 * spread))
    square = (np.arange(-reach, reach + 1) / spread) ** 2
    window = np.exp(-square / 2)
    if keep_curves:  # Cancel the second moment.
        window *= (window @ square**2) / (window @ square) - square
    normalized: Floats = window / window.sum()
    return normalized


def _extrapolated(rows: Floats, count: int, fitted: int) -> Floats:
    """`rows` with `count` more at each end, on a parabola through the `fitted` nearest."""

    def beyond(end: Floats) -> Floats:
        fit = np.polyfit(np.arange(len(end)), end, min(2, len(end) - 1))
        return np.vander(np.arange(-count, 0), len(fit)) @ fit

    return np.concatenate([beyond(rows[:fitted]), rows, beyond(rows[::-1][:fitted])[::-1]])
