"""The rider at the edges: deep turns, odd vehicles, limits, starts and stops."""

import numpy as np
import pytest

from cinema.motion.sources import load_tapes
from cinema.tape.settings import TapeSettings
from tests.motion.laws import rider as laws
from tests.motion.laws.rider import bend
from tests.support import ROOT, simulate

CASES = ROOT / "tests/motion/cases"


def case(name):
    return load_tapes(CASES / f"{name}.toml", TapeSettings())[0]


def is_ridden(tape):
    return tape.notices == () and np.abs(tape["path_error"]).max() < 0.5


@pytest.mark.parametrize("law", [name for name in vars(laws) if name.startswith("law_")])
def test_a_law_holds(law):
    outcomes = [getattr(laws, law)(seed) for seed in range(4)]
    assert (True in outcomes, False in outcomes) == (True, False)


@pytest.mark.parametrize(
    "name", ["long-trail", "motorcycle-straight", "turn-30", "turn-35", "start-from-rest"]
)
def test_a_hard_case_is_ridden(name):
    assert is_ridden(case(name))


@pytest.mark.parametrize(("speed", "degrees"), [(4, 37), (6, 40), (10, 40), (15, 40)])
def test_the_deepest_turns_are_held(speed, degrees):
    assert is_ridden(simulate(rider={"speed": speed, "path": bend(speed, degrees, 8)}))


def test_a_motorcycle_keeps_50_meters_a_second_with_its_default_limits():
    rider = {"speed": 50, "path": bend(50, 25)}
    tape = simulate(bicycle=str(CASES / "motorcycle.txt"), rider=rider)
    assert is_ridden(tape)
    assert tape["speed"][-1] == pytest.approx(50, rel=0.01)


@pytest.mark.parametrize(
    ("degrees", "rider", "tires"),
    [(50, {}, {}), (30, {"steer_torque": 2}, {}), (30, {}, {"friction": 0.4})],
)
def test_a_bend_that_asks_too_much_is_ridden_wide(degrees, rider, tires):
    tape = simulate(rider={"speed": 8, "path": bend(8, degrees, 2), **rider}, tires=tires)
    assert np.abs(tape["path_error"]).max() > 0.5
    assert np.abs(tape["roll"]).max() < np.radians(45)


def test_an_emergency_stop_takes_the_distance_of_its_limit():
    tape = case("emergency-stop")
    assert tape["x"][-1] - np.interp(1, tape.time, tape["x"]) == pytest.approx(6.4, rel=0.05)


def test_a_hard_stop_ends_at_rest():
    tape = case("hard-stop")
    assert np.abs(tape["speed"][tape.time > 3]).max() < 0.02


def test_a_rider_stops_in_a_bend_stands_and_rides_on():
    speeds = [[0, 5], [3, 5], [5, 0], [8, 0], [12, 4]]
    path = [{"straight": 8}, {"radius": 12, "turn": 180}]
    tape = simulate(rider={"speed": speeds, "path": path}, duration=14)
    standing = (tape.time > 7) & (tape.time < 8)
    assert np.abs(tape["speed"][standing]).max() < 0.02
    assert np.abs(tape["roll"][standing]).max() < np.radians(1)
    assert np.abs(tape["path_error"]).max() < 1
    assert tape["speed"][-1] == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize("share", [0, 0.6, 1])
def test_the_front_brake_takes_its_share(share):
    rider = {"speed": 0, "braking": 2, "front_brake": share}
    tape = simulate(rider=rider, initial={"speed": 6}, duration=2)
    front, rear = tape["front_fx"][100], tape["rear_fx"][100]
    assert front / (front + rear) == pytest.approx(share, abs=0.05)


def test_the_cranks_stand_still_while_braking_or_coasting():
    tape = case("over-the-bars")
    assert np.ptp(tape["crank"][tape.time < 1]) > 2 * np.pi
    assert np.ptp(tape["crank"][tape.time > 1.05]) == 0
    assert (
        np.ptp(simulate(rider={"control": "none"}, initial={"speed": 5}, duration=1)["crank"]) == 0
    )
