"""Telling the formats that are text from one another."""

import re
from dataclasses import replace
from itertools import chain
from pathlib import Path

from cinema.files.text import decode, encoding_of
from cinema.tape.formats.signatures import refuse_known_format
from cinema.tape.formats.text.delimited import read_delimited
from cinema.tape.formats.text.logs import as_one_table, read_serial_log
from cinema.tape.formats.text.pieces import long_text
from cinema.tape.table import Table, check_extent

_SNIFFED = 4000
# A binary format shows a control byte within this many bytes.
_PLAIN_START = 200
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x1f]")
_JSON = re.compile(r'\{\s*["}]|\[\s*[\[{\]\d-]')
_BRACKETED_TIME = re.compile(r"\[\s*[\d:. -]+\]|\[[\w ./+-]+:[\w :.,+-]+\]")


def read_text_table(data: bytes, source: str, folder: Path) -> Table:
    from cinema.tape.formats.rides import vbo
    from cinema.tape.formats.text import markup, records

    text = decode(_without_holes(data), source)
    if _is_xml(text):
        return markup.read_xml(text, source, folder)
    if _is_json(text):
        return records.read_json(text, source)
    if _is_vbo(text):
        return vbo.read_vbo(text, source)
    return read_serial_log(text, source, folder) or read_delimited(
        as_one_table(text), source, folder
    )


def read_long_table(path: Path) -> Table | None:
    """A long table or XML file, piece by piece. None if the file is to be read whole."""
    if not (text := long_text(path)):
        return None
    from cinema.tape.formats.text import markup

    source, folder, pieces = str(path), path.parent, text.pieces()
    top, table = next(pieces), None
    if _is_xml(top):
        check_extent(source, rows=text.ids)
        table = markup.read_sound_xml(chain([top], pieces), source, folder)
    elif not (_is_json(top) or _is_vbo(top) or read_serial_log(top, source, folder)):
        refuse_known_format(top[:_SNIFFED].encode(), source)
        check_extent(source, rows=text.lines)
        table = read_delimited(top, source, folder, pieces) if as_one_table(top) == top else None
    return table and replace(table, findings=text.findings + table.findings)


def _is_xml(text: str) -> bool:
    return bool(re.match(r"<[?!\w]", text[:_SNIFFED].lstrip()))


def _is_json(text: str) -> bool:
    start = text[:_SNIFFED].lstrip()
    return bool(_JSON.match(start) and not _BRACKETED_TIME.match(start))


def _is_vbo(text: str) -> bool:
    return bool(re.search(r"^\[column names\]", text[:50_000], re.MULTILINE | re.IGNORECASE))


def _without_holes(data: bytes) -> bytes:
    """Zero bytes in a log that starts as plain text are a garbled spot, and spoil only a line."""
    first = data.find(b"\0")
    if first < _PLAIN_START or _CONTROL.search(data, 0, _PLAIN_START):
        return data
    if not encoding_of(data).startswith("utf-8"):
        return data
    return re.sub(rb"\0+", b"?", data.rstrip(b"\0"))
