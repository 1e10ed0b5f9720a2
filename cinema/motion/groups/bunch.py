"""A group's riders at one instant, in the course's own axes, in which the road is straight."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cinema.arrays import Floats

TICK, SLOWEST = 0.1, 2.0
"""The seconds between a rider's decisions, and the least speed at which they balance, in m/s."""
ALONG, ACROSS = range(2)
"""The components of a place or a velocity, on an array's last axis."""
TAKING_UP, BRAKING, HARD_BRAKING = 0.5, 2.5, 4.0
"""A wanted speed is taken up within these seconds, by braking at up to these m/s^2, or at need."""


@dataclass(frozen=True, eq=False)
class Bunch:
    place: Floats
    """(riders, 2)"""
    velocity: Floats
    pace: Floats
    """(riders,): the speed over the ground that each is pedaling or braking for."""
    is_up: NDArray[np.bool_]

    @property
    def along(self) -> Floats:
        return self.place[:, ALONG]

    @property
    def offset(self) -> Floats:
        return self.place[:, ACROSS]
