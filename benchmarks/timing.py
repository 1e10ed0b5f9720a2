"""Timing rivals in turn, so that a busy machine slows them alike."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Timing:
    seconds: list[float]

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)

    def __str__(self) -> str:
        low, high = min(self.seconds), max(self.seconds)
        return f"{1e3 * self.median:,.1f} ms ({1e3 * low:,.1f} to {1e3 * high:,.1f})"


def side_by_side(*rivals: Callable[[], object], rounds: int = 5, per: int = 1) -> list[Timing]:
    """Each rival's time for one of the `per` things that a call does, after a warming call."""
    timings = [Timing([]) for _ in rivals]
    for number in range(rounds + 1):
        for rival, timing in zip(rivals, timings, strict=True):
            start = time.perf_counter()
            rival()
            if number:
                timing.seconds.append((time.perf_counter() - start) / per)
    return timings


def report(what: str, ours: Timing, beside: str, theirs: Timing) -> None:
    print(f"{what}: {ours}\n    {beside}: {theirs}")
    print(f"    {theirs.median / ours.median:.2f} times as fast")
