"""Dead reckoning: where a DIS entity is between the packets that it sends."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cinema.arrays import Floats
from cinema.geometry.transforms import rotation_from_euler_zyx, transform_direction
from cinema.geometry.vectors import cross, smoothstep

_FIELDS = {
    "stamp": (4, ">u4"),
    "id": (12, (">u2", 3)),
    "kind": (20, "u1"),
    "domain": (21, "u1"),
    "category": (24, "u1"),
    "velocity": (36, (">f4", 3)),
    "location": (48, (">f8", 3)),
    "angles": (72, (">f4", 3)),  # psi, theta and phi, from the Earth's own axes
    "appearance": (84, ">u4"),
    "algorithm": (88, "u1"),
    "acceleration": (104, (">f4", 3)),
    "spin": (116, (">f4", 3)),
}
PDU = np.dtype(
    {
        "names": list(_FIELDS),
        "offsets": [offset for offset, _ in _FIELDS.values()],
        "formats": [kind for _, kind in _FIELDS.values()],
        "itemsize": 144,
    }
)
"""What is used of an Entity State PDU."""

# The standard's algorithms: 1 stands still, 2 to 5 are in the Earth's axes, and 6 to 9 the body's.
_STATIC, _IN_BODY_AXES = 1, 6
_ACCELERATING, _ROTATING = (4, 5, 8, 9), (3, 4, 7, 8)
_FROZEN_BIT = 21
_CORRECTION_SECONDS = 0.8
_FARTHEST_AHEAD = 12.0


def reckoned(pdus: NDArray[np.void], times: Floats, clock: Floats) -> tuple[Floats, Floats]:
    """(rows, 3) places and (rows, 4, 4) attitudes, in the Earth's axes.

    When a packet comes, the motion that the one before predicts fades into the new one's.
    """
    latest = np.searchsorted(times, clock, side="right") - 1
    before = np.maximum(latest - 1, 0)
    fading = np.minimum(np.diff(times, append=np.inf), _CORRECTION_SECONDS)[latest]
    share = smoothstep(0, 1, (clock - times[latest]) / fading)[:, None]
    old, new = (_predicted(pdus[rows], clock - times[rows]) for rows in (before, latest))
    return _faded(old, new, share)


class Reckoning(NamedTuple):
    """An entity's places and attitudes on some rows, in the Earth's axes."""

    clock: Floats
    places: Floats
    attitudes: Floats


def corrected(
    old: Reckoning | None, pdu: np.void, sent: float, heard: float, clock: Floats
) -> Reckoning:
    """On this clock: the old one until a packet is `heard`, fading into what that predicts.

    It needs no later packet, so what has been shown is never changed.
    """
    new = _predicted(np.full(len(clock), pdu), np.maximum(clock - sent, -_CORRECTION_SECONDS))
    if old is None:
        return Reckoning(clock, *new)
    rows = np.searchsorted(old.clock, clock - 1e-6)
    share = np.where(rows < len(old.clock), smoothstep(0, _CORRECTION_SECONDS, clock - heard), 1)
    rows = np.minimum(rows, len(old.clock) - 1)
    return Reckoning(clock, *_faded((old.places[rows], old.attitudes[rows]), new, share[:, None]))


def _faded(
    old: tuple[Floats, Floats], new: tuple[Floats, Floats], share: Floats
) -> tuple[Floats, Floats]:
    turn = old[1].swapaxes(1, 2) @ new[1]
    return old[0] + share * (new[0] - old[0]), old[1] @ _rotation(share * _rotation_vector(turn))


def _predicted(pdus: NDArray[np.void], elapsed: Floats) -> tuple[Floats, Floats]:
    algorithm = pdus["algorithm"][:, None]
    is_moving = (algorithm != _STATIC) & (pdus["appearance"][:, None] >> _FROZEN_BIT & 1 == 0)
    t = np.minimum(elapsed, _FARTHEST_AHEAD)[:, None] * is_moving
    attitude = rotation_from_euler_zyx(*pdus["angles"].astype(float).T[::-1])
    velocity, spin = pdus["velocity"].astype(float), pdus["spin"].astype(float)
    acceleration = pdus["acceleration"] * np.isin(algorithm, _ACCELERATING)
    # A velocity in the body's axes turns with it, and is summed by Gauss's rule.
    turning = spin * (algorithm > _IN_BODY_AXES)
    gaining = acceleration - cross(turning, velocity) * np.isin(algorithm, _ACCELERATING)
    nodes, weights = np.polynomial.legendre.leggauss(8)
    carried = sum(
        weight / 2 * t * transform_direction(_rotation(turning * at), velocity + gaining * at)
        for at, weight in zip((nodes[:, None, None] + 1) / 2 * t, weights, strict=True)
    )
    moved = np.where(
        algorithm >= _IN_BODY_AXES,
        transform_direction(attitude, carried),
        velocity * t + acceleration * t**2 / 2,
    )
    return pdus["location"] + moved, attitude @ _rotation(spin * t * np.isin(algorithm, _ROTATING))


def _rotation(vectors: Floats) -> Floats:
    """(rows, 4, 4): about each vector, by its length."""
    from scipy.spatial.transform import Rotation

    turns = np.tile(np.eye(4), (len(vectors), 1, 1))
    turns[:, :3, :3] = Rotation.from_rotvec(vectors).as_matrix()
    return turns


def _rotation_vector(turns: Floats) -> Floats:
    from scipy.spatial.transform import Rotation

    return Rotation.from_matrix(turns[:, :3, :3]).as_rotvec()
