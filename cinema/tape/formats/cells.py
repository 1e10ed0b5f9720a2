"""The number in one cell of text, as spreadsheets and simulators write it."""

import math
import re
from collections.abc import Sequence

import numpy as np

from cinema.tape.columns.names import WORDED, meaning_of
from cinema.tape.columns.timestamps import clock_reading
from cinema.tape.table import Column

_EMPTY = frozenset(("", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--"))
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "d": "e"})
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|[+-]?inf(inity)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(_\d{3})+(\.\d*)?")
_COMMA_DECIMAL = re.compile(r"[+-]?[\d. ]*,\d+(e[+-]?\d+)?")
_GROUP_MARKS = "' \u00a0\u202f\u2019"
_TO_PLAIN = {
    ".": str.maketrans(dict.fromkeys(_GROUP_MARKS + ",", "_") | {"_": "?"}),
    ",": str.maketrans(dict.fromkeys(_GROUP_MARKS + ".", "_") | {"_": "?", ",": "."}),
}


def cell_number(cell: str, decimal_mark: str) -> float | None:
    """The cell's number, NaN if it is empty, or None if it holds text."""
    if decimal_mark == "." and "_" not in cell and cell.isascii():
        try:
            return float(cell)
        except ValueError:
            pass
    text = cell.strip().lower()
    if text in _EMPTY:
        return math.nan
    if len(text) > 400:
        return None
    text = text.translate(_SIGNS).translate(_TO_PLAIN[decimal_mark])
    if _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text):
        return float(text)
    return None


def column_from_cells(
    name: str, cells: Sequence[str], decimal_mark: str = ".", unit: str = ""
) -> Column:
    """Numbers, dates or times of day; and the text itself too, if they are ids or the like."""
    labels = (
        np.array([cell.strip()[:100] for cell in cells]) if meaning_of(name) in WORDED else None
    )
    numbers = [cell_number(cell, decimal_mark) for cell in cells]
    texts = [row for row, number in enumerate(numbers) if number is None]
    is_clock = bool(texts) and clock_reading(cells[texts[0]]) is not None
    for row in texts if is_clock else ():
        numbers[row] = clock_reading(cells[row])
    first_text = next(((row, cells[row]) for row in texts if numbers[row] is None), None)
    return Column(name, np.array(numbers, dtype=float), unit, first_text, labels, is_clock)


def is_number(cell: str) -> bool:
    """Whether the cell holds a number with either decimal mark, or a time."""
    if ":" in cell:
        return clock_reading(cell) is not None
    readings = (cell_number(cell, mark) for mark in ".,")
    return any(reading is not None and not math.isnan(reading) for reading in readings)


def is_text(cell: str) -> bool:
    return all(cell_number(cell, mark) is None for mark in ".,") and not is_number(cell)


def decimal_mark(cells: list[str]) -> str:
    """The mark that reads most of the cells. `1,250` alone is taken as a decimal."""
    marked = [cell for cell in cells if "," in cell or "." in cell]
    by_comma, by_point = (
        sum(cell_number(cell, mark) is not None for cell in marked) for mark in ",."
    )
    if by_comma == by_point:
        return "," if any(_COMMA_DECIMAL.fullmatch(cell.strip()) for cell in marked) else "."
    return "," if by_comma > by_point else "."
