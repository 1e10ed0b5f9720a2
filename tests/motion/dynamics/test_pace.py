"""Speeds and slopes at which the rider's strength matters."""

import numpy as np
import pytest

from cinema.motion.summary import stopping_distance
from tests.support import simulate

MOTORCYCLE = {"w": 1.45, "c": 0.1, "caster": 25, "rR": 0.31, "rF": 0.3, "mB": 190}


@pytest.mark.parametrize(
    ("bicycle", "speed"), [({}, 22), ({}, 35), (MOTORCYCLE, 28), (MOTORCYCLE, 50)]
)
def test_a_fast_ride_stays_up(bicycle, speed):
    tape = simulate(bicycle=bicycle, rider={"speed": speed}, initial={"roll": 1}, duration=5)
    assert tape.end == 5
    assert np.degrees(np.abs(tape["roll"]).max()) < 3


@pytest.mark.parametrize("grade", [-0.15, -0.05, 0.08, 0.25])
def test_a_rider_who_stops_on_a_slope_stays_there(grade):
    rider = {"speed": [[3, 3], [5, 0]], "path": [{"straight": 60, "rise": 60 * grade}]}
    tape = simulate(rider=rider, duration=20)
    assert np.ptp(tape["x"][tape.time > 7]) < 0.05
    assert "it stops at" in " ".join(tape.notices)
    if grade < 0:
        assert stopping_distance(tape) == pytest.approx(3, rel=0.15)


def test_a_rider_who_stalls_does_not_roll_back_and_is_told_why():
    path = [{"straight": 5}, {"straight": 60, "rise": 9}]
    tape = simulate(rider={"speed": 4, "drive_torque": 25, "path": path}, duration=20)
    assert tape["x"].max() - tape["x"][-1] < 0.05
    assert "stalled" in tape.notices[0]
    assert "`drive_torque` of 25 N m" in tape.notices[0]


def test_a_speed_that_a_climb_does_not_allow_is_told():
    tape = simulate(rider={"speed": 4, "path": [{"straight": 5}, {"straight": 60, "rise": 15}]})
    assert "of the 4 m/s that are wanted" in tape.notices[0]


def test_a_start_on_ice_does_not_spin_the_wheel():
    tape = simulate(tires={"friction": 0.2}, initial={"speed": 0}, rider={"speed": 5}, duration=10)
    rim = np.abs(tape["rear_wheel_rate"]) * tape.bicycle.rear_radius
    assert (rim - tape["speed"]).max() < 0.5
    assert tape["speed"].max() == pytest.approx(5, abs=0.3)


@pytest.mark.parametrize("torque", [70, 700])
def test_a_climb_that_is_too_slippery_is_blamed_on_grip(torque):
    path = [{"straight": 10}, {"straight": 60, "rise": 7}]
    rider = {"speed": 4, "drive_torque": torque, "path": path}
    tape = simulate(tires={"friction": 0.1}, rider=rider, duration=20)
    assert "stalled" in tape.notices[0]
    assert "The cause is grip" in tape.notices[0]


@pytest.mark.parametrize(("friction", "runs_away"), [(0.1, True), (0.4, False)])
def test_a_descent_steeper_than_the_grip_is_told(friction, runs_away):
    rider = {
        "speed": [[5, 4], [5.01, 0]],
        "path": [{"straight": 10}, {"straight": 100, "rise": -15}],
    }
    tape = simulate(tires={"friction": friction}, rider=rider, duration=15)
    assert ("brakes cannot hold it" in " ".join(tape.notices)) == runs_away


def test_a_child_starts_without_lifting_the_front_wheel():
    tape = simulate(bicycle="child", initial={"speed": 0}, rider={"speed": 4}, duration=6)
    assert np.degrees(tape["pitch"].max()) < 2
    assert tape["speed"][-1] == pytest.approx(4, abs=0.2)


def test_nobody_pedals_a_wheelie_over_backward():
    tape = simulate(rider={"speed": 6}, curb=[{"at": 8, "height": 0.15}], duration=5)
    assert tape.end == 5


def test_rigid_tires_that_hold_a_wheel_down_are_told():
    rider = {"speed": [[1, 8], [1.01, 0]], "braking": 9}
    tape = simulate(bicycle="benchmark", tires="rigid", rider=rider, duration=5)
    assert "the rear wheel would lift" in " ".join(tape.notices)
