"""The number in one cell of text, as spreadsheets and simulators write it."""

import math
import re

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
    text = cell.strip().lower()
    if text in _EMPTY:
        return math.nan
    if len(text) > 400:
        return None
    text = text.translate(_SIGNS).translate(_TO_PLAIN[decimal_mark])
    if _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text):
        return float(text)
    return None


def is_number(cell: str) -> bool:
    """Whether the cell holds a number with either decimal mark."""
    readings = (cell_number(cell, mark) for mark in ".,")
    return any(reading is not None and not math.isnan(reading) for reading in readings)


def is_text(cell: str) -> bool:
    return all(cell_number(cell, mark) is None for mark in ".,")


def decimal_mark(cells: list[str]) -> str:
    """The mark that reads most of the cells. `1,250` alone is taken as a decimal."""
    marked = [cell for cell in cells if "," in cell or "." in cell]
    by_comma, by_point = (
        sum(cell_number(cell, mark) is not None for cell in marked) for mark in ",."
    )
    if by_comma == by_point:
        return "," if any(_COMMA_DECIMAL.fullmatch(cell.strip()) for cell in marked) else "."
    return "," if by_comma > by_point else "."
