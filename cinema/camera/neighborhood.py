"""Looking a little before and after each frame, in a way that does not depend on the others."""

from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Neighborhood:
    times: Floats
    """(samples,): every time that some frame needs, once."""
    rows: Ints
    """(frames, 2 reach + 2): each frame's samples. The frame lies between the middle two."""
    offsets: Floats
    """The same shape: from the frame to each sample, as a share of the reach."""


def neighborhood_of(
    clock: Floats, span: tuple[float, float], step: float, reach: int
) -> Neighborhood:
    """Samples lie on whole multiples of `step`, and stop at the ends of `span`."""
    ticks = np.floor(clock / step)[:, None] + np.arange(-reach, reach + 2)
    unique, rows = np.unique(ticks, return_inverse=True)
    offsets = (ticks * step - clock[:, None]) / (reach * step)
    return Neighborhood(np.clip(unique * step, *span), rows.reshape(ticks.shape), offsets)
