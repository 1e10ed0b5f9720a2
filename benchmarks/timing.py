"""Timing rivals in turn, so that a busy machine slows them alike, and printing the table."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

CINEMA = [sys.executable, "-m", "cinema"]
_UNITS = ((1, "s"), (1e3, "ms"), (1e6, "\u00b5s"))


@dataclass(frozen=True)
class Timing:
    seconds: list[float]

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)

    def __str__(self) -> str:
        scale, unit = next(pair for pair in _UNITS if pair[0] * self.median >= 1 or pair[0] > 1e3)
        middle, low, high = (scale * s for s in (self.median, min(self.seconds), max(self.seconds)))
        return f"{middle:.3g} {unit} ({low:.3g} to {high:.3g})"


def side_by_side(
    *rivals: Callable[[], object],
    rounds: int = 5,
    per: int = 1,
    warm: bool = True,
    clock: Callable[[], float] = time.perf_counter,
) -> list[Timing]:
    """Each rival's time for one of the `per` things that a call does, after a warming call."""
    timings = [Timing([]) for _ in rivals]
    for number in range(not warm, rounds + 1):
        for rival, timing in zip(rivals, timings, strict=True):
            start = clock()
            rival()
            if number:
                timing.seconds.append((clock() - start) / per)
    return timings


def process(*command: object) -> Callable[[], object]:
    words = [str(word) for word in command]
    # An installed cinema has its bytecode, as its rivals do, so a checkout must keep its own too.
    usual = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return lambda: subprocess.run(words, check=True, capture_output=True, env=usual)


def on_one_core(work: Callable[[], list[Timing]]) -> list[Timing]:
    if not hasattr(os, "sched_setaffinity"):
        return work()
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        return work()
    finally:
        os.sched_setaffinity(0, cores)


def heading() -> None:
    print("| what | cinema | beside | | result | target |\n|---|---|---|---|---|---|")


def row(what, ours, beside="", theirs="", result="", target="", is_met=None) -> None:
    verdict = "" if is_met is None else ": met" if is_met else ": **missed**"
    print(f"| {what} | {ours} | {beside} | {theirs} | {result} | {target}{verdict} |", flush=True)


def as_fast(what: str, ours: Timing, beside: str, theirs: Timing, least: float = 0) -> None:
    ratio = theirs.median / ours.median
    target = (f"{least:g}", ratio >= least) if least else ()
    row(what, ours, beside, theirs, f"{ratio:.3g} times as fast", *target)


def as_long(what: str, ours: Timing, beside: str, theirs: Timing, most: float) -> None:
    ratio = ours.median / theirs.median
    row(what, ours, beside, theirs, f"{ratio:.3g} times as long", f"{most:g}", ratio <= most)
