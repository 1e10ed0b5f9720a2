"""Columns that share a name or a motion with a channel that they are not."""

import numpy as np
import pytest

from cinema.errors import InputError
from tests.support import read

TIME = np.arange(0, 20, 0.05)
YAW, YAW_RATE = 0.4 * np.sin(TIME), 0.4 * np.cos(TIME)
ROLL = np.arctan(5 * YAW_RATE / 9.81)
SLALOM = {"time": TIME, "x": np.cumsum(np.cos(YAW)) / 4, "y": np.cumsum(np.sin(YAW)) / 4}


def advice(columns):
    return " ".join(read(columns).notices)


@pytest.mark.parametrize("name", ["a_lat", "ay", "latAcceleration", "ch7 (g)", "GPS Gyro"])
def test_what_is_no_angle_is_not_offered_as_the_roll(name):
    assert "roll=ch7" in advice(SLALOM | {"ch7": ROLL})
    assert "looks like" not in advice(SLALOM | {name: ROLL})


def test_a_quaternions_part_is_not_offered_as_the_steer():
    parts = {"q0": np.cos(ROLL / 2), "q1": np.sin(ROLL / 2), "q2": 0 * TIME, "q3": 0 * TIME}
    assert "looks like" not in advice(SLALOM | parts)


@pytest.mark.parametrize(("sign", "source"), [(1, "Steered"), (-1, "-Steered")])
def test_a_column_named_like_the_steer_is_offered_with_its_sign(sign, source):
    assert f"steer={source}" in advice(SLALOM | {"Steered": sign * YAW_RATE / 5})


def test_a_subscripted_step_is_no_steer():
    tape = read(SLALOM | {"delta_xy[0]": 0 * TIME, "delta_xy[1]": 0 * TIME})
    assert tape["steer"].max() > 0.05


def test_angles_about_axes_are_no_position():
    tape = read({"time": TIME, "Angle X(°)": np.degrees(ROLL), "y (deg)": TIME, "speed": 5})
    assert tape["roll"] == pytest.approx(ROLL)


def test_a_path_with_frame_numbers_is_advised_a_rate():
    with pytest.raises(InputError, match="--rate"):
        read({"frame": np.arange(len(TIME)), "x": SLALOM["x"], "y": SLALOM["y"]})


@pytest.mark.parametrize("blank", [0, np.nan])
def test_a_ride_without_any_fix_goes_by_its_speed(blank):
    tape = read({"time": TIME, "speed": 5, "lat": blank + 0 * TIME, "lon": blank + 0 * TIME})
    assert tape["x"][-1] == pytest.approx(5 * TIME[-1])
    assert any("0 or empty on every row" in notice for notice in tape.notices)
