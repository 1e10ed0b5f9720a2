"""Columns and rides that resemble something they are not."""

import numpy as np
import pytest

import cinema
from cinema.tape.names import meaning_of

TIME = np.arange(0, 10, 0.05)


def written(tmp_path, **columns):
    rows = np.column_stack([TIME, *columns.values()])
    header = ",".join(["time", *columns])
    np.savetxt(tmp_path / "a.csv", rows, delimiter=",", header=header, comments="")
    return cinema.read_tape(tmp_path / "a.csv")


@pytest.mark.parametrize(
    "name",
    ["Gyr_X", "accelerometer_x", "gravity_y", "magnetometer_z", "tau_delta", "road_bank"],
)
def test_sensors_and_loads_are_no_channel(name):
    assert meaning_of(name) is None


def test_a_gentle_descent_goes_down(tmp_path):
    tape = written(tmp_path, x=5 * TIME, y=0 * TIME, z=0.06 * TIME)
    assert tape["z"][-1] == pytest.approx(0.06 * TIME[-1], abs=1e-3)


def test_north_and_east_are_never_mirrored(tmp_path):
    turn = 0.25 * TIME
    north, east = 20 * np.sin(turn), 20 * (1 - np.cos(turn))
    tape = written(tmp_path, north=north, east=east, yaw=np.pi / 2 - turn)
    np.testing.assert_allclose(tape["y"], east, atol=1e-6)
    np.testing.assert_allclose(tape["yaw"], turn, atol=0.01)


def test_one_spike_does_not_make_radians_degrees(tmp_path):
    roll = np.where(np.arange(len(TIME)) == 100, 999, 0.2 * np.sin(TIME))
    tape = written(tmp_path, roll=roll)
    assert tape["roll"][30] == pytest.approx(0.2 * np.sin(1.5))
    assert any("999 at 5.00 s" in notice for notice in tape.notices)


def test_a_fast_turn_may_be_countersteered(tmp_path):
    turn, steady = 25 / 150 * TIME, np.ones_like(TIME)
    path = {"x": 150 * np.sin(turn), "y": 150 * (1 - np.cos(turn))}
    tape = written(tmp_path, **path, roll=0.4 * steady, steer=-0.01 * steady)
    assert tape["steer"] == pytest.approx(-0.01)
