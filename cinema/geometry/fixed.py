"""Single matrices that never change in a film, made with pyrr.

pyrr's matrices act on row vectors and need floats; what leaves here acts on column vectors.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from pyrr import matrix44

from cinema.arrays import Floats


def axis_rotation(axis: ArrayLike, angle: float) -> Floats:
    """(4, 4): a right-handed turn of `angle` radians about `axis`."""
    direction = np.asarray(axis, dtype=float)
    if not np.any(direction):
        raise ValueError("an axis needs a direction")
    return np.array(matrix44.create_from_axis_rotation(direction, float(angle), dtype=float).T)


def scaling(factors: ArrayLike) -> Floats:
    """(4, 4): one factor for all axes, or one for each. A negative one mirrors."""
    return np.array(matrix44.create_from_scale(np.ones(3) * np.asarray(factors), dtype=float))


def fixed_mount(
    position: ArrayLike, angles_deg: tuple[float, float, float] = (0, 0, 0), scale: ArrayLike = 1.0
) -> Floats:
    """(4, 4) parent-from-part: scale, then roll, pitch and yaw in degrees, then move."""
    roll, pitch, yaw = (
        axis_rotation(axis, math.radians(angle))
        for axis, angle in zip(np.eye(3), angles_deg, strict=True)
    )
    move: Floats = matrix44.create_from_translation(np.asarray(position, float), dtype=float).T
    return move @ yaw @ pitch @ roll @ scaling(scale)
