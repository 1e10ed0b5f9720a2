"""Tables in text: CSV and its kin, with any delimiter and either decimal mark."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError
from cinema.tape.columns.timestamps import past_midnight
from cinema.tape.findings import Finding
from cinema.tape.formats.cells import column_from_cells
from cinema.tape.formats.findings import Damage
from cinema.tape.formats.layout import SPACES, Layout, comment_in, find_layout, split_cells
from cinema.tape.table import MOST_ROWS, Column, Table, check_extent

# Clean blocks are read at NumPy's speed; only a block with an odd line is read cell by cell.
_BLOCK_LINES = 5_000


def read_delimited(text: str, source: str, folder: Path = Path()) -> Table:
    check_extent(source, rows=text.count("\n") if len(text) > MOST_ROWS else 0)
    lines = text.split("\n")
    return read_lines(lines, find_layout(lines, source), source, folder)


def read_lines(
    lines: list[str], layout: Layout, source: str, folder: Path, skipped: int = 0
) -> Table:
    """`skipped` lines of the file, from its first row on, are not among `lines`."""
    check_extent(source, cells=len(lines) * len(layout.names))
    notices = _drop_cut_line(lines, layout)
    blocks, numbers = [], []
    for start in range(layout.first_row, len(lines), _BLOCK_LINES):
        block, first = lines[start : start + _BLOCK_LINES], start + skipped + 1
        if (values := _read_clean(block, layout)) is not None:
            blocks.append([Column("", column) for column in values.T.copy()])
            numbers.append(np.arange(first, first + len(block)))
        else:
            columns, kept = _read_cells(block, first, layout, source)
            blocks.append(columns)
            numbers.append(np.array(kept, dtype=int))
    line_numbers = np.concatenate(numbers)
    if len(line_numbers) == 0:
        raise InputError(f"{source}: it has names but no rows. Record some.")
    columns = [
        _joined(name, unit, parts)
        for name, unit, parts in zip(
            layout.names, layout.units, zip(*blocks, strict=True), strict=True
        )
    ]
    header = [
        (f"{source}, line {index + 1}", comment_in(line) or f" {line}")
        for index, line in enumerate(lines[: layout.first_row])
    ]
    return Table(
        source,
        columns,
        lambda row: f"line {line_numbers[row]}",
        header,
        folder,
        tuple(Finding(Damage.CUT_SHORT, n) for n in notices),
    )


def _joined(name: str, unit: str, parts: tuple[Column, ...]) -> Column:
    starts = np.cumsum([0, *(len(part.values) for part in parts)])
    texts = (
        (int(start) + p.first_text[0], p.first_text[1])
        for start, p in zip(starts, parts, strict=False)
        if p.first_text
    )
    values, labels = np.concatenate([part.values for part in parts]), None
    if any(part.labels is not None and part.first_text for part in parts):
        labels = np.concatenate(
            [np.char.mod("%.15g", p.values) if p.labels is None else p.labels for p in parts]
        )
    is_clock = any(part.is_clock for part in parts)
    return Column(
        name,
        past_midnight(values) if is_clock else values,
        unit,
        next(texts, None),
        labels,
        is_clock,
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
    block: list[str], first: int, layout: Layout, source: str
) -> tuple[list[Column], list[int]]:
    """A block's columns, and the number of each row's line."""
    width = len(layout.names)
    rows, kept = [], []
    for number, line in enumerate(block, first):
        if comment_in(line) is not None:
            continue
        line = re.split(r"\s#\s", line)[0] if "#" in line else line
        cells = [cell.strip() for cell in split_cells(line, layout.delimiter)]
        if not any(cells) or cells[:width] == layout.names:
            continue
        if len(cells) < width and len(line.rstrip()) in layout.edges:
            cells = [line[start:end].strip() for start, end in pairwise((0, *layout.edges))]
        if len(cells) < width or any(cells[width:]):
            raise InputError(
                f"{source}, line {number}: it has {len(cells)} cells, but there are {width} "
                "columns. Give each column one cell, or start the line with # to leave it out."
            )
        rows.append(cells)
        kept.append(number)
    return [
        column_from_cells(name, [row[index] for row in rows], layout.decimal_mark)
        for index, name in enumerate(layout.names)
    ], kept
