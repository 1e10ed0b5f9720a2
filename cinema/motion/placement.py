"""Moving a ride from the origin to where its rider starts."""

from collections.abc import Mapping

import numpy as np

from cinema.arrays import Floats
from cinema.motion.form import Pedestrian


def placed(variables: Mapping[str, Floats], person: Pedestrian) -> dict[str, Floats]:
    """The same variables, with those that are in the world's axes turned and moved."""
    moved, turn = dict(variables), np.radians(person.yaw)
    for suffix, offset in (("", complex(*person.at)), ("_rate", 0j), ("_acceleration", 0j)):
        if (x := f"x{suffix}") in moved and (y := f"y{suffix}") in moved:
            level = offset + (moved[x] + 1j * moved[y]) * np.exp(1j * turn)
            moved[x], moved[y] = level.real, level.imag
    if "yaw" in moved:
        moved["yaw"] = moved["yaw"] + turn
    return moved
