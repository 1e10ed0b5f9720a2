"""Files as users stored them with each release. They are never edited, and must open whole."""

import json
from pathlib import Path

import numpy as np
import pytest

import cinema
from tests.support import read

FIRST = Path(__file__).parent / "0.1"


def test_a_tape_with_its_header_and_its_bicycle():
    tape = read(FIRST / "tape.csv")
    assert (tape.bicycle.wheelbase, tape.bicycle.gear_ratio) == (1.1, 2.5)
    assert np.degrees(tape["steer"]) == pytest.approx([0, -1, -2, -1, 0])
    assert list(tape["torque"]) == [0, 1, 2, 1, 0]


def test_a_pedestrians_tape():
    tape = read(FIRST / "walk.csv")
    assert (tape.figure, tape.height, list(tape["posture"])) == ("pedestrian", 1.6, [0, 0, 1, 1])


def test_maneuvers(cli):
    def ends(name):
        told = json.loads(cli("info", FIRST / name, "--json").out)
        return {t["name"]: t["channels"]["x"]["max"] for t in told.get("riders", [told])}

    assert ends("simulated.toml") == pytest.approx({"simulated": 10}, abs=0.3)
    assert ends("street.toml") == pytest.approx({"her": 16, "pedestrian-1": 23}, abs=1e-6)
    assert list(ends("group.toml")) == ["group-1", "group-2", "group-3"]


def test_a_script_with_its_cameras_style_and_drawing():
    film = cinema.read_film(FIRST / "script.toml")
    track = film.track()
    assert len(track["film_time"]) == 10 * (2 + 2 + 1)
    assert track["tape_time"][[10, 30, 45]] == pytest.approx([1, 1, 1.5])
    assert (track["camera.x"][0], track["camera.focal_length"][0]) == (6, 9)
    picture = np.asarray(film.still(0)).astype(int)
    assert list(picture[0, -1]) == [255, 250, 240]
    assert np.all(picture == [0, 160, 0], axis=-1).sum() > 20
