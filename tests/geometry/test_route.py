"""Routes against the circle, whose heading, curvature and parallels are known."""

import numpy as np
import pytest

from cinema.geometry.route import route_on, route_through, smoothed_line
from cinema.geometry.signal import Signal

RADIUS, GRADE = 20.0, 0.05


def helix(along, side=1):
    """From the origin along x, turning right (side 1) or left (-1) while it climbs."""
    angle = along / RADIUS
    x, y = RADIUS * np.sin(angle), side * RADIUS * (1 - np.cos(angle))
    return np.column_stack([x, y, -GRADE * along])


def evened(side):
    return route_through(helix(200 * np.linspace(0, 1, 20_000) ** 1.3, side), 0.25)


def already_even(side):
    return route_on(helix(np.linspace(0, 200, 801), side))


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("make", [evened, already_even])
def test_more_than_a_full_circle_has_its_length_heading_and_curvature(make, side):
    route, inner = make(side), slice(2, -2)
    assert route.along[-1] == pytest.approx(200, abs=0.01)
    np.testing.assert_allclose(np.hypot(*np.diff(route.points[:, :2].T)), route.step, rtol=1e-4)
    np.testing.assert_allclose(route.heading[inner], side * route.along[inner] / RADIUS, atol=1e-3)
    np.testing.assert_allclose(route.curvature[inner], side / RADIUS, rtol=1e-3)


@pytest.mark.parametrize("make", [evened, already_even])
def test_places_to_the_right_lie_inside_a_right_turn(make):
    route, random = make(1), np.random.default_rng(0)
    along, offset = random.uniform(1, 199, 50), random.uniform(-5, 5, 50)
    x, y, z = route.beside(along, offset).T
    wanted = (RADIUS - offset) * np.exp(1j * (along / RADIUS - np.pi / 2))
    np.testing.assert_allclose(x + 1j * (y - RADIUS), wanted, atol=5e-3)
    np.testing.assert_allclose(z, -GRADE * along, atol=1e-3)
    x, y, _ = route.parallel(3.0).T
    np.testing.assert_allclose(np.hypot(x, y - RADIUS), RADIUS - 3, atol=1e-3)


def test_values_are_held_past_the_ends():
    route = evened(1)
    np.testing.assert_allclose(route.at(route.z, np.array([-9.0, 999.0])), [0, -10], atol=1e-3)


def test_smoothing_takes_out_noise_but_cuts_no_corner():
    along = np.linspace(0, 200, 801)
    true = helix(along)
    way = Signal(along, true + np.random.default_rng(1).normal(0, 0.3, true.shape))
    line = smoothed_line(way, 5.0)
    radii = np.hypot(line[100:-100, 0], line[100:-100, 1] - RADIUS)
    # A plain Gaussian window of 5 m would shrink this circle by 0.6 m.
    assert np.abs(radii - RADIUS).max() < 0.15
    np.testing.assert_array_equal(line[:, 2], way.values[:, 2])
    assert np.abs(smoothed_line(way, 5.0, 15.0) - true)[100:-100, 2].max() < 0.1
