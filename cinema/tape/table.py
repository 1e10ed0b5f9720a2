"""A file's columns as a reader found them, before any is given a meaning."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError, printable

MOST_ROWS = 10_000_000
MOST_COLUMNS = 5_000


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    values: Floats
    """(rows,), NaN where a cell is empty or holds text."""
    unit: str = ""
    """As the file states it apart from the name."""
    first_text: tuple[int, str] | None = None
    """The row and content of the first cell that holds text instead of a number."""


@dataclass(frozen=True, eq=False)
class Table:
    source: str
    columns: list[Column]
    row_name: Callable[[int], str] = lambda row: f"row {row + 1}"
    """Where a user finds a row in their file."""
    header: list[tuple[str, str]] = field(default_factory=list)
    """The place and text of each comment above the data."""
    folder: Path = Path()
    notices: tuple[str, ...] = ()

    @property
    def rows(self) -> int:
        return len(self.columns[0].values)

    def place(self, row: int) -> str:
        return f"{self.source}, {self.row_name(row)}"


def table_from_arrays(arrays: Any, source: str) -> Table:
    """From anything with `items()` that gives names and arrays: a dict, or a DataFrame."""
    named = [(str(name), np.asarray(values)) for name, values in arrays.items()]
    rows = max((values.size for _, values in named), default=0)
    if rows == 0:
        raise InputError(f"{source}: there are no values. Give at least time and roll.")
    columns = []
    for name, values in named:
        if values.size not in (1, rows) or values.squeeze().ndim > 1:
            raise InputError(
                f'{source}: "{printable(name)}" has shape {values.shape}, but the longest column '
                f"has {rows} values. Give each a flat array of that length, or one number."
            )
        columns.append(_array_column(name, np.broadcast_to(values.ravel(), rows)))
    return Table(source, columns)


def _array_column(name: str, values: Any) -> Column:
    if values.dtype.kind == "M":
        values = values - values[0]
    if values.dtype.kind == "m":
        return Column(name, values / np.timedelta64(1, "s"))
    if values.dtype.kind != "c":
        try:
            return Column(name, values.astype(float))
        except (TypeError, ValueError):
            pass
    return Column(name, np.full(len(values), np.nan), first_text=(0, str(values[0])))
