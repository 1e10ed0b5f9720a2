"""Vectors as tuples of three numbers, which stay in registers."""

import math

import numpy as np

from cinema.compiled.jit import Array, inline

Vec = tuple[float, float, float]

# Lengths are kept above this, whose square is still a number, so that a zero vector gives no NaN.
LEAST_LENGTH = 1e-150
# A unit vector with more than this along z is too near that axis to be crossed with it.
_NEARLY_Z = 0.9


@inline
def vec(row: Array) -> Vec:
    return row[0], row[1], row[2]


@inline
def single(row: Array) -> Array:
    """In single precision."""
    return np.float32(row[0]), np.float32(row[1]), np.float32(row[2])


@inline
def store(row: Array, value: Vec) -> None:
    row[0], row[1], row[2] = value


@inline
def dot(a: Vec, b: Vec) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def cross(a: Vec, b: Vec) -> Vec:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def plus(a: Vec, b: Vec) -> Vec:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inline
def minus(a: Vec, b: Vec) -> Vec:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inline
def scaled(a: Vec, factor: float) -> Vec:
    return a[0] * factor, a[1] * factor, a[2] * factor


@inline
def moved(a: Vec, way: Vec, amount: float) -> Vec:
    """a + amount * way"""
    return a[0] + amount * way[0], a[1] + amount * way[1], a[2] + amount * way[2]


@inline
def norm(a: Vec) -> float:
    return math.sqrt(dot(a, a))


@inline
def unit(a: Vec) -> Vec:
    return scaled(a, 1.0 / max(norm(a), LEAST_LENGTH))


@inline
def square_to(a: Vec) -> Vec:
    """Some unit vector at right angles to the unit vector `a`."""
    return unit(cross(a, (0.0, 0.0, 1.0) if abs(a[2]) < _NEARLY_Z else (0.0, 1.0, 0.0)))


@inline
def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inline
def smoothstep(low: float, high: float, value: float) -> float:
    share = clamp((value - low) / (high - low), 0.0, 1.0)
    return share * share * (3.0 - 2.0 * share)
