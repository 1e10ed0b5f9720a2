"""Finding, in the top rows of a text or a sheet, the names, the units and where data begins."""

import re
import statistics
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from cinema.errors import InputError
from cinema.tape.channels import NINE
from cinema.tape.columns.names import meaning_of
from cinema.tape.columns.units import bare_unit, is_unit
from cinema.tape.formats.text.cells import Cell, cell_text, is_number, is_text
from cinema.tape.table import MOST_COLUMNS

SAMPLED_LINES = 500
_LATE_ROWS = 12
_COMMENT = re.compile(r"""\s*["']?\s*(#(?!N/A)|%|//)+""")


@dataclass(frozen=True)
class Heading:
    names: list[str]
    units: list[str]
    first_row: int
    """The index of the first row of data."""


@dataclass(frozen=True)
class TextRow:
    """One way to take a row above the data as names or units."""

    cells: Sequence[Cell]
    is_comment: bool = False
    may_be_prose: bool = False
    """Whether only spaces part its cells, so that any sentence might fit."""


def comment_in(line: str) -> str | None:
    """A comment's text, less the quotes and separators that a spreadsheet adds; else None."""
    mark = _COMMENT.match(line)
    return line[mark.end() :].strip().rstrip(",;|\t\"' ") if mark else None


def header_lines(lines: Iterable[str], place: str) -> list[tuple[str, str]]:
    """The lines above the data as a table's `header`. `place` comes before each one's number."""
    return [(f"{place} {n}", comment_in(line) or f" {line}") for n, line in enumerate(lines, 1)]


def late_rows(sample: list[int]) -> list[int]:
    """Those of a sample that are the surest to be data."""
    return sample[len(sample) // 2 :][-_LATE_ROWS:]


def usual_numbers(rows: Iterable[Sequence[Cell]]) -> int:
    """How many numbers a row has: nearly the most, since some rows may have empty cells."""
    counts = sorted(sum(map(is_number, cells)) for cells in rows)
    return counts[-1 - (len(counts) - 1) // 8] if counts else 0


def too_wide(source: str) -> InputError:
    return InputError(
        f"{source}: it has more than {MOST_COLUMNS} columns, which is the limit. "
        "A tape has one row for each instant; transpose it, or keep fewer columns."
    )


def find_heading(
    rows: Mapping[int, Sequence[Cell]], text_rows: Callable[[int], Iterable[TextRow]], source: str
) -> Heading:
    """`rows` has the first rows that are neither blank nor comments, by their index."""
    numbers = usual_numbers(rows[index] for index in late_rows(list(rows)))
    if numbers == 0:
        raise InputError(
            f"{source}: no rows of numbers were found in its first {SAMPLED_LINES} lines. "
            f"A tape is a table with a line of names, such as {','.join(NINE)}, and then its rows."
        )
    first_row = _first_data(rows, numbers)
    width = statistics.mode(len(_trimmed(row)) for index, row in rows.items() if index >= first_row)
    if width > MOST_COLUMNS:
        raise too_wide(source)
    above = [
        (index, row)
        for index in range(max(0, first_row - SAMPLED_LINES), first_row)
        for row in text_rows(index)
    ]
    names_at, names = _find_names(above, width)
    if not names:
        names = list(NINE) if width == len(NINE) else [f"#{n + 1}" for n in range(width)]
    below = {
        index: _trimmed(cells) for index, cells in rows.items() if names_at < index < first_row
    }
    commented = [_trimmed(row.cells) for index, row in above if index > names_at and row.is_comment]
    stated = [cells for cells in below.values() if _is_units_of(names, cells)]
    stated += [cells for cells in commented if len(cells) == width and _is_mostly_units(cells)]
    if names_at >= 0:
        # A damaged first row must be reported, not passed over as a title.
        damaged = (n for n, cells in below.items() if cells not in stated and _has_number(cells))
        first_row = next(damaged, first_row)
    units = [bare_unit(unit) for unit in next(iter(stated), [])] + [""] * len(names)
    return Heading(names, units[: len(names)], first_row)


def _trimmed(cells: Sequence[Cell]) -> list[str]:
    texts = [cell_text(cell) for cell in cells]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _has_number(cells: Sequence[Cell]) -> bool:
    return any(map(is_number, cells))


def _known(names: Iterable[str]) -> int:
    return len({meaning_of(name) for name in names} - {None})


def _first_data(rows: Mapping[int, Sequence[Cell]], numbers: int) -> int:
    """Above the names, a row that starts with a word is a key with its values, as MoTeC's are."""
    worded = {
        n: _known(_trimmed(cells))
        for n, cells in rows.items()
        if len(cells) >= numbers and not _has_number(cells)
    }
    last = next(n for n in reversed(list(rows)) if _is_data(rows[n], numbers))
    names_at = max(
        (n for n in worded if worded[n] and n < last), key=worded.__getitem__, default=-1
    )
    return next(
        index
        for index, cells in rows.items()
        if _is_data(cells, numbers) and not (index < names_at and is_text(cells[0]))
    )


def _is_data(cells: Sequence[Cell], usual: int) -> bool:
    numbers = sum(map(is_number, cells))
    is_sparse_row = numbers > 0 and len(cells) >= usual and not any(map(is_text, cells))
    return 2 * numbers > usual or is_sparse_row


def _is_mostly_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if bare_unit(cell)]
    return bool(filled) and 2 * sum(map(is_unit, filled)) >= len(filled)


def _labels_a_channel(names: list[str], cells: list[str]) -> bool:
    return any(is_unit(cell) and meaning_of(name) for name, cell in zip(names, cells, strict=False))


def _is_units_of(names: list[str], cells: list[str]) -> bool:
    """Under the names, a row of words needs only one unit that is known."""
    has_only_words = any(map(is_unit, cells)) and not _has_number(cells)
    return has_only_words or _is_mostly_units(cells) or _labels_a_channel(names, cells)


def _find_names(above: list[tuple[int, TextRow]], width: int) -> tuple[int, list[str]]:
    """The index and cells of the row that best names the columns; -1 and nothing if none does."""
    best_rank, best_index, best = (-1, False, False, 0), -1, list[str]()
    for index, row in above:
        names = _trimmed(row.cells)
        known, fits = _known(names), len(names) == width
        if row.is_comment and not (fits and (known or not row.may_be_prose)):
            continue
        is_under_names = index == best_index + 1 and len(best) == width
        if _is_mostly_units(names) or (is_under_names and _labels_a_channel(best, names)):
            continue
        rank = (known, not row.is_comment, fits, sum(map(bool, set(names))))
        if (fits or known > 1 or len(names) > width) and rank > best_rank:
            best_rank, best_index, best = rank, index, names
            if len(names) + 1 == len(row.cells) == width:
                best = [*names, ""]  # The last column has no name.
    return best_index, [name or f"#{n + 1}" for n, name in enumerate(best)]
