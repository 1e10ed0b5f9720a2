import numpy as np
import pytest

from tests.support import read
from tests.tape.completion.rides import completed, drift, path_of, peak_degrees


def commute(rate):
    time = np.arange(0, 400, 1 / rate)
    speed = 6 * np.clip(1.2 * np.sin(2 * np.pi * time / 100) + 0.7, 0, 1)
    x, y, _ = path_of(time, speed, speed / 200)
    return time, speed, x, y


@pytest.mark.parametrize(("rate", "has_speed"), [(1, True), (1, False), (10, True)])
def test_drifting_fixes_are_held_at_a_stop(rate, has_speed):
    time, speed, x, y = commute(rate)
    x, y = x + drift(time, 2, 30, 1), y + drift(time, 2, 30, 2)
    found = completed(time, x=x, y=y, is_satellite=True, **({"speed": speed} if has_speed else {}))
    fixes, places = x + 1j * y, found["x"] + 1j * found["y"]
    is_standing = speed[1:] + speed[:-1] == 0
    assert np.abs(np.diff(places))[is_standing].sum() < 1
    assert np.abs(places - fixes).max() < 6
    assert np.abs(np.diff(places - fixes))[speed[1:] > 1].max() < 1 / rate
    assert np.array_equal(places[time % 100 == 25], fixes[time % 100 == 25])


@pytest.mark.parametrize("has_speed", [True, False])
@pytest.mark.parametrize(("error", "is_satellite"), [(0, True), (2, False)])
def test_clean_fixes_and_other_paths_are_not_moved(error, is_satellite, has_speed):
    time, speed, x, y = commute(1)
    x = x + drift(time, error, 30)
    given = {"speed": speed} if has_speed else {}
    found = completed(time, x=x, y=y, is_satellite=is_satellite, **given)
    assert np.array_equal(found["x"], x)
    assert np.array_equal(found["y"], y)


def test_the_yaw_goes_on_turning_after_the_last_fix():
    time = np.arange(1000) / 50
    x, y, yaw = path_of(time, 5, 0.4)
    tape = read({"time": time, "x": np.repeat(x[::50], 50), "y": np.repeat(y[::50], 50)})
    assert peak_degrees(tape["yaw"] - yaw) < 5


@pytest.mark.parametrize("seed", [2, 3, 4, 11, 13, 25])
def test_noise_does_not_turn_a_slow_ride_round(seed):
    time, random = np.arange(600) / 10, np.random.default_rng(seed)
    x, y, yaw = path_of(time, 1.8, 0.05)
    x, y = x + random.normal(0, 2, 600), y + random.normal(0, 2, 600)
    assert peak_degrees(completed(time, x=x, y=y, is_satellite=True)["yaw"] - yaw) < 45
