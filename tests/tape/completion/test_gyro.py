import numpy as np
import pytest

from tests.support import simulate
from tests.tape.completion.rides import completed, gyro_rates, peak_degrees, rms_degrees

LAP = [
    {"straight": 60},
    {"radius": 10, "turn": 90},
    {"cones": 6, "spacing": 6, "swing": 0.7},
    {"straight": 50},
    {"radius": 12, "turn": -200},
]


@pytest.fixture(scope="module")
def ride():
    """Three simulated minutes, with what a cheap gyro makes of them."""
    true = simulate(rider={"speed": 5, "path": 4 * LAP})
    noise = np.random.default_rng(0).normal(0, 0.02, (2, len(true.time)))
    roll_rate, yaw_rate = gyro_rates(true) + noise + [[0.02], [-0.015]]
    measured = {name: true[name] for name in ("x", "y", "speed", "steer", "roll")}
    return true, measured | {"roll_rate": roll_rate, "yaw_rate": yaw_rate}


def from_only(ride, names):
    true, measured = ride
    return completed(true.time, **{name: measured[name] for name in names.split()})


@pytest.mark.parametrize(
    "names",
    ["roll_rate yaw_rate speed", "roll_rate x y", "roll_rate steer speed", "yaw_rate speed"],
)
def test_the_roll_does_not_drift(ride, names):
    assert rms_degrees(from_only(ride, names)["roll"] - ride[0]["roll"]) < 1


@pytest.mark.parametrize("names", ["roll_rate yaw_rate speed", "roll yaw_rate speed"])
def test_the_path_does_not_drift(ride, names):
    true, found = ride[0], from_only(ride, names)
    assert peak_degrees(found["yaw"] - true["yaw"]) < 6  # The bias alone would give 150.
    assert np.hypot(found["x"] - true["x"], found["y"] - true["y"]).max() < 15


def test_a_gyro_sharpens_a_noisy_path(ride):
    true, measured = ride
    noise = np.random.default_rng(1).normal(0, 1, (2, len(true.time)))
    path = {"x": true["x"] + noise[0], "y": true["y"] + noise[1]}
    found = completed(true.time, **path, yaw_rate=measured["yaw_rate"])
    assert rms_degrees(found["roll"] - true["roll"]) < 1.5
    assert rms_degrees(found["yaw"] - true["yaw"]) < 1.5


def test_a_measured_steer_still_rolls_the_path_out(ride):
    found, steered = (
        from_only(ride, "roll steer speed yaw_rate"),
        from_only(ride, "roll steer speed"),
    )
    assert np.array_equal(found["y"], steered["y"])


def test_a_stand_shows_the_bias_of_a_ride_that_only_circles():
    time = np.arange(0, 100, 0.01)
    speed = np.interp(time, [5, 10], [0, 5])
    yaw_rate = speed / 20
    read = yaw_rate * np.cos(np.arctan(speed * yaw_rate / 9.81)) + 0.05
    found = completed(time, speed=speed, yaw_rate=read)
    assert found["yaw"][-1] == pytest.approx(np.trapezoid(yaw_rate, time), abs=0.02)


def test_a_roll_rate_alone_balances_on_the_spot():
    time = np.arange(0, 120, 0.005)
    noise = np.random.default_rng(0).normal(0.03, 0.02, len(time))
    found = completed(time, roll_rate=0.3 * np.cos(3 * time) + noise)
    assert rms_degrees(found["roll"] - 0.1 * np.sin(3 * time)) < 0.3
    assert not found["x"].any()
