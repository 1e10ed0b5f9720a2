"""Finding, at the top of a text file, its delimiter, its names and where its data begins."""

import csv
import re
import statistics
from dataclasses import dataclass

from cinema.errors import InputError
from cinema.tape.channels import NINE
from cinema.tape.columns.names import meaning_of
from cinema.tape.columns.units import bare_unit, is_unit
from cinema.tape.formats.cells import decimal_mark, is_number, is_text
from cinema.tape.table import MOST_COLUMNS

SAMPLED_LINES = 500
SPACES = " "
_DELIMITERS = ("\t", ";", ",", "|", SPACES)
_COMMENT = re.compile(r"""\s*["']?\s*(#(?!N/A)|%|//)+""")
# A quoted cell, or a word with the bracketed unit that may follow it.
_SPACED_CELL = re.compile(r""""([^"]*)"|(\S+)""")
_TOUCHING = re.compile(r"(?<=\d)(?=-\d*\.\d)")
_SPACED_NAME = re.compile(r""""([^"]*)"|([^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?\S*|\S+)""")


@dataclass(frozen=True)
class Layout:
    delimiter: str
    decimal_mark: str
    names: list[str]
    units: list[str]
    first_row: int
    """The index of the first line of data."""
    edges: tuple[int, ...] = ()
    """Where each cell ends, if the columns have fixed widths."""


def comment_in(line: str) -> str | None:
    """A comment's text, less the quotes and separators that a spreadsheet adds; else None."""
    mark = _COMMENT.match(line)
    return line[mark.end() :].strip().rstrip(",;|\t\"' ") if mark else None


def split_cells(line: str, delimiter: str, pattern: re.Pattern[str] = _SPACED_CELL) -> list[str]:
    if delimiter == SPACES:
        cells = [quoted or bare for quoted, bare in pattern.findall(line)]
        return [part for cell in cells for part in _apart(cell)]
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return line.split(delimiter)


def _apart(cell: str) -> list[str]:
    """In fixed widths, a minus sign may take the only space between two numbers."""
    return _TOUCHING.split(cell) if cell.count(".") > 1 and ":" not in cell else [cell]


def find_layout(lines: list[str], source: str) -> Layout:
    """From the first SAMPLED_LINES lines that are not comments."""
    sample = _sample(lines)
    late = [lines[index] for index in sample[len(sample) // 2 :][-12:]]
    if any(len(line) > 60 * MOST_COLUMNS for line in late):
        raise _too_wide(source)
    delimiter = max(_DELIMITERS, key=lambda candidate: _numbers_per_line(late, candidate))
    numbers = _numbers_per_line(late, delimiter)
    if numbers == 0:
        raise InputError(
            f"{source}: no rows of numbers were found in its first {SAMPLED_LINES} lines. "
            f"A tape is a table with a line of names, such as {','.join(NINE)}, and then its rows."
        )
    rows = {index: split_cells(lines[index], delimiter) for index in sample}
    first_row = next(index for index, cells in rows.items() if _is_data(cells, numbers))
    data = [cells for index, cells in rows.items() if index >= first_row]
    width = statistics.mode(len(_trimmed(cells)) for cells in data)
    if width > MOST_COLUMNS:
        raise _too_wide(source)
    mark = decimal_mark([cell for cells in data for cell in cells[:40]])
    names_at, names = _find_names(lines[:first_row], delimiter, width)
    if not names:
        names = list(NINE) if width == len(NINE) else [f"#{n + 1}" for n in range(width)]
    below = [index for index in rows if names_at < index < first_row]
    units = next((rows[index] for index in below if _is_units(rows[index])), [])
    # A damaged first row must be reported, not passed over as a title.
    damaged = [index for index in below if any(is_number(cell) for cell in rows[index])]
    if names_at >= 0:
        first_row = next((index for index in damaged if not _is_units(rows[index])), first_row)
    units = [bare_unit(unit) for unit in units] + [""] * len(names)
    full = [lines[index] for index in rows if index >= first_row and len(rows[index]) == width]
    ends = {tuple(cell.end() for cell in re.finditer(r"\S+", line)) for line in full}
    ends = {edges for edges in ends if len(edges) == width}
    edges = ends.pop() if delimiter == SPACES and len(ends) == 1 else ()
    return Layout(delimiter, mark, names, units[: len(names)], first_row, edges)


def _too_wide(source: str) -> InputError:
    return InputError(
        f"{source}: it has more than {MOST_COLUMNS} columns, which is the limit. "
        "A tape has one row for each instant; transpose it, or keep fewer columns."
    )


def _sample(lines: list[str]) -> list[int]:
    sample = []
    for index, line in enumerate(lines):
        if line.strip(',;|\t" ') and comment_in(line) is None:
            sample.append(index)
            if len(sample) == SAMPLED_LINES:
                break
    return sample


def _numbers_per_line(lines: list[str], delimiter: str) -> int:
    """Nearly the most, since some lines may have empty cells."""
    counts = sorted(sum(map(is_number, split_cells(line, delimiter))) for line in lines)
    return counts[-1 - (len(counts) - 1) // 8] if counts else 0


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return [cell.strip() for cell in cells[:end]]


def _is_data(cells: list[str], usual_numbers: int) -> bool:
    numbers = sum(map(is_number, cells))
    is_sparse_row = numbers > 0 and len(cells) >= usual_numbers and not any(map(is_text, cells))
    return 2 * numbers > usual_numbers or is_sparse_row


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if bare_unit(cell)]
    return bool(filled) and 2 * sum(map(is_unit, filled)) >= len(filled)


def _find_names(above: list[str], delimiter: str, width: int) -> tuple[int, list[str]]:
    """The line that names the columns, which may be a comment as `numpy.savetxt` writes it."""
    best: tuple[tuple[int, bool, bool, int], int, list[str]] | None = None
    for index in range(max(0, len(above) - SAMPLED_LINES), len(above)):
        comment = comment_in(above[index])
        for candidate in (delimiter,) if comment is None else (delimiter, ",", SPACES):
            text = above[index] if comment is None else comment
            names = _trimmed(split_cells(text, candidate, _SPACED_NAME))
            known = sum(meaning_of(name) is not None for name in names)
            fits = len(names) == width
            if comment is not None and not (fits and (known or candidate != SPACES)):
                continue
            if _is_units(names) or not (fits or known > 1 or len(names) > width):
                continue
            rank = (known, comment is None, fits, sum(map(bool, set(names))))
            if best is None or rank > best[0]:
                best = (rank, index, names)
    if best is None:
        return -1, []
    return best[1], [name or f"#{n + 1}" for n, name in enumerate(best[2])]
