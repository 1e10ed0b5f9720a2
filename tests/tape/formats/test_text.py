"""Cells, headings, dates and damage in text, workbooks and JSON."""

import gzip
import json
from datetime import UTC, datetime, timedelta

import numpy as np
import openpyxl
import pandas
import pytest

from cinema import InputError
from cinema.tape.formats.detect import read_table
from cinema.tape.formats.findings import Assumption, Damage
from tests.support import CASES, read

TIME = np.arange(60) / 20
ROLL = np.round(0.1 * np.sin(3 * TIME), 6)
FRAME = pandas.DataFrame({"time": TIME, "roll": ROLL, "speed": 4.6})
LINES = FRAME.to_csv(index=False).splitlines()


@pytest.fixture
def saved(tmp_path):
    def save(content):
        if isinstance(content, list):
            content = "\n".join(content) + "\n"
        (tmp_path / "t").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "t"

    return save


def kinds(path):
    return [(finding.kind, finding.place) for finding in read_table(path).findings]


def test_a_space_in_a_cell_shifts_no_column():
    tape = read(CASES / "trial-label.xlsx")
    assert np.degrees([min(tape["roll"]), max(tape["roll"])]) == pytest.approx(
        [-0.9, 5.7], abs=0.05
    )
    assert tape["steer"] == pytest.approx(tape["roll"] / 2, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "settings", "rows", "seconds"),
    [
        ("rider-1-rider-2.xlsx", {"id": "Rider 2"}, 12, 1.1),
        ("note-with-hash.xlsx", {}, 12, 1.1),
        ("midnight.xlsx", {}, 40, 1.95),
        ("note-two-lines.csv", {}, 4, 0.3),
        ("bracketed-time.csv", {}, 50, 4.9),
        ("pandas-orient-index.json", {}, 40, 1.95),
        ("pandas-time-index.json", {}, 40, 1.95),
        ("pandas-timedelta.json", {}, 40, 1.95),
    ],
)
def test_cases_keep_every_row(name, settings, rows, seconds):
    tape = read(CASES / name, **settings)
    assert (len(tape.time), tape.end - tape.start) == pytest.approx((rows, seconds))


def test_a_row_of_mostly_foreign_units_counts():
    assert read(CASES / "engine-units-row.csv")["speed"] == pytest.approx(101 / 3.6)


@pytest.mark.parametrize("units", ["s,deg,V,V,V", "# s,deg,m,m,m", "[s],[deg],[1],[V],[bar]"])
def test_units_are_not_taken_for_names(saved, units):
    tape = read(saved(["time,roll,a,b,c", units, *(f"{t},1,0,0,0" for t in TIME)]))
    assert tape["roll"] == pytest.approx(np.radians(1))


@pytest.mark.parametrize("has_time", [True, False])
def test_motec(saved, has_time):
    preamble = [
        '"Format","MoTeC CSV File",,,"Workbook",""',
        '"Vehicle","600",,,"Vehicle Desc",""',
        '"Log Time","12:34:56",,,"Start Time","0.000","s"',
        '"Sample Rate","20.000","Hz",,"End Time","2.950","s"',
        '"Beacon Markers","1.2 2.4"',
        "",
    ]
    rows = [("Time", "Ground Speed", "Lean Angle"), ("s", "km/h", "deg"), ()]
    rows += [(t, 36, roll) for t, roll in zip(TIME, np.degrees(ROLL), strict=True)]
    tape = read(saved(preamble + [",".join(f'"{c}"' for c in r[not has_time :]) for r in rows]))
    assert np.allclose([tape.time, tape["roll"], tape["speed"]], [TIME, ROLL, np.full(60, 10)])


@pytest.mark.parametrize("start", ["2024-01-02", "2024-02-01", "2023-12-31", "2024-05-12"])
@pytest.mark.parametrize(
    "spelling",
    [
        "[%Y-%m-%d %H:%M:%S.%f]",
        "'%Y-%m-%dT%H:%M:%S.%fZ'",
        "%d/%m/%Y %H:%M:%S.%f",
        "%m/%d/%Y %I:%M:%S.%f %p",
        "%d.%m.%y %H:%M:%S.%f",
        "%d-%b-%Y %H:%M:%S.%f",
        '"%B %d, %Y %H:%M:%S.%f"',
        "%a %b %d %H:%M:%S.%f %Y",
        "%Y%m%dT%H%M%S.%f",
        "%Y-%m-%d %H:%M:%S.%f UTC",
        "%I:%M:%S.%f %p",
    ],
)
def test_dates_across_midnight(saved, spelling, start):
    first = datetime.fromisoformat(f"{start}T23:59:59").replace(tzinfo=UTC)
    rows = [f"{first + timedelta(seconds=t):{spelling}},0.1" for t in TIME]
    assert read(saved(["time,roll", *rows])).time == pytest.approx(TIME, abs=1e-6)


def test_quoted_cells_over_many_lines_keep_the_line_numbers(saved):
    notes = ["a\n\n1,2,3\nb", 'say "go"\nnow', "lap # 2", '26" wheel', *[""] * 56]
    frame = FRAME.assign(note=notes, more=notes)[["time", "note", "more", "roll"]]
    path = saved(frame.to_csv(index=False))
    assert read(path)["roll"] == pytest.approx(ROLL)
    assert read_table(path).row_name(59) == "line 69"


def test_a_workbook_with_settings_units_and_typed_cells(tmp_path):
    book = openpyxl.Workbook()
    rows = [["# bicycle: benchmark"], ["Run", 7], [], ["time", "roll", "U"], ["s", "deg", "V"]]
    rows += [[timedelta(seconds=t), "#DIV/0!" if t == 1 else "2,5", True] for t in TIME]
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    tape = read(tmp_path / "t.xlsx")
    assert np.allclose([tape.time, np.degrees(tape["roll"])], [TIME, np.full(60, 2.5)])
    assert tape.bicycle.name == "benchmark"
    assert kinds(tmp_path / "t.xlsx") == [(Damage.STRAY_TEXT, 'row 26, column "roll"')]


CLOCKS = {
    "seconds": TIME,
    "durations": pandas.to_timedelta(50 * np.arange(60), "ms"),
    "dates": pandas.date_range("2024-05-01 23:59:59", periods=60, freq="50ms"),
}


@pytest.mark.filterwarnings("ignore:.*epoch")
@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize("place", ["column", "index", "named index"])
@pytest.mark.parametrize("dates", ["iso", "epoch"])
@pytest.mark.parametrize("orient", ["columns", "index", "split", "table"])
def test_every_clock_that_pandas_writes(saved, orient, dates, place, clock):
    frame = FRAME.assign(time=CLOCKS[clock])
    if place != "column":
        frame = frame.set_index("time").rename_axis("time" if place == "named index" else None)
    tape = read(
        saved(frame.to_json(orient=orient, date_format=dates if orient != "table" else None))
    )
    assert np.allclose([tape.time, tape["roll"]], [TIME, ROLL], atol=1e-6)


def test_an_index_that_numbers_the_rows_is_no_time(saved):
    with pytest.raises(InputError, match="no time column"):
        read(saved(FRAME[["roll"]][::2].to_json()))


def test_the_advice_for_an_index_in_seconds_cures(saved, cli):
    path = saved(FRAME[["roll"]].set_axis(5 * np.arange(60)).to_json())
    (finding,) = read_table(path).findings
    assert finding.kind is Assumption.INDEX_IS_TIME
    assert json.loads(cli("info", path, "--json", *finding.cure.flags).out)["duration"] == 295


@pytest.mark.parametrize(
    "line", ["1.0,0.3", "1.0,0.11.05,0.2,4.6", "Watchdog reset", "\0" * 512 + "4.6", '1.0,"0.']
)
def test_a_bad_line_costs_one_row(saved, line):
    path = saved([*LINES[:21], line, *LINES[22:]])
    assert read(path)["roll"] == pytest.approx(np.delete(ROLL, 20))
    assert kinds(path) == [(Damage.BAD_RECORDS, "line 22")]


def test_a_bad_line_keeps_its_place_where_the_rows_tell_the_time(saved):
    lines = [line.partition(",")[2] for line in LINES]
    assert read(saved([*lines[:21], "0.1", *lines[22:]]), rate=20).time == pytest.approx(TIME)


@pytest.mark.parametrize("text", ["ovf", "0:25", "1.2.3"])
def test_a_stray_text_costs_one_cell(saved, text):
    path = saved([*LINES[:21], f"1.0,{text},4.6", *LINES[22:]])
    assert read(path)["roll"] == pytest.approx(ROLL, abs=0.002)
    assert kinds(path) == [(Damage.STRAY_TEXT, 'line 22, column "roll"')]


@pytest.mark.parametrize("line", ["1.0,0.3", "1.0,ovf,4.6"])
def test_much_damage_is_refused(saved, line):
    with pytest.raises(InputError, match="line 22"):
        read(saved([*LINES[:21], *[line] * 8, *LINES[22:]]))


def test_a_bad_line_of_json_costs_one_row(saved):
    lines = FRAME.to_json(orient="records", lines=True).splitlines()
    path = saved([lines[0][:9], *lines[1:20], lines[20][5:], *lines[21:]])
    assert read(path)["roll"] == pytest.approx(np.delete(ROLL, [0, 20]))
    assert kinds(path) == [(Damage.BAD_RECORDS, "line 1")]


@pytest.mark.parametrize(
    "whole",
    [
        gzip.compress(FRAME[["time", "speed", "roll"]].to_csv(index=False).encode()),
        FRAME.to_json(orient="records", lines=True).encode(),
        FRAME.to_json(orient="records", indent=1).encode(),
    ],
    ids=["gzip", "lines", "records"],
)
def test_a_file_that_is_cut_short_gives_its_whole_rows(saved, whole):
    for lost in range(13, 19):
        roll = read(path := saved(whole[:-lost]))["roll"]
        assert len(roll) > 50
        assert roll == pytest.approx(ROLL[: len(roll)], abs=1e-12)
        assert kinds(path) == [(Damage.CUT_SHORT, "")]


def test_full_width_digits(saved):
    assert read(saved(["time,roll", "0,\uff0d\uff10\uff0e\uff12", "1,0"]))["roll"][0] == -0.2
