import numpy as np
import pytest

from cinema.geometry.transforms import rotation_from_euler_zxy, rotation_from_euler_zyx
from cinema.vehicle.contact import pose_fork, solve_pitch, wheel_contacts
from cinema.vehicle.files import read_bicycle


def test_the_solved_pitch_matches_the_reference_table():
    roll, steer = np.radians([[10, 30, 30, -20, 0], [10, 10, -10, 45, 90]])
    expected = [-0.002408155, -0.005856208, 0.008754322, 0.016807177, -0.006583129]
    pitch = solve_pitch(read_bicycle("benchmark"), roll, steer, "zxy")
    assert np.abs(pitch - expected).max() < 1e-8


@pytest.mark.parametrize("name", ["default", "benchmark", "child"])
@pytest.mark.parametrize(
    ("order", "rotation"), [("zxy", rotation_from_euler_zxy), ("zyx", rotation_from_euler_zyx)]
)
def test_both_wheels_are_level_at_the_solved_pitch(name, order, rotation):
    bicycle = read_bicycle(name)
    roll, steer = np.random.default_rng(1).uniform(-1, 1, (2, 500)) * [[1.0], [1.5]]
    chassis = rotation(roll, solve_pitch(bicycle, roll, steer, order), 0.0)
    rear, front = wheel_contacts(bicycle, chassis, chassis @ pose_fork(bicycle, steer))
    assert np.abs(rear[:, 2] - front[:, 2]).max() < 1e-9


def test_the_pitch_stays_finite_in_a_fall():
    roll, steer = np.meshgrid(np.linspace(-3.2, 3.2, 41), np.linspace(-3.2, 3.2, 41))
    assert np.isfinite(solve_pitch(read_bicycle(), roll.ravel(), steer.ravel())).all()
