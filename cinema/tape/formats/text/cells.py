"""Cells as spreadsheets and simulators write them, and the columns that they make."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from cinema.arrays import Floats
from cinema.errors import printable
from cinema.tape.columns.names import WORDED, meaning_of
from cinema.tape.columns.timestamps import past_midnight
from cinema.tape.findings import Finding
from cinema.tape.formats.findings import Damage, is_few
from cinema.tape.formats.text.dates import clock_column, seconds_in
from cinema.tape.table import Column, Table

_EMPTY = frozenset(("", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--"))
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "d": "e"})
# East Asian keyboards type these wide forms of digits and signs.
_FULL_WIDTH = {0xFEE0 + ord(letter): letter for letter in "0123456789+-.,"}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|[+-]?inf(inity)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(_\d{3})+(\.\d*)?")
_COMMA_DECIMAL = re.compile(r"[+-]?[\d. ]*,\d+(e[+-]?\d+)?")
_GROUP_MARKS = "' \u00a0\u202f\u2019"
_TO_PLAIN = {
    ".": str.maketrans(dict.fromkeys(_GROUP_MARKS + ",", "_") | {"_": "?"}),
    ",": str.maketrans(dict.fromkeys(_GROUP_MARKS + ".", "_") | {"_": "?", ",": "."}),
}
# Names whose cells refer to something, as SUMO's person_id and lane do.
_REFERRING = re.compile(r"(\w+_)?(id|type|vehicle|lane|edge)")
_LONGEST_LABEL = 100
# A column is taken for a clock if one of its first few texts is a time.
_TRIED_TEXTS = 5


class ClockSeconds(float):
    """A cell that its file types as a date, a time of day or a duration."""


Cell = str | float
"""An empty cell is an empty text."""


@dataclass(frozen=True, eq=False)
class CellRun:
    """Cells that follow one another in a column."""

    numbers: Floats
    """(rows,), NaN where a cell is empty or holds text."""
    texts: dict[int, str] = field(default_factory=dict)
    """By row."""
    labels: NDArray[np.str_] | None = None
    is_clock: bool = False


def cell_number(cell: Cell, decimal_mark: str) -> float | None:
    """The cell's number, NaN if it is empty, or None if it holds text."""
    if not isinstance(cell, str):
        return cell
    if decimal_mark == "." and "_" not in cell and cell.isascii():
        try:
            return float(cell)
        except ValueError:
            pass
    text = cell.strip().lower().translate(_FULL_WIDTH)
    if text in _EMPTY:
        return math.nan
    if len(text) > 400:
        return None
    text = text.translate(_SIGNS).translate(_TO_PLAIN[decimal_mark])
    if _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text):
        return float(text)
    return None


def cell_text(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def cell_run(name: str, cells: Sequence[Cell], decimal_mark: str = ".") -> CellRun:
    numbers = [cell_number(cell, decimal_mark) for cell in cells]
    texts = {row: str(cells[row]) for row, number in enumerate(numbers) if number is None}
    labels = None
    # Words that come again and again may be ids or types, whatever their column is called.
    has_words = 2 * len(texts) > len(cells) and 2 * len(set(texts.values())) <= len(cells) + 2
    if has_words or meaning_of(name) in WORDED or _REFERRING.fullmatch(name):
        labels = np.array([cell_text(cell)[:_LONGEST_LABEL] for cell in cells], dtype=str)
    is_clock = ClockSeconds in set(map(type, cells))
    return CellRun(np.array(numbers, dtype=float), texts, labels, is_clock)


def joined_column(name: str, unit: str, runs: Sequence[CellRun]) -> tuple[Column, list[int]]:
    """The column of these runs, and the rows whose text is neither a number nor a time."""
    values = np.concatenate([run.numbers for run in runs])
    texts: dict[int, str] = {}
    start = 0
    for run in runs:
        texts |= {start + row: text for row, text in run.texts.items()}
        start += len(run.numbers)
    labels = None
    if any(run.labels is not None for run in runs) and (texts or len(runs) == 1):
        labels = np.concatenate([labels_of(run.numbers, run.labels) for run in runs])
    rows, spelled = list(texts), list(texts.values())
    is_clock = any(run.is_clock for run in runs)
    # One garbled number may look like a time, as 0:25 does.
    is_stray = bool(rows) and not is_clock and is_few(len(rows), int(np.isfinite(values).sum()))
    if not is_stray and any(map(_is_time, spelled[:_TRIED_TEXTS])):
        values[rows], is_clock = clock_column(spelled), True
        rows = [row for row in rows if math.isnan(values[row])]
    first_text = (rows[0], texts[rows[0]]) if rows else None
    values = past_midnight(values) if is_clock else values
    return Column(name, values, unit, first_text, labels, is_clock), rows


def labels_of(numbers: Floats, labels: NDArray[np.str_] | None) -> NDArray[np.str_]:
    """The labels, or else the numbers as text."""
    if labels is not None:
        return labels
    return np.where(np.isnan(numbers), "", np.char.mod("%.15g", numbers))


def column_from_cells(
    name: str, cells: Sequence[Cell], decimal_mark: str = ".", unit: str = ""
) -> Column:
    """Numbers, dates or times of day; and the text itself too, if they are ids or the like."""
    return joined_column(name, unit, [cell_run(name, cells, decimal_mark)])[0]


def without_stray_text(table: Table, text_rows: Sequence[list[int]]) -> Table:
    """A few texts among many numbers count as empty. `text_rows` has those of each column."""
    columns, strays, count = [], [], 0
    for column, rows in zip(table.columns, text_rows, strict=True):
        numbers = int(np.isfinite(column.values).sum()) if rows else 0
        if column.first_text and column.labels is None and is_few(len(rows), len(rows) + numbers):
            strays.append((*column.first_text, column.name))
            count += len(rows)
            columns.append(replace(column, first_text=None))
        else:
            columns.append(column)
    if not strays:
        return table
    row, text, name = min(strays)
    cause = f'"{printable(text)}" is not a number, and was left out'
    cause += f", as were all {count} such cells." if count > 1 else "."
    place = f'{table.row_name(row)}, column "{printable(name)}"'
    finding = Finding(Damage.STRAY_TEXT, cause, place=place)
    return replace(table, columns=columns, findings=(*table.findings, finding))


def filled_table(table: Table, cells: Sequence[Sequence[Cell]], mark: str = ".") -> Table:
    """A table whose columns so far have only names and units, with the cells of each."""
    joined = [
        joined_column(column.name, column.unit, [cell_run(column.name, own, mark)])
        for column, own in zip(table.columns, cells, strict=True)
    ]
    table = replace(table, columns=[column for column, _ in joined])
    return without_stray_text(table, [rows for _, rows in joined])


def empty_column(name: str, unit: str = "") -> Column:
    return Column(name, np.empty(0), unit)


def _is_time(text: str) -> bool:
    return seconds_in(text) is not None or seconds_in(text, is_day_first=False) is not None


def is_number(cell: Cell) -> bool:
    """Whether the cell holds a number with either decimal mark, or a time."""
    if isinstance(cell, str) and ":" in cell:
        return _is_time(cell)
    readings = (cell_number(cell, mark) for mark in ".,")
    return any(reading is not None and not math.isnan(reading) for reading in readings)


def is_text(cell: Cell) -> bool:
    return all(cell_number(cell, mark) is None for mark in ".,") and not is_number(cell)


def decimal_mark(cells: Sequence[Cell]) -> str:
    """The mark that reads most of the cells. `1,250` alone is taken as a decimal."""
    marked = [cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)]
    if not any("," in cell for cell in marked):
        return "."
    by_comma, by_point = (
        sum(cell_number(cell, mark) is not None for cell in marked) for mark in ",."
    )
    if by_comma == by_point:
        return "," if any(_COMMA_DECIMAL.fullmatch(cell.strip()) for cell in marked) else "."
    return "," if by_comma > by_point else "."
