"""Telling the formats that are text from one another."""

import re
from pathlib import Path

from cinema.files.text import decode, encoding_of
from cinema.tape.formats.text.delimited import read_delimited
from cinema.tape.formats.text.logs import as_one_table, read_serial_log
from cinema.tape.table import Table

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
    start = text[:_SNIFFED].lstrip()
    if re.match(r"<[?!\w]", start):
        return markup.read_xml(text, source, folder)
    if _JSON.match(start) and not _BRACKETED_TIME.match(start):
        return records.read_json(text, source)
    if re.search(r"^\[column names\]", text[:50_000], re.MULTILINE | re.IGNORECASE):
        return vbo.read_vbo(text, source)
    return read_serial_log(text, source, folder) or read_delimited(
        as_one_table(text), source, folder
    )


def _without_holes(data: bytes) -> bytes:
    """Zero bytes in a log that starts as plain text are a garbled spot, and spoil only a line."""
    first = data.find(b"\0")
    if first < _PLAIN_START or _CONTROL.search(data, 0, _PLAIN_START):
        return data
    if not encoding_of(data).startswith("utf-8"):
        return data
    return re.sub(rb"\0+", b"?", data.rstrip(b"\0"))
