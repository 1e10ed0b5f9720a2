"""Tables in text: CSV and its kin, with any delimiter and either decimal mark."""

import math
import re
from pathlib import Path

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError
from cinema.tape.readers.cells import cell_number
from cinema.tape.readers.layout import SPACES, Layout, comment_in, find_layout, split_cells
from cinema.tape.table import MOST_ROWS, Column, Table

# Clean blocks are read at NumPy's speed; only a block with an odd line is read cell by cell.
_BLOCK_LINES = 5_000


def read_delimited(text: str, source: str, folder: Path = Path()) -> Table:
    if text.count("\n") > MOST_ROWS:
        raise InputError(
            f"{source}: it has more than {MOST_ROWS:,} lines, which is the limit. "
            "Split it, or keep every tenth row."
        )
    lines = text.split("\n")
    return read_lines(lines, find_layout(lines, source), source, folder)


def read_lines(
    lines: list[str], layout: Layout, source: str, folder: Path, skipped: int = 0
) -> Table:
    """`skipped` lines of the file, from its first row on, are not among `lines`."""
    notices = _drop_cut_line(lines, layout)
    first_texts: dict[int, tuple[int, str]] = {}
    blocks, numbers = [], []
    for start in range(layout.first_row, len(lines), _BLOCK_LINES):
        block = lines[start : start + _BLOCK_LINES]
        values = _read_clean(block, layout)
        kept = list(range(start + skipped, start + skipped + len(block)))
        if values is None:
            values, kept = _read_cells(block, start + skipped, layout, source, first_texts)
        blocks.append(values)
        numbers.append(np.array(kept, dtype=int))
    values, line_indices = np.concatenate(blocks), np.concatenate(numbers)
    rows_of_text = {
        column: (int(np.searchsorted(line_indices, index)), cell)
        for column, (index, cell) in first_texts.items()
    }
    columns = [
        Column(name, values[:, index].copy(), unit, rows_of_text.get(index))
        for index, (name, unit) in enumerate(zip(layout.names, layout.units, strict=True))
    ]
    header = [
        (f"{source}, line {index + 1}", comment)
        for index, line in enumerate(lines[: layout.first_row])
        if (comment := comment_in(line))
    ]
    return Table(
        source, columns, lambda row: f"line {line_indices[row] + 1}", header, folder, notices
    )


def _drop_cut_line(lines: list[str], layout: Layout) -> tuple[str, ...]:
    """Remove blank lines at the end, and a last line that a stopped logger did not finish."""
    is_unfinished = bool(lines[-1].strip())
    while not lines[-1].strip():
        lines.pop()
    cells = split_cells(lines[-1], layout.delimiter)
    if len(lines) - 1 == layout.first_row or comment_in(lines[-1]) is not None:
        return ()
    before = split_cells(lines[-2], layout.delimiter)
    ends_in_a_stub = is_unfinished and re.fullmatch(r"[+-]|[-+.,\d]+[eE][+-]?", cells[-1].strip())
    if len(cells) < min(len(layout.names), len(before)) or ends_in_a_stub:
        lines.pop()
        return (f"line {len(lines) + 1} is cut short and was left out.",)
    return ()


def _read_clean(block: list[str], layout: Layout) -> Floats | None:
    """(lines, columns) if every line is a full row of plain numbers."""
    if not block[0].strip():
        return None
    if layout.decimal_mark == ",":
        joined = "\n".join(block)
        if layout.delimiter == "," or "." in joined:
            return None
        block = joined.replace(",", ".").split("\n")
    delimiter = None if layout.delimiter == SPACES else layout.delimiter
    try:
        values = np.loadtxt(block, delimiter=delimiter, comments=None, quotechar='"', ndmin=2)
    except ValueError:
        return None
    return values if values.shape == (len(block), len(layout.names)) else None


def _read_cells(
    block: list[str],
    start: int,
    layout: Layout,
    source: str,
    first_texts: dict[int, tuple[int, str]],
) -> tuple[Floats, list[int]]:
    """The rows in a block and the index of each one's line. Text is noted in `first_texts`."""
    width = len(layout.names)
    rows, kept = [], []
    for index, line in enumerate(block, start):
        if comment_in(line) is not None:
            continue
        cells = [
            cell.strip() for cell in split_cells(re.split(r"\s#\s", line)[0], layout.delimiter)
        ]
        if not any(cells) or cells[:width] == layout.names:
            continue
        if len(cells) < width or any(cells[width:]):
            raise InputError(
                f"{source}, line {index + 1}: it has {len(cells)} cells, but there are {width} "
                "columns. Give each column one cell, or start the line with # to leave it out."
            )
        row = []
        for column, cell in enumerate(cells[:width]):
            number = cell_number(cell, layout.decimal_mark)
            if number is None:
                first_texts.setdefault(column, (index, cell))
            row.append(math.nan if number is None else number)
        rows.append(row)
        kept.append(index)
    return np.array(rows).reshape(-1, width), kept
