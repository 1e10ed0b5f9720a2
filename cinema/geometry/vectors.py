"""Products and lengths of vectors along an array's last axis."""

import numpy as np
from numpy.typing import ArrayLike

from cinema.arrays import Floats

X, Y, Z = np.eye(3)
_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def vector(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Floats:
    """(..., 3) from components that broadcast together."""
    vectors = np.empty((*np.broadcast(x, y, z).shape, 3))
    vectors[..., 0], vectors[..., 1], vectors[..., 2] = x, y, z
    return vectors


def dot(a: Floats, b: Floats) -> Floats:
    product: Floats = np.einsum("...i,...i->...", a, b)
    return product


def cross(a: Floats, b: Floats) -> Floats:
    """As numpy.cross, which takes several times as long over a few frames."""
    product: Floats = a[..., _NEXT] * b[..., _LAST] - a[..., _LAST] * b[..., _NEXT]
    return product


def length(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    """The same directions at length one. A zero vector stays zero."""
    return vectors / np.maximum(length(vectors), 1e-150)[..., None]


def across(vectors: Floats, axis: Floats) -> Floats:
    """The part of `vectors` that is square to the unit `axis`."""
    return vectors - dot(vectors, axis)[..., None] * axis


def smoothstep(low: float, high: float, values: ArrayLike) -> Floats:
    """0 below `low`, 1 above `high`, and an S-curve between."""
    share = ((np.asarray(values, dtype=float) - low) / (high - low)).clip(0.0, 1.0)
    curve: Floats = share * share * (3 - 2 * share)
    return curve
