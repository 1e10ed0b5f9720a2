"""Columns and rides that resemble something they are not."""

import numpy as np
import pytest

from cinema.errors import InputError
from cinema.tape.columns.names import meaning_of
from tests.support import read

TIME = np.arange(0, 10, 0.05)


# A circle of 20 m at 5 m/s.
YAW = 0.25 * TIME
NORTH, EAST = 20 * np.sin(YAW), 20 * (1 - np.cos(YAW))
BANK, STEER = np.arctan(5**2 / (20 * 9.81)), 1.1 / 20
# Degrees of latitude and longitude in a meter, at 52 degrees north on the WGS 84 ellipsoid.
LATITUDE, LONGITUDE = 52 + NORTH / 111_267, 4 + EAST / 68_678


def written(tmp_path, settings=None, **columns):
    """A clock of None leaves the time column out."""
    columns = {k: v + 0 * TIME for k, v in ({"time": TIME} | columns).items() if v is not None}
    rows = np.column_stack(list(columns.values()))
    np.savetxt(tmp_path / "a.csv", rows, delimiter=",", header=",".join(columns), comments="")
    return read(tmp_path / "a.csv", **settings or {})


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


def test_small_degrees_that_would_be_a_fall_are_degrees(tmp_path):
    roll = 1.4 * np.exp(-TIME / 2) * np.sin(4 * TIME)
    assert written(tmp_path, roll=roll * 1.2)["roll"] == pytest.approx(np.radians(roll * 1.2))


def test_a_heading_in_degrees_on_a_straight_road(tmp_path):
    tape = written(tmp_path, x=3 * TIME, y=4 * TIME, yaw=53.13)
    assert tape["yaw"] == pytest.approx(np.arctan2(4, 3), abs=1e-4)


def test_a_heading_in_degrees_beside_a_roll_in_radians_and_no_path(tmp_path):
    tape = written(tmp_path, yaw=np.degrees(YAW), roll=BANK, speed=5)
    np.testing.assert_allclose(tape["y"], EAST, atol=0.01)
    assert tape["roll"] == pytest.approx(BANK)


@pytest.mark.parametrize("roll", [0.01 * np.exp(0.75 * TIME), np.minimum(0.01 * np.exp(TIME), 1.5)])
def test_a_fall_stays_in_radians(tmp_path, roll):
    tape = written(tmp_path, roll=roll, steer=2.3 * roll, speed=2)
    assert tape["roll"] == pytest.approx(roll)
    assert any("ends as a fall" in notice for notice in tape.notices)


def test_a_turn_entered_in_degrees_is_no_fall(tmp_path):
    roll = 5 * np.clip(TIME - 3, 0, 1)
    assert written(tmp_path, roll=roll)["roll"] == pytest.approx(np.radians(roll))


def test_a_tricycle_may_roll_a_little_out_of_its_turns(tmp_path):
    tape = written(tmp_path, x=NORTH, y=EAST, roll_deg=-0.25, steer=STEER)
    assert tape["roll"] == pytest.approx(np.radians(-0.25))
    np.testing.assert_allclose(tape["y"], EAST, atol=1e-6)


def test_a_row_counter_is_no_clock(tmp_path):
    columns = {"time": None, "timestep": np.arange(len(TIME)), "roll": 0.1}
    with pytest.raises(InputError, match="--rate"):
        written(tmp_path, **columns)
    assert written(tmp_path, {"rate": 20}, **columns).time == pytest.approx(TIME)


def test_a_temperature_is_no_clock(tmp_path):
    warming = written(tmp_path, {"rate": 20}, time=None, T=20 + TIME / 100, roll=0.1)
    varying = written(tmp_path, T=20 + np.sin(TIME), roll=0.1)
    assert warming.time == pytest.approx(TIME)
    assert varying.time == pytest.approx(TIME)


@pytest.mark.parametrize("day", [45_000.5, 738_000.25])
def test_a_date_in_days(tmp_path, day):
    tape = written(tmp_path, time=day + TIME / 86_400, roll=0.1)
    np.testing.assert_allclose(tape.time, TIME, atol=1e-4)


def test_a_path_with_y_up_is_asked_about_and_the_answer_works(tmp_path):
    path = {"x": EAST, "y": 0.3, "z": NORTH}
    with pytest.raises(InputError, match="--column 'x=z' --column 'y=x' --column 'z=-y'"):
        written(tmp_path, **path)
    tape = written(tmp_path, {"columns": {"x": "z", "y": "x", "z": "-y"}}, **path)
    assert tape["roll"][100] == pytest.approx(BANK, abs=0.01)


@pytest.mark.parametrize("path", [{"x": NORTH, "y": -EAST}, {"north": NORTH, "east": EAST}])
def test_a_z_of_a_hundred_meters_is_up(tmp_path, path):
    tape = written(tmp_path, **path, z=100 + 0.2 * TIME)
    assert tape["z"][-1] - tape["z"][0] == pytest.approx(-0.2 * TIME[-1])
    assert tape["roll"][100] == pytest.approx(BANK, abs=0.01)


def _nmea(degrees):
    return 100 * np.floor(degrees) + 60 * (degrees % 1)


@pytest.mark.parametrize(
    ("suffix", "unit", "write"),
    [
        ("", "", np.radians),
        ("E7", "", lambda degrees: 1e7 * degrees),
        ("", "e7", lambda degrees: 1e7 * degrees),
        ("", "nmea", _nmea),
    ],
)
def test_the_ways_to_write_a_latitude(tmp_path, suffix, unit, write):
    place = {f"lat{suffix}": write(LATITUDE), f"lon{suffix}": write(LONGITUDE)}
    settings = {}
    if unit:
        with pytest.raises(InputError, match=f"latitude=lat:{unit}"):
            written(tmp_path, **place)
        settings = {"columns": {"latitude": f"lat:{unit}", "longitude": f"lon:{unit}"}}
    tape = written(tmp_path, settings, **place, sensor_x=1, sensor_y=2)
    np.testing.assert_allclose([tape["x"], tape["y"]], [NORTH, EAST], atol=0.01)


def test_a_velocity_along_the_map(tmp_path):
    tape = written(tmp_path, vx=5 * np.cos(YAW), vy=5 * np.sin(YAW), roll=BANK)
    np.testing.assert_allclose([tape["x"], tape["y"]], [NORTH, EAST], atol=0.01)


@pytest.mark.parametrize("is_held", [True, False])
def test_slow_fixes_in_a_fast_log(tmp_path, is_held):
    rows = np.arange(len(TIME))
    x, y = (np.where(is_held | (rows % 10 == 0), v[rows // 10 * 10], np.nan) for v in (NORTH, EAST))
    tape = written(tmp_path, x=x, y=y)
    np.testing.assert_allclose([tape["x"], tape["y"]], [NORTH, EAST], atol=0.2)
    np.testing.assert_allclose(tape["roll"][30:-40], BANK, atol=0.015)


def test_a_stop_between_held_fixes_stays_a_stop(tmp_path):
    ridden = np.interp(np.floor(2 * TIME) / 2, [0, 3, 7, 10], [0, 9, 9, 18])
    tape = written(tmp_path, x=ridden, y=0, roll=0)
    assert tape["x"][(TIME > 3) & (TIME < 7)] == pytest.approx(9, abs=0.01)


@pytest.mark.parametrize(
    ("name", "value", "channel", "expected"),
    [
        ("speed_ms", 5, "speed", 5),
        ("speed [km h-1]", 18, "speed", 5),
        ("speed (m s^-1)", 5, "speed", 5),
        ("speed_cm_s", 500, "speed", 5),
        ("steer_mrad", 80, "steer", 0.08),
    ],
)
def test_other_spellings_of_units(tmp_path, name, value, channel, expected):
    assert written(tmp_path, roll=0, **{name: value})[channel] == pytest.approx(expected)


def test_a_speed_in_km_h_shows_in_the_lean(tmp_path):
    assert any("km/h" in n for n in written(tmp_path, roll=BANK, steer=STEER, speed=18).notices)
    assert not written(tmp_path, roll=BANK, steer=STEER, speed=5).notices


def test_a_cadence_shows_that_a_speed_is_in_km_h(tmp_path):
    assert written(tmp_path, speed=28.8, cadence=85)["speed"] == pytest.approx(8)


def test_a_height_above_a_hill_is_up(tmp_path):
    tape = written(tmp_path, x=NORTH, y=-EAST, z=0.9 + 0.5 * np.maximum(TIME - 3, 0))
    assert (tape["y"][-1], tape["z"][-1]) == pytest.approx((EAST[-1], -0.9 - 0.5 * 6.95))


def test_a_yaw_from_east_toward_north_goes_with_a_sensor_whose_z_is_up(tmp_path):
    fixes = {"lat": LATITUDE, "lon": LONGITUDE}
    tape = written(tmp_path, **fixes, roll=BANK, pitch=0.03, yaw=np.pi / 2 - YAW)
    assert tape["yaw"] == pytest.approx(YAW)
    assert tape["pitch"] == pytest.approx(-0.03)
