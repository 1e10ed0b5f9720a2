"""Held, wild and stale values, in rides whose true values are formulas."""

import numpy as np
import pytest

from tests.support import read, tape_of

TIME = np.arange(0, 12, 0.02)
ROLL = 0.2 * np.sin(1.3 * TIME)
SECONDS = np.arange(90.0)
# Degrees of latitude and longitude in a meter, at 52 degrees north on the WGS 84 ellipsoid.
NORTH, EAST = 1 / 111_267, 1 / 68_678


def northward(**changes):
    """At 5 m/s for 89 s, with some rows changed."""
    columns = {"time": SECONDS, "lat": 52 + 5 * SECONDS * NORTH, "lon": 4 + 0 * SECONDS}
    columns |= {"heading (deg)": 0 * SECONDS, "speed": 5 + 0 * SECONDS}
    for name, (rows, value) in changes.items():
        columns[name.replace("heading", "heading (deg)")][rows] = value
    return read(columns)


@pytest.mark.parametrize("unit", [1, 180 / np.pi])
@pytest.mark.parametrize("every", [3, 5, 12])
def test_a_held_channel_is_its_samples(unit, every):
    held = unit * ROLL[np.arange(len(TIME)) // every * every]
    tape = read({"time": TIME, "roll": held})
    assert tape["roll"] == pytest.approx(ROLL, abs=0.008)
    assert any("is new only every" in notice for notice in tape.notices)


def test_steps_and_pulses_are_neither_held_nor_wild():
    steer = np.select([TIME < 1, TIME < 1.2, TIME < 5, TIME < 9], [0, 0.3, 0, -0.25], 0)
    assert read({"time": TIME, "roll": 0, "steer": steer})["steer"].tolist() == steer.tolist()


@pytest.mark.parametrize("rows", [[0], [200], [200, 201], [-1], [30, 400], list(range(100, 140))])
def test_a_wild_value_costs_that_value(rows):
    roll = ROLL.copy()
    roll[rows] = -9999
    tape = read({"time": TIME, "roll": roll})
    assert tape["roll"] == pytest.approx(ROLL, abs=0.01)
    assert any(notice.startswith(f"{len(rows)} wild value") for notice in tape.notices)


@pytest.mark.parametrize("turn", [2 * np.pi, 360])
def test_a_heading_that_flickers_across_its_wrap_is_not_wild(turn):
    noise = np.random.default_rng(0).normal(0, 0.003, len(TIME))
    tape = read(
        {
            "time": TIME,
            "x": 5 * TIME,
            "y": 0,
            "roll": 0,
            "steer": 0,
            "yaw": noise % (2 * np.pi) * turn / (2 * np.pi),
        }
    )
    assert np.abs(np.sin(tape["yaw"] / 2)).max() < 0.01
    assert not any("wild" in notice for notice in tape.notices)


@pytest.mark.parametrize(
    ("rows", "latitude", "told"),
    [
        (slice(40, 41), 52.0005, "1 row with a wild fix"),
        (slice(40, 48), 47.0, "8 rows with wild fixes"),
        (slice(0, 12), 52.03, "12 rows with wild fixes"),
        (slice(89, 90), 53.0, "1 row with a wild fix"),
        (slice(0, 5), np.nan, "5 rows with no fix"),
        (slice(30, 33), 180.0, "3 rows with no fix"),
    ],
)
def test_a_bad_fix_takes_its_whole_row_with_it(rows, latitude, told):
    tape = northward(lat=(rows, latitude), heading=(rows, 170), speed=(rows, 0.1))
    assert tape["x"] - tape["x"][0] == pytest.approx(5 * (tape.time - tape.start), abs=0.1)
    assert (tape["x"][0], np.abs(tape["yaw"]).max(), tape["speed"].min()) == (0, 0, 5)
    assert any(notice.startswith(told) for notice in tape.notices)


def test_a_stale_fix_is_bridged_and_a_stop_is_kept():
    stale = northward(lat=(slice(41, 45), 52 + 200 * NORTH))
    assert stale["x"] == pytest.approx(5 * SECONDS, abs=0.1)
    ridden = np.interp(SECONDS, [0, 40, 45, 89], [0, 200, 200, 420])
    stop = read({"time": SECONDS, "lat": 52 + ridden * NORTH, "lon": 4})
    assert stop["x"] == pytest.approx(ridden, abs=0.1)


def test_a_ride_across_the_date_line_goes_straight_on():
    longitude = (179.997 + 5 * SECONDS * EAST + 180) % 360 - 180
    tape = read({"time": SECONDS, "lat": 52, "lon": longitude})
    assert tape["y"] == pytest.approx(5 * SECONDS, abs=0.1)


@pytest.mark.parametrize("rate", [2, 50])
@pytest.mark.parametrize("wraps", [False, True])
def test_a_crank_turns_forward_however_slow_the_rows(rate, wraps):
    def crank(t):
        return 80 * np.pi / 30 * t % (2 * np.pi if wraps else np.inf)

    tape = tape_of(20, rate, speed=5, roll=0, crank=crank)
    assert tape["crank"] == pytest.approx(80 * np.pi / 30 * tape.time)


def test_a_held_speed_does_not_overshoot_while_it_stays_the_same():
    time = np.arange(0, 60, 0.05)
    true = np.interp(np.floor(time), [0, 35, 36, 38, 40, 41, 48, 54], [6, 6, 5.5, 3, 0.5, 0, 0, 5])
    speed = read({"time": time, "speed": true, "roll": 0})["speed"]
    assert (speed.min(), speed.max()) == pytest.approx((0, 6), abs=0.05)
