import numpy as np
import pytest

from tests.support import FIGURE_EIGHT, REFERENCE, WEAVE, read, table, tape_of


def without(columns, *names):
    return {name: values for name, values in columns.items() if name not in names}


@pytest.mark.parametrize(
    ("path", "settings"), [(WEAVE, {"order": "zxy"}), (FIGURE_EIGHT, {"origin": "cg"})]
)
def test_pitch_and_height_come_back(path, settings):
    solved = read(without(table(path), "pitch", "z"), bicycle="benchmark", **settings)
    assert np.abs(solved.pose.values - read(path).pose.values).max() < 1e-6


def test_the_path_rolled_out_from_speed_and_steer_is_the_no_slip_models():
    columns = table(WEAVE)
    speed = np.hypot(*(np.gradient(columns[axis], columns["time"], edge_order=2) for axis in "xy"))
    given = without(columns, "x", "y", "yaw", "pitch") | {"speed": speed}
    rolled = read(given, bicycle="benchmark", order="zxy")
    assert np.hypot(rolled["x"] - columns["x"], rolled["y"] - columns["y"]).max() < 0.003


def test_a_rear_hub_tape_has_its_wheels_on_the_ground():
    marks = table(REFERENCE / "weave.landmarks.csv")
    columns = table(WEAVE) | {axis: marks[f"rear_hub.{axis}"] for axis in "xyz"}
    tape = read(columns, bicycle="benchmark", order="zxy", origin="rear-hub")
    assert np.abs(tape.contacts.points.values[..., 2]).max() < 1e-6


@pytest.mark.parametrize("side", [1, -1])
def test_a_bare_circle_gets_the_roll_of_a_steady_turn(side):
    tape = tape_of(10, x=lambda t: 10 * np.sin(t / 2), y=lambda t: side * 10 * (1 - np.cos(t / 2)))
    assert tape["roll"] == pytest.approx(side * np.arctan(25 / 98.1), abs=0.01)
    assert tape["yaw"] == pytest.approx(side * tape.time / 2, abs=0.01)
    assert np.all(side * tape["steer"] > 0.09)


def test_on_a_climb_the_bicycle_pitches_with_the_slope():
    tape = tape_of(
        x=lambda t: 5 * t, y=0, z=lambda t: -0.5 * t, settings={"origin": "rear-contact"}
    )
    assert tape["pitch"] == pytest.approx(np.arctan(0.1), abs=1e-3)


def test_with_no_speed_it_stands_and_says_so():
    tape = tape_of(roll=lambda t: 0.2 * np.sin(t), steer=0)
    assert not tape["x"].any()
    assert "stands on the spot" in tape.notices[0]


def test_wheels_roll_backward_and_cadence_turns_the_crank():
    tape = tape_of(speed=lambda t: 2 - t, roll=0, steer=0, cadence=60)
    assert tape.contacts.distances.at(np.array([2.0, 4.0]))[:, 0] == pytest.approx([2, 0], abs=1e-6)
    assert tape["crank"][-1] == pytest.approx(8 * np.pi)


def test_a_noisy_stop_keeps_its_heading():
    random = np.random.default_rng(0)
    x = lambda t: np.interp(t, [0, 3, 7, 10], [0, 9, 9, 18]) + random.normal(0, 0.02, len(t))  # noqa: E731
    tape = tape_of(10, x=x, y=lambda t: random.normal(0, 0.02, len(t)))
    assert np.abs([tape[name] for name in ("yaw", "steer", "roll")]).max() < 0.15


@pytest.mark.parametrize("speed", [{}, {"speed": lambda t: 3 * np.cos(0.6 * t)}])
def test_a_reversal_backs_instead_of_spinning_round(speed):
    tape = tape_of(10, x=lambda t: 5 * np.sin(0.6 * t), y=0, **speed)
    assert np.abs([tape[name] for name in ("yaw", "steer", "roll")]).max() < 1e-6


def test_a_long_way_back_is_ridden_forward():
    tape = tape_of(40, 5, x=lambda t: 60 * np.sin(np.pi * t / 40), y=0)
    assert np.cos(tape["yaw"][-1]) == pytest.approx(-1)


def test_a_noisy_z_of_zero_is_still_the_contacts():
    noise = np.random.default_rng(0).normal(0, 0.005, 201)
    assert tape_of(x=lambda t: t, y=0, z=noise).origin == "rear-contact"
