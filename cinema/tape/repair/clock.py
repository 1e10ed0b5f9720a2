"""The time of each row, and what to do about rows and cells that are repeated or missing."""

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.errors import InputError, listing
from cinema.tape.channels import ANGLES
from cinema.tape.columns.names import meaning_of
from cinema.tape.columns.timestamps import stated_rate
from cinema.tape.table import Reading, Table

# A clock that starts this late is a date or an uptime, in seconds.
FAR_FROM_ZERO = 1000.0
LONGEST_TAPE = 7 * 24 * 3600.0
LONGEST_BRIDGE = 2.0


def row_times(
    table: Table, time: Reading | None, rate: float | None, zero: float, notices: list[str]
) -> tuple[Floats, Ints]:
    """Strictly increasing times, and the table's row for each."""
    times: Floats
    rows: Ints
    if time is None:
        if not (rate := rate or stated_rate(table)):
            raise InputError(
                f"{table.source}: there is no time column. Give the rows a second, as with "
                "--rate 100, or name the column with --column time=NAME. "
                f"Columns: {listing(column.name for column in table.columns)}."
            )
        times, rows = np.arange(table.rows) / rate, np.arange(table.rows)
    else:
        if rate is not None:
            notices.append(f'the rate is not used, since "{time.source}" gives the time.')
        # A date in seconds has only six good decimals.
        values = np.round(time.values - zero, 6) if zero > 1e8 else time.values - zero
        times, rows = _increasing(table, values, notices)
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
    if is_new.mean() < 0.6:
        notices.append(
            "the clock is coarser than the rows, which are spread evenly between its ticks."
        )
        ticks = np.flatnonzero(is_new)
        step = (times[ticks[-1]] - times[0]) / ticks[-1]
        knots = (
            np.append(ticks, len(times)),
            np.append(times[ticks], times[-1] + step * (len(times) - ticks[-1])),
        )
        return np.interp(np.arange(len(times)), *knots), rows
    if not is_new.all():
        notices.append(f"{(~is_new).sum()} rows repeat the time before them and were left out.")
    return times[is_new], rows[is_new]


def unwrapped(angles: Floats) -> Floats:
    return np.unwrap(angles) if np.abs(np.diff(angles)).max(initial=0) > np.pi else angles


def bridged(
    table: Table, channel: str, reading: Reading, time: Floats, rows: Ints, notices: list[str]
) -> Floats:
    """A channel's values on these rows, with short gaps filled in."""
    values = reading.values if len(rows) == len(reading.values) else reading.values[rows]
    known = ~np.isnan(values)
    if not known.any():
        raise InputError(
            f'{table.source}: column "{reading.source}" is empty. Name another with --column.'
        )
    if known.all():
        return values
    given = values[known]
    if channel in ANGLES:  # It may yet turn out to be in degrees, and wrap at 360.
        given = np.unwrap(given, period=360 if np.abs(given).max() > 2 * np.pi + 0.1 else 2 * np.pi)
    edges = np.concatenate([[0], np.flatnonzero(known), [len(time) - 1]])
    has_hole = ~known[np.minimum(edges[:-1] + 1, edges[1:])] | ~known[edges[:-1]]
    gaps = np.diff(time[edges]) * has_hole
    start = int(edges[gaps.argmax()])
    row = int(rows[min(start + known[start], len(rows) - 1)])
    # A ride's sensors come and go, and a receiver loses its fix under trees.
    may_lapse = channel == "cadence" or any(meaning_of(c.name) == "latitude" for c in table.columns)
    is_long = gaps.max() > max(LONGEST_BRIDGE, 3 * float(np.median(np.diff(time))))
    if is_long and not may_lapse:
        raise InputError(
            f'{table.place(row)}, column "{reading.source}": the cells '
            f"are empty for {gaps.max():.3g} s from here, and at most {LONGEST_BRIDGE:g} s are "
            "bridged. Fill them in, or remove those rows."
        )
    notices.append(
        f'{(~known).sum()} empty cells of "{reading.source}" were bridged'
        + (f", for {gaps.max():.3g} s from {table.row_name(row)}." if is_long else ".")
    )
    filled: Floats = np.interp(time, time[known], given)
    return filled
