"""A route, which has places and no times, ridden at a speed."""

from dataclasses import replace

import numpy as np

from cinema.errors import InputError
from cinema.geometry.paths import distance_along
from cinema.geometry.signal import Signal
from cinema.tape.findings import Finding
from cinema.tape.repair.clock import LONGEST_TAPE
from cinema.tape.repair.findings import Repair
from cinema.tape.repair.recording import Recording

# The seconds between the rows that are made, and over which a corner is rounded.
_ROW_STEP, _ROUNDING = 0.25, 0.8
_SLOWEST = 0.1


def ridden(route: Recording, source: str) -> tuple[Recording, Finding]:
    """`route` has its rows' numbers for times. It goes straight from each place to the next."""
    x, y, speed = (route.samples[name] for name in ("x", "y", "speed"))
    along = distance_along(np.column_stack([x.values, y.values]))
    speeds = np.maximum(np.abs(np.interp(x.time, speed.time, speed.values)), _SLOWEST)
    passing = np.concatenate([[0], np.cumsum(2 * np.diff(along) / (speeds[1:] + speeds[:-1]))])
    if not 0 < passing[-1] <= LONGEST_TAPE:
        raise InputError(
            f"{source}: its {along[-1]:,.0f} m would take {passing[-1]:,.0f} s, and a tape lasts "
            "more than 0 s and at most 7 days. Give a route that goes somewhere, at a riding speed."
        )
    time = np.linspace(0, passing[-1], int(passing[-1] / _ROW_STEP) + 2)
    numbers = np.interp(time, passing, x.time)
    samples = {
        name: Signal(time, np.interp(numbers, signal.time, signal.values))
        for name, signal in route.samples.items()
    }
    for axis in "xy":
        samples[axis] = Signal(time, samples[axis].smoothed(_ROUNDING).at(time))
    rows = route.rows[np.minimum(route.time.searchsorted(numbers), len(route.rows) - 1)]
    cause = f"there are no times, so its {along[-1]:,.0f} m are ridden at its speed."
    return replace(route, time=time, rows=rows, samples=samples), Finding(Repair.ROUTE, cause)
