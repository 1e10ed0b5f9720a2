"""A long table's road users cost nothing until they are filmed, and look the same in any part."""

import weakref

import numpy as np
import pytest

import cinema
from cinema.film.cast import company
from cinema.film.reel import Reel
from cinema.film.shelf import Shelf
from cinema.picture.raster import draw_frame
from cinema.tape import read, sketches
from tests.support import film_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

COUNT, APART, STAY = 60, 4, 7
CAMERA = {"at": [10, -14], "height": 5, "aim": [10, 0, 0], "focal_length": 8}


def write_street(path, apart=APART, climb=0.0, count=COUNT):
    """Cyclists and cars in turn. Number n is there from n * `apart` for STAY seconds."""
    lines = ["time,id,type,x,y" + (",z" if climb else "")]
    for n in range(count):
        for seconds in np.arange(0, STAY + 0.1, 0.5):
            height = f",{-climb * 3 * seconds}" if climb else ""
            kind = ("bicycle", "car")[n % 2]
            lines.append(f"{n * apart + seconds},u{n},{kind},{3 * seconds},{n % 3 * 3}{height}")
    path.write_text("\n".join(lines))
    return path


@pytest.fixture(scope="module")
def street(tmp_path_factory):
    return write_street(tmp_path_factory.mktemp("street") / "street.csv")


@pytest.fixture
def finished(monkeypatch):
    """The numbers of those whose tapes have been completed."""
    numbers, assembled = set(), read.assembled

    def noting(share, *others):
        numbers.add(round(share.recording.time[0] / APART))
        return assembled(share, *others)

    monkeypatch.setattr(read, "assembled", noting)
    return numbers


def test_a_part_and_any_block_show_what_the_whole_does_with_everybody_made_at_once(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(sketches, "_FEW", 3)
    street = write_street(tmp_path / "short.csv", count=7)
    film, shelf = film_of(street, size="160x90", camera=CAMERA, overlay=["label"]), Shelf()
    film = film.changed(rider={"tape": street, "tracks": False})
    part = Reel(film.changed(shot=[{"start": 16, "end": 26}]), shelf=shelf)
    block = Reel(film, shelf=shelf).frames_at(np.array([3.0, 19.0, 22.5]))[1:]
    monkeypatch.setattr(sketches, "_FEW", COUNT)
    whole = Reel(film)
    assert len(whole.stage.actors.regulars) == 7
    assert not part.stage.actors.regulars
    expected = [draw_frame(whole.frames_at(np.array([time]))[0]) for time in (19.0, 22.5)]
    assert (expected[0] != expected[1]).any()
    for time, frame, picture in zip((3.0, 6.5), block, expected, strict=True):
        np.testing.assert_array_equal(draw_frame(part.frames_at(np.array([time]))[0]), picture)
        np.testing.assert_array_equal(draw_frame(frame), picture)


@pytest.mark.parametrize(
    ("arguments", "present"),
    [
        (["still", "--at", "101.5"], {24, 25}),
        (["track", "--start", "100.5", "--end", "109", "--fps", "1"], {24, 25, 26, 27}),
    ],
)
def test_only_those_who_appear_are_completed(cli, street, finished, arguments, present):
    assert cli(arguments[0], street, "--size", "64x36", *arguments[1:]).status == 0
    # The first of each sort stands for the others while the script is checked.
    assert finished == present | {0, 1}


def test_those_between_the_shots_are_not_completed(street, finished):
    shots = [{"start": 41, "end": 42}, {"start": 201, "hold": 1}]
    assert Reel(film_of(street, shot=shots, overlay=["clock"])).notices()
    assert finished == {0, 1, 9, 10, 49, 50}


def test_those_who_have_gone_are_forgotten(street, monkeypatch):
    monkeypatch.setattr(company, "_SPARE", 3)
    reel = Reel(film_of(street, {"person": "man"}, size="64x36", camera={"at": [0, 99], "pan": 90}))
    early = weakref.ref(reel.stage.actors["u5"].journey.tape)
    assert early() is not None
    for time in range(30, 60, 7):
        reel.still(time)
    assert early() is None


def test_passers_by_ride_on_a_hill_that_few_of_them_have_shaped(tmp_path, finished):
    stage = Reel(film_of(write_street(tmp_path / "hill.csv", climb=0.1), camera=CAMERA)).stage
    assert len(finished) < 6
    contacts = stage.actors["u41"].journey.contacts(41 * APART + np.arange(2.0, 6))[:, 0]
    assert contacts[:, 2] == pytest.approx(stage.grounds.terrain.z_at(contacts), abs=0.01)
    assert np.diff(contacts[:, 2]) == pytest.approx(-0.3, abs=0.03)


def test_a_wrong_script_is_refused_before_any_frame(street):
    with pytest.raises(cinema.InputError, match="no part"):
        Reel(film_of(street, {"drawings": {"sail": "cone"}}))


def test_busy_traffic_leaves_tracks_only_if_asked(street, tmp_path):
    def has_tracks(path, **keys):
        return bool(Reel(film_of(path, keys)).stage.actors["u0"].tracks)

    busy = write_street(tmp_path / "busy.csv", apart=0.5)
    assert has_tracks(street)
    assert not has_tracks(busy)
    assert has_tracks(busy, tracks=True)


def test_a_long_film_is_told_of_before_anybody_is_completed(cli, street, finished, monkeypatch):
    def stop(*_, **__):
        raise cinema.InputError("stopped")

    monkeypatch.setattr("cinema.cli.sources.Reel", stop)
    told = cli("render", street).err
    assert "4 min 3 s" in told
    assert all(cure in told for cure in ("--start", "--end", "cinema new"))
    assert not finished
    assert "will last" not in cli("render", street, "--end", "60").err


def test_a_new_script_is_the_same_from_sketches(cli, tmp_path, monkeypatch):
    street = write_street(tmp_path / "short.csv", apart=0.5, count=17)
    street.write_text(street.read_text() + "\n3,stray,pedestrian,9,1.6\n9,stray,pedestrian,9,1.7")
    cli("new", street, "-o", "whole.toml")
    monkeypatch.setattr(sketches, "_FEW", 3)
    monkeypatch.setattr("cinema.tape.encounters.passings._SEARCHED_AT_ONCE", 50)
    cli("new", street, "-o", "sketched.toml")
    assert "encounter" in (tmp_path / "whole.toml").read_text()
    assert (tmp_path / "sketched.toml").read_text() == (tmp_path / "whole.toml").read_text()


def test_info_counts_a_great_many(cli, street, finished, monkeypatch):
    monkeypatch.setattr("cinema.cli.summary.MOST_DESCRIBED", COUNT - 1)
    told = cli("info", street).out
    assert all(fact in told for fact in ("60 road users: 900 rows", "2 at once", "car: 30"))
    assert not finished


def test_too_many_at_once_are_refused(cli, tmp_path, finished, monkeypatch):
    monkeypatch.setattr(sketches, "MOST_AT_ONCE", 14)
    refusal = cli("info", write_street(tmp_path / "busy.csv", apart=0.5)).err
    assert "15 road users are there at once, and the limit is 14" in refusal
    assert not finished
