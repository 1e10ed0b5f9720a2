import numpy as np
import pytest

import cinema
from cinema.motion.sources import load_tapes
from cinema.tape.settings import TapeSettings
from tests.support import ROOT, corpus, simulate

MEASURED = ("BrowserBenchmark.txt", "benchmark-pistarider.yml")


@pytest.fixture(params=["default", "benchmark", *MEASURED])
def bicycle(request):
    return str(corpus(request.param)) if request.param in MEASURED else request.param


def example(name, **settings):
    return load_tapes(ROOT / "dynamics" / f"{name}.toml", TapeSettings(**settings))[0]


def test_every_cone_is_passed_on_alternate_sides(bicycle):
    tape = example("slalom", bicycle=bicycle)
    beside = np.interp(12 + 6 * np.arange(6), tape["x"], tape["y"])
    assert np.abs(beside).min() > 0.5
    assert (beside[1:] * beside[:-1] < 0).all()


@pytest.mark.parametrize("speed", [2, 6, 10, 15])
def test_a_lane_is_changed_at_any_speed_without_tuning(bicycle, speed):
    path = [
        {"straight": 2 * speed},
        {"shift": 3, "over": max(8, 3 * speed)},
        {"straight": 4 * speed},
    ]
    tape = simulate(bicycle=bicycle, rider={"speed": speed, "path": path})
    assert tape["y"][-1] == pytest.approx(3, abs=0.05)
    assert np.abs(tape["path_error"]).max() < 0.2


def test_a_turn_to_the_left_starts_by_steering_right():
    tape = example("lane-change")
    before = tape["steer"][: np.argmax(tape["roll"] < -0.03)]
    assert before.max() > 0.001
    assert tape["y"][-1] == pytest.approx(-3.5, abs=0.05)


def test_a_steady_circle_leans_as_theory_says():
    """tan(lean) = v^2 / (g r) at the c.g., 0.86 m up; the wheels' spin asks about 1 % more."""
    path = [{"straight": 5}, {"radius": 15, "turn": 360}]
    tape = simulate(bicycle="benchmark", rider={"speed": 5, "path": path})
    lean = np.interp(15, tape.time, tape["roll"])
    assert np.tan(lean) == pytest.approx(25 / 15**2 * (15 - 0.86 * np.sin(lean)) / 9.81, rel=0.04)


@pytest.mark.parametrize(("speed", "radius"), [(4.2, 5.5), (5, 5.5), (6, 6), (10, 15), (15, 50)])
def test_a_deep_turn_is_held(speed, radius):
    path = [{"straight": 2 * speed}, {"radius": radius, "turn": 720}]
    tape = simulate(rider={"speed": speed, "path": path})
    assert tape.notices == ()
    assert np.abs(tape["path_error"]).max() < 0.5


@pytest.mark.parametrize("speed", [4, 4.5, 5, 5.5])
def test_forty_degrees_are_held_on_a_radius_of_a_few_wheelbases(speed):
    radius = speed**2 / (9.81 * np.tan(np.radians(40)))
    path = [{"straight": 3 * speed}, {"radius": radius, "turn": -720}, {"straight": 2 * speed}]
    tape = simulate(rider={"speed": speed, "path": path})
    assert tape.notices == ()
    assert np.abs(tape["path_error"]).max() < 0.5


def test_halving_the_step_changes_nothing_visible():
    rider = {"speed": 5, "path": [{"cones": 3, "spacing": 6, "swing": 0.7}]}
    coarse, fine = (simulate(rider=rider, step=step) for step in (0.002, 0.001))
    for name in ("x", "y", "roll", "steer"):
        assert np.abs(coarse[name] - fine[name]).max() < 1e-3


def test_a_fall_is_reported_and_the_tape_goes_on_to_rest():
    tape = example("capsize")
    assert abs(tape["roll"][-1]) > np.radians(70)
    assert "on the ground at 17.12 s" in tape.notices[-1]
    assert (tape.end > 20, tape["speed"][-1], tape["speed"].max() < 12) == (True, 0, True)


def test_a_bump_lifts_the_wheel_and_the_ground_never_pulls():
    load = example("bump")["front_fz"]
    assert (load == 0).sum() > 3
    assert (load * load[0] >= 0).all()


def test_a_written_tape_reads_back_unchanged(cli, tmp_path):
    assert cli("simulate", "lane-change").status == 0
    written, tape = cinema.read_tape(tmp_path / "renders/lane-change.csv"), example("lane-change")
    for name in ("x", "y", "roll", "steer", "steer_torque", "front_fy"):
        np.testing.assert_allclose(written[name], tape[name], atol=1e-4)


def test_plots_and_the_stable_range(cli, tmp_path):
    assert "steer_torque" in cli("plot", "gust", "steer_torque", "--every", "1").out
    assert cli("plot", "gust", "slalom", "roll", "-o", "a.svg").status == 0
    assert "<svg" in (tmp_path / "a.svg").read_text()
    assert "4.29" in cli("stability", "benchmark").out


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("[bicycle]\nmB = -3", "mB"),
        ("[tires]\nfriction = -1", "friction"),
        ("reaction_time = 9", "reaction_time"),
    ],
)
def test_impossible_values_are_refused_by_name(cli, tmp_path, text, named):
    (tmp_path / "m.toml").write_text(f"duration = 1\n[rider]\nspeed = 5\n{text}\n")
    ending = cli("simulate", "m.toml")
    assert (ending.status != 0, named in ending.err) == (True, True)
