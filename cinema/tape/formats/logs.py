"""What ride computers and track loggers write: Garmin's FIT and Racelogic's VBO."""

import io
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cinema.errors import InputError
from cinema.tape.columns.timestamps import clock_seconds
from cinema.tape.formats.delimited import read_lines
from cinema.tape.formats.layout import SPACES, Layout
from cinema.tape.table import Column, Table, check_extent

_SEMICIRCLE = 180 / 2**31
# Each column's fields in a FIT record, the better first, and its unit.
_FIT_FIELDS = {
    "latitude": (("position_lat",), "deg"),
    "longitude": (("position_long",), "deg"),
    "altitude": (("enhanced_altitude", "altitude"), "m"),
    "speed": (("enhanced_speed", "speed"), "m/s"),
    "cadence": (("cadence",), "rpm"),
    "power": (("power",), "W"),
    "heart_rate": (("heart_rate",), "1/min"),
}


def read_fit(data: bytes, source: str) -> Table:
    import fitdecode

    rows: list[dict[str, Any]] = []
    with (
        warnings.catch_warnings(action="ignore"),
        fitdecode.FitReader(io.BytesIO(data), check_crc=fitdecode.CrcCheck.RAISE) as reader,
    ):
        for frame in reader:
            if frame.frame_type == fitdecode.FIT_FRAME_DATA and frame.name == "record":
                values = {
                    field.name: field.value for field in frame.fields if field.value is not None
                }
                rows.append(values | {"time": frame.get_raw_value("timestamp", fallback=None)})
                check_extent(source, len(rows))
    if not rows:
        raise InputError(
            f"{source}: this FIT file has no records. Give an activity, not a workout."
        )
    columns = [Column("time", np.array([row["time"] for row in rows], dtype=float), "s")]
    for name, (fields, unit) in _FIT_FIELDS.items():
        numbers = np.array(
            [next((row[f] for f in fields if f in row), None) for row in rows], dtype=float
        )
        columns.append(Column(name, numbers * (_SEMICIRCLE if unit == "deg" else 1), unit))
    return Table(source, columns, lambda row: f"record {row + 1}")


def read_vbo(text: str, source: str) -> Table:
    """Its time is hhmmss, and its position is in minutes of arc with west positive."""
    lines = text.split("\n")
    sections = {
        line.strip().lower(): index
        for index, line in enumerate(lines[:2000])
        if line.startswith("[")
    }
    if "[data]" not in sections or not any(
        line.strip() for line in lines[sections["[data]"] + 1 :]
    ):
        raise InputError(f"{source}: this VBO file has no [data]. Save or copy it again.")
    names = next(line for line in lines[sections["[column names]"] + 1 :] if line.strip()).split()
    speed = re.search(
        r"^velocity +(kmh|knots|mph|m/s)", "\n".join(lines[: sections["[data]"]]), re.M | re.I
    )
    units = {"time": "s", "lat": "arcmin", "long": "arcmin", "heading": "deg", "height": "m"}
    units["velocity"] = speed[1] if speed else "kmh"
    layout = Layout(
        SPACES, ".", names, [units.get(name.lower(), "") for name in names], sections["[data]"] + 1
    )
    table = read_lines(lines, layout, source, Path())
    return replace(table, columns=[_vbo_column(column) for column in table.columns])


def _vbo_column(column: Column) -> Column:
    if column.name.lower() == "time":
        return replace(column, values=clock_seconds(column.values, "hhmmss"))
    return replace(column, values=-column.values) if column.name.lower() == "long" else column
