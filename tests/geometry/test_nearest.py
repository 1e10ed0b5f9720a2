"""The nearest point of a line, against comparing every pair."""

import numpy as np
import pytest

from cinema.geometry.nearest import NearestPoints


@pytest.mark.parametrize("count", [1, 3, 1001, 3500])
@pytest.mark.parametrize("axes", [2, 3])
def test_distances_to_a_line_that_crosses_itself(count, axes):
    random = np.random.default_rng(count)
    points = 5e6 + np.cumsum(random.normal(size=(count, axes)), axis=0)
    places = points[random.integers(count, size=700)] + random.normal(0, 8, (700, axes))
    every = np.linalg.norm(places[:, None] - points, axis=-1)
    assert NearestPoints(points).distances(places) == pytest.approx(every.min(axis=1), abs=1e-9)
