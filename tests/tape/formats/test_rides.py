"""What ride computers and track loggers write."""

import re

import numpy as np
import pytest
from garmin_fit_sdk import Encoder, Profile

from cinema import InputError
from cinema.tape.formats.detect import read_table
from cinema.tape.formats.findings import Damage
from tests.support import CASES, read
from tests.tape.formats.test_formats import FIXES, fit, gpx, tcx, vbo


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "ride").write_bytes(content)
        return tmp_path / "ride"

    return save


def columns(path):
    return {column.name: column.values for column in read_table(path).columns}


def kinds(path):
    return [finding.kind for finding in read_table(path).findings]


def indoor(fixes, **fields):
    encoder = Encoder()
    for n, (moment, *_) in enumerate(fixes):
        record = {"timestamp": moment, **{name: of(n) for name, of in fields.items()}}
        encoder.write_mesg({"mesg_num": Profile["mesg_num"]["RECORD"], **record})
    return bytes(encoder.close())


def test_a_fit_file_that_is_cut_short():
    assert read(CASES / "cut-short.fit")["speed"] == pytest.approx(5)
    assert kinds(CASES / "cut-short.fit") == [Damage.CUT_SHORT]


def test_a_fit_file_whose_size_was_never_written(saved):
    whole = fit()
    assert len(read(saved(whole[:4] + bytes(4) + whole[8:-2])).time) == 30


def test_a_wrong_checksum_is_a_doubt(saved):
    table = read_table(saved(fit()[:-2] + b"\1\2"))
    assert table.rows == 30
    assert [(f.kind, f.is_doubt) for f in table.findings] == [(Damage.BAD_CHECKSUM, True)]


def test_the_native_cadence_beats_a_developers():
    assert columns(CASES / "developer-cadence.fit")["cadence"] == pytest.approx(80)


def test_an_indoor_ride_has_no_position():
    found = columns(CASES / "indoor.fit")
    assert "latitude" not in found
    assert found["speed"] == pytest.approx(8)


def test_distance_gives_the_speed_through_chained_files(saved):
    parts = (indoor(part, distance=lambda n: 7.0 * n) for part in (FIXES[:15], FIXES[15:]))
    speed = columns(saved(b"".join(parts)))["speed"]
    assert (len(speed), np.median(speed)) == pytest.approx((30, 7))


def test_extensions():
    found = columns(CASES / "power-extension.gpx")
    assert (set(found["power"]), set(found["heart_rate"])) == ({200}, {140})


def test_a_track_beats_a_route():
    assert read(CASES / "route-and-track.gpx").end == 19


def test_a_route_has_no_time():
    assert list(columns(CASES / "route.gpx")) == ["latitude", "longitude", "altitude"]


def test_tracks_at_one_time_are_riders():
    assert read(CASES / "two-tracks.gpx", id="Ann").start == 0
    with pytest.raises(InputError, match="2 riders"):
        read(CASES / "two-tracks.gpx")


@pytest.mark.parametrize(
    ("write", "root", "track", "point"),
    [(gpx, b"gpx", b"trk", b"trkpt"), (tcx, b"TrainingCenterDatabase", b"Activity", b"Trackpoint")],
)
def test_tracks_in_turn_are_one_ride_and_others_are_two(saved, write, root, track, point):
    points = re.findall(b"<%s.*?</%s>" % (point, point), write())

    def file(*parts):
        tracks = b"".join(b"<%s>%s</%s>" % (track, b"".join(part), track) for part in parts)
        return saved(b"<%s>%s</%s>" % (root, tracks, root))

    assert read(file(points[15:], points[:16])).time.tolist() == list(range(30))
    assert read(file(points[:20], points[10:]), id="track 2").start == 10


@pytest.mark.parametrize("write", [gpx, tcx])
def test_xml_that_is_cut_short_or_garbled(saved, write):
    whole = write()
    assert read(path := saved(whole[:-70])).end == 28
    assert kinds(path) == [Damage.CUT_SHORT]
    path = saved(whole.replace(b"23:59:55", b"23:<&\0:55"))
    assert read(path).time.tolist() == [t for t in range(30) if t != 5]
    assert kinds(path) == [Damage.BAD_RECORDS]
    with pytest.raises(InputError, match="not whole XML"):
        read(saved(whole.replace(b"23:59:5", b"23:<&")))


@pytest.mark.parametrize(
    "content",
    [gpx().replace(b"<time>", b"<fix>none</fix><time>", 1), vbo().replace(b"008 ", b"128 ", 1)],
    ids=["gpx", "vbo"],
)
def test_a_record_with_no_fix_is_at_zero(saved, content):
    found = columns(saved(content))
    for name in found.keys() & {"lat", "long", "latitude", "longitude"}:
        assert np.flatnonzero(found[name] == 0).tolist() == [0]


def test_vbo_angles_are_degrees():
    roll = read(CASES / "imu-degrees.vbo")["roll"]
    assert np.degrees(np.abs(roll).max()) == pytest.approx(0.9, abs=0.02)


def test_vbo_channels_beat_their_raw_twins():
    tape = read(CASES / "raw-channels.vbo")
    assert tape["y"][-1] == pytest.approx(5 * tape.end, rel=0.01)


def test_vbo_units_belong_to_the_last_channels(saved):
    text = (
        vbo()
        .replace(b"018.000", b"018.000 0.1 12")
        .replace(b"long velocity", b"long velocity Lean U")
    )
    text = text.replace(b"[column", b"[channel units]\r\nrad\r\nV\r\n\r\n[column")
    assert [column.unit for column in read_table(saved(text)).columns[-3:]] == ["kmh", "rad", "V"]
