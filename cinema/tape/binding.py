"""Deciding which column is which channel, and bringing it to SI units and SAE axes."""

import re
from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError, listing, located, printable, unknown
from cinema.tape.channels import FLIPPED_IN_ISO, QUANTITIES, SI_UNITS, channel_named
from cinema.tape.settings import TapeSettings
from cinema.tape.table import Column, Table
from cinema.tape.units import UNITS, bare_unit, split_unit

# Beyond a thousand times round the Earth in meters, or any clock in nanoseconds.
_LARGEST = {"time": 1e19}
_LARGEST_OTHER = 1e10


@dataclass(frozen=True, eq=False)
class Reading:
    """A channel as the file gives it. Empty cells are NaN."""

    values: Floats
    source: str
    unit: str
    column: Column | None


def bind_channels(table: Table, settings: TapeSettings) -> dict[str, Reading]:
    """The channels that the settings assign, and those whose columns are named for them."""
    readings = {}
    for channel, source in settings.columns.items():
        with located(f"{table.source}: column {channel}={printable(str(source))}"):
            column, sign, unit = _parse_source(table, source)
        readings[channel] = _read(table, channel, column, sign, unit, settings)
    assigned = [reading.column for reading in readings.values()]
    named = [(channel_named(c.name), c) for c in table.columns if c not in assigned]
    for channel in QUANTITIES:
        fitting = [column for name, column in named if name == channel and _has_cells(column)]
        if channel in readings or not fitting:
            continue
        _require_one(table, channel, fitting)
        readings[channel] = _read(table, channel, fitting[0], 1.0, "", settings)
    return readings


def _has_cells(column: Column) -> bool:
    return column.first_text is not None or not np.isnan(column.values).all()


def _require_one(table: Table, channel: str, fitting: list[Column]) -> None:
    first = fitting[0]
    if all(np.array_equal(c.values, first.values, equal_nan=True) for c in fitting[1:]):
        return
    numbers = [table.columns.index(column) + 1 for column in fitting]
    names = [f'#{n} "{c.name}"' for n, c in zip(numbers, fitting, strict=True)]
    raise InputError(
        f"{table.source}: {len(fitting)} columns could be the {channel}: {listing(names)}. "
        f"Choose one, as with --column '{channel}=#{numbers[0]}'."
    )


def _parse_source(table: Table, source: str | float) -> tuple[Column, float, str]:
    """The column, sign and unit in `[-]SOURCE[:UNIT]`."""
    text, sign, unit = str(source).strip(), 1.0, ""
    names = [column.name for column in table.columns]
    if text not in names and text.startswith("-"):
        text, sign = text[1:].strip(), -1.0
    if text not in names and ":" in text:
        text, unit = (part.strip() for part in text.rsplit(":", 1))
    return _find_column(table, text), sign, bare_unit(unit)


def _find_column(table: Table, text: str) -> Column:
    if found := re.fullmatch(r"#(\d{1,9})", text):
        if not 1 <= int(found[1]) <= len(table.columns):
            raise InputError(f"there is no such column. Count from #1 to #{len(table.columns)}.")
        return table.columns[int(found[1]) - 1]
    for spell in (str, str.lower, lambda name: split_unit(name)[0].lower()):
        matches = [n for n, c in enumerate(table.columns) if spell(c.name) == spell(text)]
        if len(matches) > 1:
            numbers = listing(f"#{n + 1}" for n in matches)
            raise InputError(f"several columns have this name. Choose by number: {numbers}.")
        if matches:
            return table.columns[matches[0]]
    if re.fullmatch(r"\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", text.lower()):
        return Column(f"constant {text}", np.full(table.rows, float(text)))
    raise unknown("column", text, (column.name for column in table.columns))


def _read(
    table: Table, channel: str, column: Column, sign: float, unit: str, settings: TapeSettings
) -> Reading:
    name = printable(column.name)
    if column.first_text:
        row, text = column.first_text
        raise InputError(
            f'{table.place(row)}, column "{name}": "{printable(text)}" is not a number. '
            "Correct the cell, or leave it empty."
        )
    quantity = QUANTITIES[channel]
    # Cadence is the one channel that nobody gives in SI.
    usual = {"angle": settings.angles or "rad", "turn rate": "rpm"}.get(
        quantity, SI_UNITS[quantity]
    )
    unit = (unit or split_unit(column.name)[1] or column.unit or usual).lower()
    if unit not in UNITS[quantity]:
        error = unknown(f"unit of {quantity}", unit, UNITS[quantity])
        raise InputError(
            f'{table.source}, column "{name}": {error} '
            f"State it as with --column '{channel}={name}:{usual}'."
        )
    too_large = np.abs(column.values) > _LARGEST.get(channel, _LARGEST_OTHER)
    if too_large.any():
        row = int(too_large.argmax())
        raise InputError(
            f'{table.place(row)}, column "{name}": {column.values[row]:g} is no possible '
            f"{channel}. If the simulation diverged, remove the rows from here on."
        )
    source = ("-" if sign < 0 else "") + name
    if settings.axes == "iso" and channel in FLIPPED_IN_ISO:
        sign = -sign
    return Reading(column.values * (sign * UNITS[quantity][unit]), source, unit, column)
