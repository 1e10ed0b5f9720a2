"""Logs that are nearly tables: serial monitors', Strava's streams and SimRa's rides."""

import re
from pathlib import Path

from cinema.tape.columns.names import meaning_of
from cinema.tape.formats.text.delimited import read_lines
from cinema.tape.formats.text.heading import SAMPLED_LINES, comment_in
from cinema.tape.formats.text.layout import Layout, split_cells
from cinema.tape.table import Table, check_extent

_SNIFFED = 50_000
_CELL = r"([A-Za-z_][\w()\[\]/]{0,40}) ?[:=] ?([-+]?[\d.]+(?:e[-+]?\d+)?|nan|inf|ovf)"
_SERIAL_LINE = re.compile(rf"(?:(\d\d:\d\d:[\d.]+) -> )?((?:{_CELL}(?:[,;\s]+|$))+)")
# Fewer lines of names and values than this may be a table's preamble.
_FEWEST_LINES = 3
_SECOND_TABLE = re.compile(r"^={5,}\s*\n(?:.*\n)?(?=lat,lon,)", re.MULTILINE)
_PAIR = re.compile(r"[\[(]\s*([^,]*),\s*([^,]*)[\])]")


def read_serial_log(text: str, source: str, folder: Path) -> Table | None:
    """Lines such as `22:13:20.000 -> roll:0.1,steer:0.2`; None if most are not of that kind."""
    top = [line for line in text[:_SNIFFED].split("\n")[:SAMPLED_LINES] if line.strip()]
    sample = [cells for cells in map(_named_cells, top) if cells]
    if len(sample) < max(_FEWEST_LINES, len(top) / 2):
        return None
    check_extent(source, rows=text.count("\n"))
    # A name that comes only once is the remnant of a line that was cut.
    spelled = [name for cells in sample for name in cells]
    names = [name for name in dict.fromkeys(spelled) if spelled.count(name) > 1]
    if len(names) < 2:
        return None
    lines = text.split("\n")
    first = next(n for n, line in enumerate(lines) if _named_cells(line).keys() & names)
    for index, line in enumerate(lines[first:], first):
        if cells := _named_cells(line):
            lines[index] = "\t".join(cells.get(name, "") for name in names)
        else:
            lines[index] = line.replace("\t", " ")
    layout = Layout("\t", ".", names, [""] * len(names), first)
    return read_lines(lines, layout, source, folder, is_finished=True)


def _named_cells(line: str) -> dict[str, str]:
    found = _SERIAL_LINE.fullmatch(line.strip())
    if not found:
        return {}
    cells = dict(re.findall(_CELL, found[2]))
    # The monitor's stamp is the time of arrival, and yields to the board's own clock.
    has_clock = "time" in map(meaning_of, cells)
    return {"received" if has_clock else "time": found[1]} | cells if found[1] else cells


def as_one_table(text: str) -> str:
    """With as many lines as before, so that each keeps its number."""
    if found := _SECOND_TABLE.search(text, 0, _SNIFFED):
        return "\n" * text.count("\n", 0, found.end()) + text[found.end() :]
    return _with_pairs_apart(text) if "latlng" in text[:_SNIFFED] else text


def _with_pairs_apart(text: str) -> str:
    """Cells such as "[52.1, 4.3]" give two more columns. Any other text there is a bad latitude."""
    lines = text.split("\n")
    start = next(n for n, line in enumerate(lines) if "latlng" in line)
    names = [name.strip() for name in split_cells(lines[start], ",")]
    if "latlng" not in names or "latitude" in map(meaning_of, names):
        return text
    place = names.index("latlng")
    lines[start] = f"{lines[start].rstrip()},latitude,longitude"
    for index, line in enumerate(lines[start + 1 :], start + 1):
        cells = split_cells(line, ",")
        if len(cells) == len(names) and comment_in(line) is None:
            cell = cells[place].strip().replace('"', "")
            pair = _PAIR.fullmatch(cell)
            added = f"{pair[1]},{pair[2]}" if pair else f'"{cell.strip("[]")}",'
            lines[index] = f"{line.rstrip()},{added}"
    return "\n".join(lines)
