"""Excel workbooks, whose cells keep their types."""

import io
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from cinema.errors import InputError, printable
from cinema.tape.columns.names import meaning_of
from cinema.tape.findings import Finding
from cinema.tape.formats.findings import Damage
from cinema.tape.formats.text.cells import (
    Cell,
    ClockSeconds,
    cell_text,
    decimal_mark,
    empty_column,
    filled_table,
)
from cinema.tape.formats.text.delimited import read_delimited
from cinema.tape.formats.text.heading import (
    SAMPLED_LINES,
    TextRow,
    comment_in,
    find_heading,
    header_lines,
    usual_numbers,
)
from cinema.tape.table import Table, check_extent

# A time of day that passes midnight becomes a date just after day 0 of the book's calendar.
_DAYS_ZERO = {1900: datetime(1899, 12, 31, tzinfo=UTC), 1904: datetime(1904, 1, 1, tzinfo=UTC)}


def read_xlsx(data: bytes, source: str, folder: Path) -> Table:
    """The sheet that has the most channels. Formulas give the values that were saved with them."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    tables, errors = {}, []
    for sheet in book.worksheets:
        title, rows = f'sheet "{printable(sheet.title)}"', _rows(sheet, source)
        try:
            tables[title] = _sheet_table(rows, f"{source}, {title}", folder)
        except InputError as error:
            errors.append(error)
    if not tables:
        raise errors[0]
    title = max(
        tables, key=lambda t: sum(meaning_of(c.name) is not None for c in tables[t].columns)
    )
    best = tables[title]
    if len(tables) == 1:
        return best
    cause = f"of {len(tables)} sheets with numbers, only {title} is read."
    return replace(best, findings=(*best.findings, Finding(Damage.PART_UNREAD, cause)))


def _rows(sheet: Any, source: str) -> list[list[Cell]]:
    """All of one width."""
    sheet.reset_dimensions()
    rows: list[list[Cell]] = []
    width = 0
    for row in sheet.iter_rows(values_only=True):
        rows.append([_cell(value) for value in row])
        width = max(width, len(row))
        check_extent(source, len(rows), width * len(rows))
    return [row + [""] * (width - len(row)) for row in rows]


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, timedelta):
        return ClockSeconds(value.total_seconds())
    if isinstance(value, time):
        value = datetime.combine(datetime(1970, 1, 1), value)
    if isinstance(value, datetime):
        zero = _DAYS_ZERO.get(value.year, datetime(1970, 1, 1, tzinfo=UTC))
        return ClockSeconds((value.replace(tzinfo=UTC) - zero).total_seconds())
    return "" if value is None else " ".join(str(value).split())


def _line(row: list[Cell]) -> str:
    return "\t".join(map(cell_text, row)).strip()


def _is_filled(row: list[Cell]) -> bool:
    """Whether it is neither blank nor a comment."""
    first = next((cell for cell in row if cell != ""), None)
    return first is not None and not (isinstance(first, str) and comment_in(first) is not None)


def _text_rows(row: list[Cell]) -> Iterator[TextRow]:
    if _is_filled(row):
        yield TextRow(row)
    elif row:
        yield TextRow([comment_in(cell_text(row[0])) or row[0], *row[1:]], is_comment=True)


def _sheet_table(rows: list[list[Cell]], source: str, folder: Path) -> Table:
    filled = {index: row for index, row in enumerate(rows) if _is_filled(row)}
    sample = dict(islice(filled.items(), SAMPLED_LINES))
    if rows and len(rows[0]) == 1 and not usual_numbers(sample.values()):
        # A CSV file that was opened with the wrong delimiter has a whole line in each cell.
        return read_delimited("".join(f"{row[0]}\n" for row in rows), source, folder)
    heading = find_heading(sample, lambda index: _text_rows(rows[index]), source)
    width = len(heading.names)
    data = {
        index + 1: row[:width]
        for index, row in filled.items()
        if index >= heading.first_row and row[:width] != heading.names and _is_filled(row[:width])
    }
    numbers = list(data)
    table = Table(
        source,
        list(map(empty_column, heading.names, heading.units)),
        lambda row: f"row {numbers[row]}",
        header_lines(map(_line, rows[: heading.first_row]), f"{source}, row"),
        folder,
    )
    mark = decimal_mark([cell for row in islice(data.values(), SAMPLED_LINES) for cell in row])
    return filled_table(table, list(zip(*data.values(), strict=True)), mark)
