import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from cinema.geometry import transforms as t
from cinema.geometry.fixed import axis_rotation, fixed_mount
from cinema.geometry.paths import catmull_rom

angles = st.tuples(*[st.floats(-7, 7)] * 3)


@given(angles)
def test_euler_orders_match_scipy(angles):
    roll, pitch, yaw = angles
    zyx, zxy = t.rotation_from_euler_zyx(*angles), t.rotation_from_euler_zxy(*angles)
    assert np.allclose(zyx[:3, :3], Rotation.from_euler("ZYX", [yaw, pitch, roll]).as_matrix())
    assert np.allclose(zxy[:3, :3], Rotation.from_euler("ZXY", [yaw, roll, pitch]).as_matrix())


@given(angles, st.sampled_from([None, np.pi / 2, -np.pi / 2]))
def test_extracted_angles_give_the_rotation_back_even_straight_down(angles, pitch):
    rotation = t.rotation_from_euler_zyx(angles[0], pitch or angles[1], angles[2])
    again = t.rotation_from_euler_zyx(*t.euler_zyx_from_rotation(rotation))
    assert np.allclose(again, rotation, atol=1e-6)


@given(angles)
def test_the_batched_object_transform_agrees_with_pyrr(angles):
    mount = fixed_mount([1, 2, 3], tuple(np.degrees(angles)))
    assert np.allclose(t.object_transform([1, 2, 3], *angles), mount)


def test_pyrr_is_guarded_against_integers_and_null_axes():
    assert np.allclose(axis_rotation([0, 0, 2], 1), t.rotation_z(1.0))
    with pytest.raises(ValueError, match="direction"):
        axis_rotation([0, 0, 0], 1)


@given(angles)
def test_to_local_undoes_a_transform_in_map_coordinates(angles):
    transform = t.object_transform([5.8e6, 6e5, -3], *angles)
    point = np.array([0.1, -0.2, 0.3])
    assert np.allclose(t.to_local(transform, t.transform_point(transform, point)), point, atol=1e-8)


def test_a_closed_curve_through_points_of_a_circle_stays_near_it():
    turn = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    ring = np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])
    curve = catmull_rom(ring, 8, closed=True)
    assert np.allclose(curve[:-1:8], ring)
    assert np.allclose(np.linalg.norm(curve, axis=1), 1, atol=0.003)
