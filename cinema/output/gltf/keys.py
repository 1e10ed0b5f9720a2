"""Transforms as glTF has them, with no more keys than it takes to draw straight lines between."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from cinema.arrays import Floats, Ints
from cinema.geometry.transforms import origin_of

_LONGEST_SKIP = 256


class Trs(NamedTuple):
    """Each has a row for every frame."""

    translation: Floats
    rotation: Floats
    """Quaternions with w last, each on the side of the one before."""
    scale: Floats


def trs_of(transforms: Floats) -> Trs:
    scale = np.linalg.norm(transforms[:, :3, :3], axis=1)
    scale[:, 0] *= np.sign(np.linalg.det(transforms[:, :3, :3]))
    turns = Rotation.from_matrix(transforms[:, :3, :3] / scale[:, None]).as_quat()
    turns[1:] *= np.cumprod(np.where(np.sum(turns[1:] * turns[:-1], axis=1) < 0, -1, 1))[:, None]
    return Trs(origin_of(transforms), turns, scale)


def needed_rows(frames: Ints, values: Floats, tolerance: float) -> Ints:
    """Of (n, columns) values: blocks of 2, 4, 8 and more are dropped where straight."""
    is_needed, span = np.ones(len(values), bool), 2
    while span <= _LONGEST_SKIP and span < len(values):
        rows = np.arange(0, len(values) - span, span)[:, None] + np.arange(span + 1)
        times, block = frames[rows], values[rows]
        shares = ((times - times[:, :1]) / (times[:, -1:] - times[:, :1]))[..., None]
        off = block[:, :1] + shares * (block[:, -1:] - block[:, :1]) - block
        is_straight = np.abs(off).max(axis=(1, 2)) <= tolerance
        if not is_straight.any():
            break
        is_needed[rows[is_straight, 1:-1]], span = False, 2 * span
    return np.flatnonzero(is_needed)
