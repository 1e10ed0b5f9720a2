import numpy as np
import pytest

from cinema.geometry.signal import Signal
from cinema.tape.channels import Coordinates
from tests.support import FIGURE_EIGHT, read
from tests.tape.completion.rides import completed, drift, path_of, peak_degrees, rms_degrees, summed


@pytest.mark.parametrize("origin", ["rear-contact", "rear-hub", "cg"])
@pytest.mark.parametrize(("source", "degrees"), [("slalom", 1), (FIGURE_EIGHT, 2.5)])
def test_the_roll_comes_back_from_the_path_of_any_origin(source, degrees, origin):
    true = read(source)
    chassis = true.mover.pose_chassis(Coordinates(*true.pose.values.T))
    points = {"rear-hub": true.bicycle.rear_hub, "cg": true.bicycle.cg}
    path = chassis @ np.append(points[origin], 1) if origin in points else true.path.values
    found = completed(true.time, origin, true.bicycle.name, x=path[:, 0], y=path[:, 1])
    assert rms_degrees(found["roll"] - true["roll"]) < degrees
    assert rms_degrees(found["yaw"] - true["yaw"]) < 0.7
    assert rms_degrees(found["steer"] - true["steer"]) < 1


def test_the_roll_is_near_even_if_the_origin_is_not_stated():
    true = read(FIGURE_EIGHT)
    assert rms_degrees(completed(true.time, x=true["x"], y=true["y"])["roll"] - true["roll"]) < 2.5


@pytest.mark.parametrize("channel", ["yaw", "steer"])
def test_the_roll_comes_back_from_the_speed_and_one_angle(channel):
    true = read("slalom")
    found = completed(true.time, speed=true["speed"], **{channel: true[channel]})
    assert rms_degrees(found["roll"] - true["roll"]) < 1.2


def test_uneven_noisy_rows_still_give_the_slalom():
    true, random = read("slalom"), np.random.default_rng(0)
    rows = np.flatnonzero(random.random(len(true.time)) < 0.3)
    x, y = (true[axis][rows] + random.normal(0, 0.005, len(rows)) for axis in "xy")
    assert rms_degrees(completed(true.time[rows], x=x, y=y)["roll"] - true["roll"][rows]) < 1.5


@pytest.mark.parametrize("is_satellite", [False, True])
@pytest.mark.parametrize(("rate", "seconds"), [(1, 0.01), (1, 10), (1, 60), (10, 10)])
def test_drifting_fixes_are_calm_on_straights_and_lean_in_corners(rate, seconds, is_satellite):
    time = np.arange(0, 400, 1 / rate)
    yaw_rate = np.interp(time % 80, [38, 40, 44, 46], [0, 0.3, 0.3, 0])
    x, y, yaw = path_of(time, 6, yaw_rate)
    x, y = x + drift(time, 2, seconds, 1), y + drift(time, 2, seconds, 2)
    found = completed(time, x=x, y=y, is_satellite=is_satellite)
    assert rms_degrees(found["roll"][np.abs(time % 80 - 42) > 10]) < 1.5
    in_corners = found["roll"][np.abs(time % 80 - 42) < 1.5].mean()
    assert in_corners == pytest.approx(np.arctan(6 * 0.3 / 9.81), rel=0.3)
    assert rms_degrees(found["yaw"] - yaw) < 6


def test_noise_is_judged_by_the_fixes_and_not_by_the_rows_between():
    slow, time = np.arange(121.0), np.arange(0, 120, 0.01)
    places = np.column_stack([5 * slow + drift(slow, 2, 10, 1), drift(slow, 2, 10, 2)])
    fixes = Signal(slow, places)
    x, y = fixes.at(time).T
    assert rms_degrees(completed(time, x=x, y=y, fixes=fixes)["roll"]) < 1.5


def test_a_measured_heading_and_speed_beat_slow_fixes_to_the_ends():
    time, slow = np.arange(59) / 10, np.arange(6.0)
    fixes = Signal(slow, 80 * np.column_stack([np.sin(slow / 4), 1 - np.cos(slow / 4)]))
    x, y = fixes.at(time).T
    found = completed(time, x=x, y=y, yaw=time / 4, speed=20, fixes=fixes, is_satellite=True)
    assert np.degrees(found["roll"]) == pytest.approx(27, abs=0.5)


def test_a_clean_path_beats_a_noisy_compass():
    true = read("slalom")
    yaw = true["yaw"] + np.random.default_rng(0).normal(0, 0.2, len(true.time))
    found = completed(true.time, x=true["x"], y=true["y"], yaw=yaw)
    assert rms_degrees(found["roll"] - true["roll"]) < 1
    assert np.array_equal(found["yaw"], yaw)


@pytest.mark.parametrize("has_speed", [False, True])
@pytest.mark.parametrize("seconds", [0.01, 10, 60])
def test_a_standing_receiver_neither_turns_nor_leans_nor_steers(seconds, has_speed):
    time = np.arange(300.0)
    speed = np.interp(time, [60, 65, 235, 240], [5, 0, 0, 5])
    x, y = summed(time, speed) + drift(time, 2, seconds, 1), drift(time, 2, seconds, 2)
    measured = {"speed": speed + np.abs(drift(time, 0.1, 1))} if has_speed else {}
    found = completed(time, x=x, y=y, is_satellite=True, **measured)
    standing = (time > 70) & (time < 230)
    assert np.ptp(found["yaw"][standing]) < 1e-6
    assert peak_degrees(found["yaw"]) < 30
    assert peak_degrees(np.array([found["roll"], found["steer"]])[:, standing]) < 0.1


def test_a_dead_speed_sensor_does_not_stop_a_ride():
    time = np.arange(0, 30, 0.1)
    x, y, yaw = path_of(time, 5, 0.2)
    found = completed(time, x=x, y=y, speed=5 * (time < 10))
    assert peak_degrees(found["yaw"] - yaw) < 1


@pytest.mark.parametrize("rate", [1, 10])
@pytest.mark.parametrize(
    ("path", "degrees"),
    [
        (lambda t: (5 * t, 3.2 * (t > 10)), 1),
        (lambda t: (5 * np.minimum(t, 10), 5 * np.maximum(t - 10, 0)), 22),
        (lambda t: (np.round(4.13 * t, 2), np.round(0.317 * t, 2)), 1),
        (lambda t: (1.1 * np.round(3.75 * t), 0.7 * np.round(1.88 * t)), 2),
    ],
    ids=["lane change", "corner", "centimeters", "five decimals"],
)
def test_drawn_and_rounded_paths_stay_calm(path, degrees, rate):
    time = np.arange(0, 30, 1 / rate)
    x, y = path(time)
    assert peak_degrees(completed(time, x=x, y=y)["roll"]) < degrees


def test_at_walking_pace_it_hardly_leans():
    time = np.arange(0, 20, 0.02)
    x, y, _ = path_of(time, 1.2, 1.5 * np.sign(np.sin(time)))
    assert peak_degrees(completed(time, x=x, y=y)["roll"]) < 7


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(150))
def test_whatever_is_measured_nothing_inferred_is_impossible(seed):
    random = np.random.default_rng(seed)
    rows = random.choice([1, 2, 3, 4, 7, 30, 400])
    steps = 10 ** random.uniform(-3, 0.7) * random.choice([1e-3, 1, 1, 1, 1, 1, 2, 300], rows)
    time = np.cumsum(steps)

    def wild(size):
        walk = np.cumsum(random.normal(0, size, rows) * (random.random(rows) < random.random()))
        return walk * random.choice([0, 0.01, 1, 1])

    sizes = {"x": 5, "z": 3, "speed": 3, "yaw": 1, "roll_rate": 1, "yaw_rate": 1, "cadence": 3}
    given = {name: wild(size) for name, size in sizes.items() if random.random() < 0.5}
    given |= {"y": wild(5)} if "x" in given else {}
    flags = {name: random.random() < 0.5 for name in ("is_satellite", "has_altitude")}
    found = completed(time, random.choice(["rear-contact", "cg"]), **given, **flags)
    assert np.isfinite(list(found.values())).all()
    assert not found.keys() & {"roll_rate", "yaw_rate"}
    calmed = {"z"} if flags["has_altitude"] else set()
    calmed |= {"x", "y"} if flags["is_satellite"] else set()
    for name in given.keys() & found.keys() - calmed:
        assert np.array_equal(found[name], given[name])
    rates = {name: np.diff(found[name], prepend=found[name][0]) / steps for name in found}
    assert peak_degrees(found["steer"]) <= 60.01
    assert peak_degrees(rates["steer"]) < 300
    if "roll_rate" not in given:
        assert peak_degrees(found["roll"]) <= 55.01
        assert peak_degrees(rates["roll"]) < 220
        assert peak_degrees(found["pitch"]) < 35
    if "x" in given and "yaw" not in given:
        assert peak_degrees(rates["yaw"]) < 151
