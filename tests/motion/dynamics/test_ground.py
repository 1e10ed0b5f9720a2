import numpy as np
import pytest

from cinema.errors import InputError
from cinema.motion.sources import load_tapes
from cinema.tape.settings import TapeSettings
from tests.motion.laws.ground import ENERGY_SLACK, greatest_rise, law_energy_never_rises
from tests.support import ROOT, simulate

HANDS_OFF = {"control": "none"}


def case(name):
    return load_tapes(ROOT / "tests/motion/cases" / f"{name}.toml", TapeSettings())[0]


@pytest.mark.parametrize("seed", range(20))
def test_no_ground_adds_energy(seed):
    assert law_energy_never_rises(seed)


def test_a_small_bump_is_ridden_over_and_the_bouncing_stops():
    tape = case("small-bump")
    assert (tape.end, tape.notices) == (5, ())
    assert np.degrees(np.abs(tape["pitch"]).max()) < 10
    after = tape["x"] > 7.5
    assert min(tape["rear_fz"][after].min(), tape["front_fz"][after].min()) > 100


def test_coasting_over_a_hump_gains_nothing():
    assert greatest_rise(case("coast-over-bump")["energy"]) < ENERGY_SLACK


@pytest.mark.parametrize("angle", [90, 60])
def test_a_wheel_meets_a_curb_a_half_chord_before_it_and_ends_on_top(angle):
    curb = {"at": 4, "height": 0.05, "angle": angle}
    tape = simulate(duration=3, rider={"speed": 3}, curb=[curb])
    radius, wheelbase = tape.bicycle.front_radius, tape.bicycle.wheelbase
    struck = np.argmax(tape["front_fz"] > 2 * tape["front_fz"][0])
    half_chord = np.sqrt(radius**2 - (radius - 0.05) ** 2)
    assert tape["x"][struck] + wheelbase == pytest.approx(4 - half_chord, abs=0.04)
    assert tape["z"][-1] - tape["z"][0] == pytest.approx(-0.05, abs=0.002)


def test_a_mirrored_curb_gives_the_mirrored_ride():
    left, right = (
        simulate(duration=2, rider={"speed": 4}, curb=[{"at": 3, "height": 0.04, "angle": angle}])
        for angle in (50, -50)
    )
    assert np.abs(left["roll"]).max() > 0.005
    np.testing.assert_allclose(left["roll"], -right["roll"], atol=1e-4)


def test_a_wheel_rests_on_both_sides_of_a_narrow_dip():
    dip = {"at": 0, "height": -0.2, "length": 0.4}
    tape = simulate(duration=0.5, initial={"speed": 0}, rider=HANDS_OFF, bump=[dip])
    x = np.linspace(0, 0.2, 2001)
    ground, radius = -0.1 * (1 + np.cos(2 * np.pi * x / 0.4)), tape.bicycle.rear_radius
    sunk = radius - (ground + np.sqrt(radius**2 - x**2)).max()
    assert tape["z"][-1] == pytest.approx(sunk, abs=0.008)
    assert abs(tape["x"][-1]) < 0.01


@pytest.mark.parametrize("path", [[{"straight": 20, "rise": -2}], [[0, 0, 2], [20, 0, 0]]])
def test_a_ride_starts_on_its_slope_and_follows_it(path):
    tape = simulate(rider={"speed": 5, "path": path})
    np.testing.assert_allclose(tape["z"] - tape["z"][0], 0.1 * tape["x"], atol=0.005)
    np.testing.assert_allclose(tape["pitch"], -np.arctan(0.1), atol=0.01)


@pytest.mark.parametrize(
    ("maneuver", "words"),
    [
        ({"curb": [{"at": 3, "height": 0.1, "angle": 0}]}, "must cross"),
        ({"curb": [{"at": 3, "height": 0.1}], "tires": "rigid"}, "level ground"),
        ({"rider": {"speed": 4, "path": [{"straight": 2, "rise": 5}]}}, "grade"),
        ({"rider": {"speed": 4, "path": [[0, 0], [9, 0, 1]]}}, "only some"),
    ],
)
def test_impossible_ground_is_refused(maneuver, words):
    with pytest.raises((InputError, ValueError), match=words):
        simulate(**{"duration": 1, "rider": {"speed": 4}} | maneuver)
