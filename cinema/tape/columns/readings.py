"""Deciding which column is which channel, and bringing it to SI units at face value."""

import re
from dataclasses import replace

import numpy as np

from cinema.errors import InputError, listing, located, printable, unknown
from cinema.tape.channels import GEOGRAPHIC, QUANTITIES, SI_UNITS
from cinema.tape.columns.choice import choose_columns
from cinema.tape.columns.names import meaning_of
from cinema.tape.columns.timestamps import clock_seconds, clock_unit, stated_rate
from cinema.tape.columns.units import UNITS, bare_unit, split_unit
from cinema.tape.formats.text.cells import is_number
from cinema.tape.repair.fixes import from_nmea
from cinema.tape.settings import TapeSettings
from cinema.tape.table import Column, Reading, Table

# Beyond a thousand times round the Earth in meters, or any clock in nanoseconds.
_LARGEST = {"time": 1e19}
_LARGEST_OTHER = 1e10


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
    if "time" in readings and "time" not in assigned and _is_no_clock(table, readings, settings):
        notices.append(
            f'"{readings["time"].source}" is not taken for the time. If it is, '
            f"add --column 'time={readings.pop('time').source}'."
        )
    if "speed" in readings and "speed" not in assigned:
        _join_velocity(table, readings, settings, notices)
    if "time" in readings and not readings["time"].is_labeled:
        readings["time"] = _in_seconds(
            readings["time"], bool(readings.keys() & {"roll", "steer"}), notices
        )
    return readings


def _is_no_clock(table: Table, readings: dict[str, Reading], settings: TapeSettings) -> bool:
    """Whether what is named like a time counts the rows, or is something else called T."""
    time, rate = readings["time"], settings.rate or stated_rate(table)
    steps = np.diff(time.values[:1000])
    if time.is_labeled or len(steps) < 4:
        return False
    name = time.column.name.strip().lower()
    if np.all(steps == 1):
        is_sampled_fast = readings.keys() & {"roll", "steer"} and "latitude" not in readings
        return rate != 1 if rate else bool("step" in name and is_sampled_fast)
    if not rate or name != "t":
        return False
    ticks = float(np.median(steps)) * rate
    return not any(0.5 < ticks / per_second < 2 for per_second in (1, 1e3, 1e6, 1e9))


def _join_velocity(
    table: Table, readings: dict[str, Reading], settings: TapeSettings, notices: list[str]
) -> None:
    """A vx is the speed only while the vy beside it is small: else they are along the map."""
    along = readings["speed"]
    twin = re.sub(r"(?i)x(?![a-z])", "y", along.column.name, count=1).lower()
    for column in table.columns if twin != along.column.name.lower() else ():
        if column.name.lower() == twin and not column.first_text:
            across = _read(table, "speed", column, 1.0, "", settings)
            if np.nansum(across.values**2) < 0.02 * np.nansum(along.values**2):
                return
            both = f"{along.source} and {across.source}"
            notices.append(f"the speed is from {both}.")
            speed = np.hypot(along.values, across.values)
            readings["speed"] = replace(along, values=speed, source=both)
            moving = np.flatnonzero(speed > 0.3)
            if len(moving) and not readings.keys() & {"yaw", "x", "latitude"}:
                sideways = across.values
                bearing = np.unwrap(np.arctan2(sideways, along.values)[moving])
                yaw = np.interp(np.arange(len(speed)), moving, bearing)
                readings["yaw"] = Reading(yaw, both, "rad", column, True, True)
            return


def _in_seconds(time: Reading, has_angles: bool, notices: list[str]) -> Reading:
    unit = clock_unit(time.source, time.values, has_angles)
    if unit == "s":
        return time
    notices.append(
        f"\"{time.source}\" is read as {unit}. To keep it, add --column 'time={time.source}:s'."
    )
    return replace(time, values=clock_seconds(time.values, unit), unit=unit)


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
        if is_number(text) and ":" not in text:
            raise InputError(
                f'{table.place(row)}, column "{name}": "{printable(text)}" has another decimal '
                "mark than the rest of the file. Use a point or a comma throughout."
            )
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
    if unit == "nmea" and channel in ("latitude", "longitude"):
        return Reading(sign * from_nmea(column.values), name, unit, column, True, is_explicit)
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
    return Reading(
        column.values * (sign * UNITS[quantity][unit]),
        source,
        unit,
        column,
        is_labeled,
        is_explicit,
        reference=name,
        is_assigned=channel in settings.columns,
        is_on_map=channel in ("x", "y") and bool(re.search("(?i)north|east", name)),
    )
