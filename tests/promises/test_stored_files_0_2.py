"""Files as users stored them with release 0.2. They are never edited, and must open whole."""

import json
from pathlib import Path

import numpy as np
import pytest

import cinema
from tests.support import read

SECOND = Path(__file__).parent / "0.2"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_a_tape_with_its_vehicle_and_its_place():
    tape = read(SECOND / "ride.csv")
    assert tape.bicycle.wheelbase == 1.5
    assert tape["front_suspension"] == pytest.approx([0, 0.02, 0.04, 0.02])
    assert np.degrees(tape.first_fix) == pytest.approx([52, 4])


def test_maneuvers(cli):
    def channels(name):
        told = json.loads(cli("info", SECOND / name, "--json").out)
        return {t["name"]: (t["vehicle"], t["channels"]) for t in told.get("riders", [told])}

    street = channels("street.toml")
    assert [vehicle for vehicle, _ in street.values()] == ["bicycle", "van", None]
    assert street["pusher"][1]["x"]["max"] == pytest.approx(3, abs=0.01)
    assert street["van"][1]["y"]["min"] == pytest.approx(-11, abs=0.05)
    ((vehicle, simulated),) = channels("simulated.toml").values()
    assert (vehicle, simulated["x"]["max"]) == ("scooter", pytest.approx(10, abs=0.5))
    ((_, steered),) = channels("steered.toml").values()
    assert -2.01 < steered["yaw"]["min"] < -1.5


def test_a_script_with_its_map_picture_vehicle_and_video():
    film = cinema.read_film(SECOND / "script.toml")
    assert len(film.track()["film_time"]) == 10 * (2 + 1)
    red, green, blue = np.moveaxis(np.asarray(film.still(1)).astype(int), -1, 0)
    assert np.sum((green > 110) & (red < 30) & (blue < 30)) > 20
    assert np.sum((red - blue > 30) & (red - green < 40) & (green < 140)) > 200
    assert np.asarray(film.still(2.5))[90, 240] == pytest.approx([0, 0, 255], abs=6)
