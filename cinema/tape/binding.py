"""Deciding which column is which channel, and bringing it to SI units and SAE axes."""

import re
from dataclasses import dataclass, replace

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError, listing, located, printable, unknown
from cinema.tape.channels import FLIPPED_IN_ISO, GEOGRAPHIC, QUANTITIES, SI_UNITS
from cinema.tape.choosing import choose_columns
from cinema.tape.geodesy import north_and_east
from cinema.tape.names import meaning_of
from cinema.tape.settings import TapeSettings
from cinema.tape.table import Column, Table
from cinema.tape.timestamps import clock_seconds, clock_unit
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
    column: Column
    is_labeled: bool
    """Whether the file or a setting states its unit."""
    is_explicit: bool
    """Whether a setting does, which no evidence overrules."""


def bind_channels(table: Table, settings: TapeSettings, notices: list[str]) -> dict[str, Reading]:
    """The channels that the settings assign, and those whose columns are named for them."""
    readings, assigned = {}, {}
    for channel, source in settings.columns.items():
        with located(f"{table.source}: column {channel}={printable(str(source))}"):
            assigned[channel], sign, unit = _parse_source(table, source)
        readings[channel] = _read(table, channel, assigned[channel], sign, unit, settings)
    for channel, column in choose_columns(table, assigned, notices).items():
        readings[channel] = _read(table, channel, column, 1.0, "", settings)
    speeds = [(name, value) for name, value in table.facts.items() if meaning_of(name) == "speed"]
    if len(speeds) == 1 and not readings.keys() & {"speed", "x", "latitude"}:
        column = Column(speeds[0][0], np.full(table.rows, speeds[0][1]))
        readings["speed"] = _read(table, "speed", column, 1.0, "", settings)
    if "time" in readings and not readings["time"].is_labeled:
        readings["time"] = _in_seconds(
            readings["time"], bool(readings.keys() & {"roll", "steer"}), notices
        )
    return _on_the_map(table, readings)


def _in_seconds(time: Reading, has_angles: bool, notices: list[str]) -> Reading:
    unit = clock_unit(time.source, time.values, has_angles)
    if unit == "s":
        return time
    notices.append(
        f"\"{time.source}\" is read as {unit}. To keep it, add --column 'time={time.source}:s'."
    )
    return replace(time, values=clock_seconds(time.values, unit), unit=unit)


def _on_the_map(table: Table, readings: dict[str, Reading]) -> dict[str, Reading]:
    """With x north and y east of the first fix, and z down from its altitude."""
    if {"latitude", "longitude"} <= readings.keys():
        latitude, longitude = (readings[name].values.copy() for name in ("latitude", "longitude"))
        if (beyond := np.abs(latitude) > np.pi / 2 + 1e-9).any():
            raise InputError(
                f"{table.place(int(beyond.argmax()))}: the latitude is beyond 90 degrees. Name the "
                "right column, or give its unit, as with --column latitude=NAME:arcmin."
            )
        latitude[(latitude == 0) & (longitude == 0)] = np.nan  # A receiver that has no fix yet.
        first = int(np.isfinite(latitude + longitude).argmax())
        north, east = north_and_east(latitude, longitude, (latitude[first], longitude[first]))
        readings["x"] = replace(readings["latitude"], values=north, is_explicit=True)
        readings["y"] = replace(readings["longitude"], values=east, is_explicit=True)
    if altitude := readings.get("altitude"):
        start = altitude.values[int(np.isfinite(altitude.values).argmax())]
        readings["z"] = replace(altitude, values=start - altitude.values)
    return readings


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
    if column.first_text and channel == "time" and np.isnan(column.values).all():
        raise InputError(
            f'{table.place(column.first_text[0])}, column "{name}": '
            f'"{printable(column.first_text[1])}" is not a time that can be read. '
            "Write seconds, 14:52:40.5 or 2020-06-01T14:52:40."
        )
    if column.first_text:
        row, text = column.first_text
        raise InputError(
            f'{table.place(row)}, column "{name}": "{printable(text)}" is not a number. '
            "Correct the cell, or leave it empty."
        )
    quantity = (QUANTITIES | GEOGRAPHIC)[channel]
    # Cadence is the one channel that nobody gives in SI.
    usual = {"angle": settings.angles or "rad", "turn rate": "rpm"}.get(
        quantity, SI_UNITS[quantity]
    )
    usual = "deg" if channel in ("latitude", "longitude") else usual
    label = "s" if column.is_clock else split_unit(column.name)[1] or column.unit
    label = label if label.lower() in UNITS[quantity] or quantity != "time" else ""
    is_explicit = bool(unit or (quantity == "angle" and settings.angles and not label))
    is_labeled, unit = bool(unit or label), (unit or label or usual).lower()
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
    is_bearing = channel == "yaw" and any(meaning_of(c.name) == "latitude" for c in table.columns)
    if settings.axes == "iso" and channel in FLIPPED_IN_ISO and not is_bearing:
        sign = -sign
    return Reading(
        column.values * (sign * UNITS[quantity][unit]),
        source,
        unit,
        column,
        is_labeled,
        is_explicit,
    )
