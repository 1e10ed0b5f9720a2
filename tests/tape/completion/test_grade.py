import numpy as np
import pytest

from tests.support import CASES, read
from tests.tape.completion.rides import completed, drift, peak_degrees, rms_degrees, summed

TIME = np.arange(900.0)
HILLS = -20 * np.sin(TIME / 50)
GRADE = np.arctan(20 / 300 * np.cos(TIME / 50))


def test_an_altitude_that_drifts_at_a_stop_leaves_the_road_level():
    tape = read(CASES / "altitude-drift-at-stop.csv")
    assert peak_degrees(tape["pitch"]) < 3
    assert np.ptp(tape["z"][16:39]) < 0.01


@pytest.mark.parametrize("way", [{"x": 6 * TIME, "y": 0}, {"speed": 6}], ids=["path", "indoors"])
@pytest.mark.parametrize(
    ("z", "degrees"),
    [
        (HILLS, 0.1),
        (HILLS + drift(TIME, 3, 0.01), 1),
        (HILLS + drift(TIME, 3, 30), 1.8),
        (np.round(HILLS), 0.3),
        (5 * np.round(HILLS / 5), 0.3),
        (HILLS + 4 * (TIME > 300), 0.3),
        (HILLS + 50 * np.isin(TIME, [100, 400, 401]), 0.3),
        (np.where(np.abs(TIME - 310) < 20, HILLS[290], HILLS), 0.3),
    ],
    ids=["clean", "noise", "drift", "meters", "five meters", "step", "spikes", "tunnel"],
)
def test_hills_keep_their_grade_and_height(z, degrees, way):
    found = completed(TIME, z=z, has_altitude=True, **way)
    assert rms_degrees(found["pitch"] - GRADE) < degrees
    assert peak_degrees(found["pitch"] - GRADE) < 4 * degrees
    assert np.ptp(found["z"]) == pytest.approx(40, abs=5)


@pytest.mark.parametrize("has_altitude", [False, True])
@pytest.mark.parametrize("rate", [1, 50])
def test_height_that_is_gained_while_standing_is_no_hill(rate, has_altitude):
    time = np.arange(0, 90, 1 / rate)
    speed = np.interp(time, [25, 30, 60, 65], [5, 0, 0, 5])
    z = np.interp(time, [31, 59], [0, 6])
    found = completed(time, x=summed(time, speed), y=0, z=z, has_altitude=has_altitude)
    assert peak_degrees(found["pitch"]) < 1


def test_a_cliff_is_ridden_at_a_possible_grade():
    found = completed(TIME, speed=3, z=-45 * np.tanh((TIME - 400) / 15), has_altitude=True)
    assert peak_degrees(found["pitch"]) < 17.5
    assert np.ptp(found["z"]) == pytest.approx(90, abs=5)
