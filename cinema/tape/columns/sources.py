"""How a setting points at a column, `[-]SOURCE[:UNIT]`, and how advice points back."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cinema.errors import InputError, listing, located, printable, unknown
from cinema.tape.columns.units import bare_unit, split_unit
from cinema.tape.findings import Cure, column_flags
from cinema.tape.settings import TapeSettings
from cinema.tape.table import Column, Table


class Source(NamedTuple):
    column: Column
    sign: float = 1.0
    unit: str = ""


def assigned_source(table: Table, settings: TapeSettings, channel: str) -> Source:
    text, sign, unit = str(settings.columns[channel]).strip(), 1.0, ""
    with located(f"{table.source}: column {channel}={printable(text)}"):
        names = [column.name for column in table.columns]
        if text not in names and text.startswith("-"):
            text, sign = text[1:].strip(), -1.0
        if text not in names and ":" in text:
            text, unit = (part.strip() for part in text.rsplit(":", 1))
        return Source(_find_column(table, text), sign, bare_unit(unit))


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


def reference(table: Table, column: Column) -> str:
    """What selects it: its name where that is unique and can be typed, or else its number."""
    if column not in table.columns:
        return f"{column.values[0]:.12g}"  # It is a constant.
    name = column.name
    is_plain = name == printable(name).strip() and name[:1] not in ("", "-", "#")
    if is_plain and sum(other.name == name for other in table.columns) == 1:
        return name
    return f"#{table.columns.index(column) + 1}"


def assignment(lead: str, table: Table, columns: Mapping[str, Column]) -> Cure:
    """The cure of naming a column for each of these channels."""
    sources = {channel: reference(table, column) for channel, column in columns.items()}
    return Cure(lead, column_flags(sources))


def quoted(column: Column) -> str:
    return f'"{printable(column.name)}"'
