"""The time of each row, and what to do about rows and cells that are repeated or missing."""

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.errors import InputError, listing
from cinema.tape.binding import Reading
from cinema.tape.table import Table

# A clock that starts this late is a date or an uptime, in seconds.
FAR_FROM_ZERO = 1000.0
LONGEST_TAPE = 7 * 24 * 3600.0
LONGEST_BRIDGE = 2.0


def row_times(
    table: Table, time: Reading | None, rate: float | None, notices: list[str]
) -> tuple[Floats, Ints]:
    """Strictly increasing times, and the table's row for each."""
    times: Floats
    rows: Ints
    if time is None:
        if rate is None:
            raise InputError(
                f"{table.source}: there is no time column. Give the rows a second, as with "
                "--rate 100, or name the column with --column time=NAME. "
                f"Columns: {listing(column.name for column in table.columns)}."
            )
        times, rows = np.arange(table.rows) / rate, np.arange(table.rows)
    else:
        if rate is not None:
            notices.append(f'the rate is not used, since "{time.source}" gives the time.')
        times, rows = _increasing(table, time.values, notices)
    if abs(times[0]) >= FAR_FROM_ZERO:
        notices.append(f"the clock starts at {times[0]:.10g} s; time counts from the first row.")
        times = times - times[0]
    if times[-1] - times[0] > LONGEST_TAPE:
        raise InputError(
            f"{table.source}: it lasts {times[-1] - times[0]:.4g} s, and the limit is 7 days. "
            "If its time is not in seconds, give the unit, as with --column time=NAME:ms."
        )
    return times, rows


def _increasing(table: Table, values: Floats, notices: list[str]) -> tuple[Floats, Ints]:
    rows = np.flatnonzero(~np.isnan(values))
    if len(rows) == 0:
        raise InputError(f"{table.source}: the time column is empty. Name another with --column.")
    if len(rows) < len(values):
        notices.append(f"{len(values) - len(rows)} rows without a time were left out.")
    times = values[rows]
    steps = np.diff(times)
    if (steps < 0).any():
        at = int((steps < 0).argmax())
        raise InputError(
            f"{table.place(int(rows[at + 1]))}: time runs backward, from {times[at]:.12g} to "
            f"{times[at + 1]:.12g} s. Sort the rows by time, or put each run in its own file."
        )
    is_new = np.concatenate([[True], steps > 1e-9])
    if len(times) > 1 and is_new.sum() == 1:
        raise InputError(
            f"{table.source}: every row has the time {times[0]:g}. Name the real clock with "
            "--column time=NAME, or remove the column and give --rate."
        )
    if not is_new.all():
        notices.append(f"{(~is_new).sum()} rows repeat the time before them and were left out.")
    return times[is_new], rows[is_new]


def bridged(
    table: Table, reading: Reading, time: Floats, rows: Ints, is_angle: bool, notices: list[str]
) -> Floats:
    """A channel's values on these rows: unwrapped if angles, with short gaps filled in."""
    values = reading.values[rows]
    known = ~np.isnan(values)
    if not known.any():
        raise InputError(
            f'{table.source}: column "{reading.source}" is empty. Name another with --column.'
        )
    given = np.unwrap(values[known]) if is_angle else values[known]
    if known.all():
        return given
    edges = np.concatenate([[0], np.flatnonzero(known), [len(time) - 1]])
    has_hole = ~known[np.minimum(edges[:-1] + 1, edges[1:])] | ~known[edges[:-1]]
    gaps = np.diff(time[edges]) * has_hole
    if gaps.max() > max(LONGEST_BRIDGE, 3 * float(np.median(np.diff(time)))):
        start = int(edges[gaps.argmax()])
        raise InputError(
            f'{table.place(int(rows[start + known[start]]))}, column "{reading.source}": the cells '
            f"are empty for {gaps.max():.3g} s from here, and at most {LONGEST_BRIDGE:g} s are "
            "bridged. Fill them in, or remove those rows."
        )
    notices.append(f'{(~known).sum()} empty cells of "{reading.source}" were bridged.')
    filled: Floats = np.interp(time, time[known], given)
    return filled
