"""Excel workbooks, read as the text that they would be saved as."""

import csv
import io
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Any

from cinema.errors import InputError, printable
from cinema.tape.columns.names import meaning_of
from cinema.tape.findings import Finding
from cinema.tape.formats.delimited import read_delimited
from cinema.tape.formats.findings import Damage
from cinema.tape.table import Table, check_extent


def read_xlsx(data: bytes, source: str, folder: Path) -> Table:
    """The sheet that has the most channels. Formulas give the values that were saved with them."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    tables, errors = [], []
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        rows, cells = [], 0
        for row in sheet.iter_rows(values_only=True):
            rows.append([_text(value) for value in row])
            cells += len(row)
            check_extent(source, len(rows), cells)
        width, text = max(map(len, rows), default=0), io.StringIO()
        check_extent(source, cells=width * len(rows))
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
            r + [""] * (width - len(r)) for r in rows
        )
        try:
            tables.append(
                read_delimited(
                    text.getvalue(), f'{source}, sheet "{printable(sheet.title)}"', folder
                )
            )
        except InputError as error:
            errors.append(error)
    if not tables:
        raise errors[0]
    best = max(tables, key=lambda table: sum(meaning_of(c.name) is not None for c in table.columns))
    told = (
        f"of {len(tables)} sheets with numbers, only {best.source.rpartition(', ')[2]} is read.",
    )
    return replace(
        best,
        findings=best.findings
        + tuple(Finding(Damage.PART_UNREAD, n) for n in told if len(tables) > 1),
    )


def _text(value: Any) -> str:
    if isinstance(value, timedelta):
        return repr(value.total_seconds())
    return "" if value is None else " ".join(str(value).split())
