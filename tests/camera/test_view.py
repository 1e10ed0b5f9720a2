import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from cinema.camera.view import View

WIDTH, HEIGHT = 640, 200


def bearings(local):
    return np.arctan2(local[..., 1], local[..., 0]), local[..., 2] / np.hypot(*local.T[:2]).T


def in_flat_picture(local, aside=0.0, convergence=np.inf):
    x, y, z = np.moveaxis(local, -1, 0)
    u = 500 * ((y - aside) / x + aside / convergence)
    return (x > 0) & (np.abs(u) < WIDTH / 2) & (np.abs(500 * z / x) < HEIGHT / 2)


def in_either_eye(local):
    return in_flat_picture(local, -2.0, 3.0) | in_flat_picture(local, 2.0, 3.0)


def in_panorama(local):
    turn, slope = bearings(local)
    return (np.abs(150 * turn) < WIDTH / 2) & (np.abs(150 * (slope - 0.3)) < HEIGHT / 2)


@pytest.mark.parametrize(
    ("focal", "choices", "is_inside", "axes"),
    [
        (500.0, {}, in_flat_picture, 1),
        (500.0, {"eye_separation": 4.0, "convergence": 3.0}, in_either_eye, 1),
        (150.0, {"surface": "cylinder", "shift": (0.0, 0.3)}, in_panorama, 2),
    ],
)
def test_a_sphere_has_a_scale_if_any_of_it_is_seen(focal, choices, is_inside, axes):
    random, camera = np.random.default_rng(1), np.eye(4)
    camera[:3] = np.column_stack([Rotation.from_rotvec([0.2, 0.5, 2]).as_matrix(), [40, -7, -2]])
    local, radii = random.normal(0, 7, (1500, 3)), random.uniform(0.1, 1.5, 1500)
    ways = random.normal(size=(200, 3))
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    is_seen = is_inside(local[:, None] + radii[:, None, None] * ways).any(axis=1)

    view = View(camera, focal, WIDTH, HEIGHT, **choices)
    scales = view.pixels_per_meter(local @ camera[:3, :3].T + camera[:3, 3], radii)

    depths = local[:, 0] if axes == 1 else np.hypot(local[:, 0], local[:, 1])
    assert is_seen.sum() > 50
    assert scales[is_seen] == pytest.approx(focal / np.maximum(depths, radii)[is_seen])
    assert (scales[~is_seen] == 0).mean() > 0.95
