"""One impossible thing in an ordinary ride is told, with its time; possible things are not."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from cinema.motion.sources import load_tapes
from cinema.tape.read import builtin_tapes
from cinema.tape.settings import TapeSettings
from tests.support import FIGURE_EIGHT, read, tape_of


def swell(size, at=6.0, width=0.7):
    return lambda t: size * np.exp(-(((t - at) / width) ** 2))


def straight(**changes):
    level = {"x": lambda t: 5 * t, "y": 0, "roll_rad": 0, "steer_rad": 0, "yaw_rad": 0}
    return tape_of(40, 25, **level | changes)


@pytest.mark.parametrize(
    ("what", "changes"),
    [
        ("pitch", {"pitch_deg": swell(70)}),
        ("sideslip", {"yaw_rad": swell(1.0)}),
        ("acceleration", {"x": lambda t: 5 * t + swell(12)(t)}),
        ("grade", {"z": swell(-5)}),
        ("cadence", {"cadence": lambda t: 80 + swell(300)(t)}),
    ],
)
def test_what_is_impossible_is_told_with_its_time(what, changes):
    (told,) = [notice for notice in straight(**changes).notices if f"its {what} reaches" in notice]
    assert told.startswith("check this: at ")
    assert float(told.split()[3]) == pytest.approx(6, abs=0.7)


@pytest.mark.parametrize("name", sorted(builtin_tapes().keys() - {"peloton"}))
def test_the_built_in_rides_raise_no_doubt(name):
    tapes = load_tapes(builtin_tapes()[name], TapeSettings())
    assert [finding for tape in tapes for finding in tape.findings if finding.is_doubt] == []


def test_an_unused_column_that_moves_like_the_inferred_roll_is_named():
    true = read(FIGURE_EIGHT)
    x, y, _ = true.path.values.T
    columns = {"time": true.time, "x": x, "y": y, "ch3": np.cos(true.time * 9)}
    notices = read(columns | {"ch7": -np.degrees(true["roll"])}).notices
    assert any("--column 'roll=-ch7'" in notice for notice in notices)
    assert not any("ch3" in notice for notice in notices)


@pytest.mark.parametrize("mount", [(0, 0, 0), (180, 0, 0), (-90, 0, -90)], ids=str)
def test_a_quaternion_gives_the_frames_angles_however_its_sensor_is_mounted(mount):
    true = read(FIGURE_EIGHT)
    x, y, _ = true.path.values.T
    angles = np.column_stack([true["roll"], -true["pitch"], -true["yaw"]])
    sensor = Rotation.from_euler("xyz", angles) * Rotation.from_euler("xyz", mount, degrees=True)
    signs = np.random.default_rng(0).choice([-1, 1], (len(x), 1))
    quaternion = dict(zip(("qx", "qy", "qz", "qw"), (signs * sensor.as_quat()).T, strict=True))
    tape = read({"time": true.time, "x": x, "y": -y} | quaternion)
    for name in ("roll", "pitch", "yaw"):
        assert np.cos(tape[name] - true[name]) == pytest.approx(1, abs=1e-9)
