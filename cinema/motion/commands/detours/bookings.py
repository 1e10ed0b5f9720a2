"""The ground that each figure takes up in each step of time, and what it costs to come near it."""

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.tape.encounters.outlines import Outlines, Places, Silhouette, swept_gaps

STEP = 0.5
"""The seconds between a figure's decisions."""
TOUCH = 1000.0
"""Costs are in seconds of delay. This is the least that a touch costs."""
# In meters: what must stay between two outlines, and what people like to have. They like more for
# each m/s between them, and for each meter of a wide vehicle's core, up to a limit.
_MARGIN, _ROOM, _ROOM_BY_SPEED, _ROOM_BY_WIDTH, _MOST_ROOM = 0.04, 0.3, 0.09, 0.9, 1.3
# A step with no room at all costs this much. Below this many m/s between two, it costs less.
_CROWDING, _COMPANIONS = 4.0, 0.6


def swept(
    shape: Silhouette, before: tuple[Places, Floats], after: tuple[Places, Floats], bulge: Floats
) -> Outlines:
    """Outlines that cover whole steps, from the middles and yaws at their ends.

    `bulge` is how far a figure may be from where an even, straight motion would have it.
    """
    (start, first_yaw), (end, last_yaw) = before, after
    radius = shape.radius + bulge + abs(shape.core) * np.abs(last_yaw - first_yaw) / 2
    facing, core = np.exp(0.5j * (first_yaw + last_yaw)), np.full(len(start), shape.core)
    return Outlines((start + end) / 2, facing, core, radius, (end - start) / STEP, 0 * radius)


def booking(shape: Silhouette, middle: Places, yaw: Floats) -> Outlines:
    """From a figure's poses at every half step."""
    bulge = np.abs(middle[1::2] - (middle[:-1:2] + middle[2::2]) / 2)
    return swept(shape, (middle[:-1:2], yaw[:-1:2]), (middle[2::2], yaw[2::2]), bulge)


class Bookings:
    def __init__(self, everyone: list[Outlines]) -> None:
        self._outlines = Outlines(*map(np.column_stack, zip(*everyone, strict=True)))
        """(steps, figures). A middle is NaN where nothing is booked."""
        self._reach = _reach(self._outlines)
        self.steps = len(self._reach)

    def book(self, figure: int, outlines: Outlines) -> None:
        for table, column in zip(self._outlines, outlines, strict=True):
            table[:, figure] = column
        self._reach[:, figure] = _reach(outlines)

    def cancel(self, figure: int) -> None:
        self._outlines.middle[:, figure] = np.nan

    def costs(self, steps: Ints, outlines: Outlines) -> Floats:
        """For each outline, in its step."""
        rows, _, costs = self._conflicts(steps, outlines)
        return np.bincount(rows, costs, len(steps)).astype(float)

    def touched_by(self, outlines: Outlines) -> list[int]:
        """The figures who are in the way of a whole booking.

        One who is touched at the very start does not count, since no plan can help that.
        """
        steps, figures, costs = self._conflicts(np.arange(self.steps), outlines)
        steps, figures = steps[costs >= TOUCH], figures[costs >= TOUCH]
        return list(dict.fromkeys(figures[~np.isin(figures, figures[steps == 0])].tolist()))

    def _conflicts(self, steps: Ints, outlines: Outlines) -> tuple[Ints, Ints, Floats]:
        """The rows of the outlines, the figures that they come near, and the costs."""
        middles, own_reach = self._outlines.middle, _reach(outlines) + _MOST_ROOM
        during, center = slice(steps[0], steps[-1] + 1), outlines.middle.mean()
        spread = (np.abs(outlines.middle - center) + own_reach).max()
        is_about = np.abs(middles[during] - center) < spread + self._reach[during]
        about = np.flatnonzero(is_about.any(axis=0))
        cells = (during, about) if steps[0] == steps[-1] else (steps[:, None], about)
        apart = np.abs(middles[cells] - outlines.middle[:, None])
        rows, columns = np.nonzero(apart < own_reach[:, None] + self._reach[cells])
        figures, ours = about[columns], outlines.rows(rows)
        flat = steps[rows] * middles.shape[1] + figures
        theirs = Outlines._make(table.take(flat) for table in self._outlines)
        gaps, speed = swept_gaps(ours, theirs, STEP), np.abs(ours.velocity - theirs.velocity)
        width = np.maximum(ours.core.imag, theirs.core.imag)
        room = np.minimum(_ROOM + _ROOM_BY_SPEED * speed + _ROOM_BY_WIDTH * width, _MOST_ROOM)
        costs = _CROWDING * (1 - gaps / room).clip(0, 1) ** 2 * np.minimum(speed / _COMPANIONS, 1)
        return rows, figures, costs + np.where(gaps < _MARGIN, TOUCH * (1 + _MARGIN - gaps), 0)


def _reach(outlines: Outlines) -> Floats:
    reach: Floats = outlines.reach + np.abs(outlines.velocity) * STEP / 2
    return reach
