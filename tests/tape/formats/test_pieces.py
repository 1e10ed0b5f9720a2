"""A long file that is read piece by piece gives what it would give if it were read whole."""

import gzip
from pathlib import Path

import numpy as np
import pytest

from cinema.errors import InputError
from cinema.files.parcels import Parcel, reading_through
from cinema.tape import table
from cinema.tape.formats import detect, packing
from cinema.tape.formats.detect import read_table
from cinema.tape.formats.text import choice, delimited, markup, pieces
from cinema.tape.formats.traffic import sumo

ROWS = [(n // 3 / 10, f"1695567669642607.{n % 3}", n * 0.37 % 50) for n in range(600)]
TABLE = "time,id,x,y,note\n" + "".join(f"{t},{who},{x},1,ok\n" for t, who, x in ROWS)
STEPS = "".join(
    f'<timestep time="{t}">\n<vehicle id="{who}" x="{x + 200}" y="1" type="\u00e4"/>\n</timestep>\n'
    for t, who, x in ROWS
)
XML = f'<?xml version="1.0" encoding="UTF-8"?>\n<fcd-export>\n{STEPS}</fcd-export>\n'
SOUND = {
    "table": TABLE.encode(),
    "from Windows": b"\xef\xbb\xbf" + TABLE.replace("\n", "\r\n").encode(),
    "cells of two lines": TABLE.replace("ok", '"o\nk"').encode(),
    "a bad line": TABLE.replace("\n15.0,", "\n15.0\n15.0,", 1).encode(),
    "a cut line": TABLE[:-12].encode(),
    "blank lines at the end": (TABLE + "\n" * 3000).encode(),
    "packed": gzip.compress(TABLE.encode()),
    "packed and cut": gzip.compress(TABLE.encode())[:-400],
    "XML": XML.encode(),
    "cut XML": XML[:-300].encode(),
    "packed and cut XML": gzip.compress(XML.encode())[:-400],
}
ONLY_WHOLE = {
    "UTF-16": TABLE.encode("utf-16"),
    "damaged XML": XML.replace('time="15.0">', 'time="15.0><', 1).encode(),
}


@pytest.fixture
def in_pieces(monkeypatch):
    def shrink():
        monkeypatch.setattr(pieces, "_LONG", 100)
        monkeypatch.setattr(pieces, "_PIECE", 1500)
        monkeypatch.setattr("cinema.tape.formats.gzipped._CHUNK", 700)
        monkeypatch.setattr(delimited, "_BLOCK_LINES", 40)
        monkeypatch.setattr(sumo, "_BLOCK_ROWS", 40)

    return shrink


def content(found):
    cells = {
        c.name: np.nan_to_num(c.values, nan=-1).tolist() if c.name != "id" else c.labels.tolist()
        for c in found.columns
    }
    return cells, [str(finding) for finding in found.findings], found.row_name(found.rows - 1)


@pytest.mark.parametrize("name", SOUND | ONLY_WHOLE)
def test_pieces_make_the_whole(tmp_path, in_pieces, monkeypatch, name):
    (path := tmp_path / "long").write_bytes((SOUND | ONLY_WHOLE)[name])
    whole = content(read_table(path))
    assert set(whole[0]["id"]) == {who for _, who, _ in ROWS}
    in_pieces()
    if name in SOUND:
        monkeypatch.delattr(detect, "read_bytes")
    assert content(read_table(path)) == whole


def test_a_batch_can_read_a_long_file_from_its_parcel(tmp_path, in_pieces):
    in_pieces()
    (path := tmp_path / "long.csv").write_text(TABLE)
    with reading_through(Parcel(tmp_path, tmp_path, Path())):
        first = content(read_table(path))
        path.unlink()
        assert content(read_table(path)) == first


@pytest.mark.parametrize("name", ["table", "packed", "XML"])
def test_too_many_rows_are_refused_unparsed(tmp_path, in_pieces, monkeypatch, name):
    in_pieces()
    (path := tmp_path / "long").write_bytes(SOUND[name])
    monkeypatch.setattr(table, "MOST_ROWS", 500)
    monkeypatch.delattr(choice, "read_delimited")
    monkeypatch.delattr(markup, "read_fcd")
    with pytest.raises(InputError, match="more than 500 rows"):
        read_table(path)


def test_too_many_bytes_are_refused_unparsed(tmp_path, in_pieces, monkeypatch):
    in_pieces()
    (path := tmp_path / "long").write_bytes(SOUND["packed"])
    monkeypatch.setattr(packing, "LARGEST_FILE", len(TABLE) - 1)
    monkeypatch.delattr(choice, "read_delimited")
    with pytest.raises(InputError, match="holds more than"):
        read_table(path)


def test_a_long_file_may_not_declare_entities(tmp_path, in_pieces):
    in_pieces()
    declared = XML.replace("<fcd-export>", '<!DOCTYPE a [<!ENTITY b "c">]>\n<fcd-export>')
    (path := tmp_path / "long").write_bytes(declared.encode())
    with pytest.raises(InputError, match="DTD"):
        read_table(path)
