"""What each signal shows and when: from SUMO's log, or else from its fixed-time program."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.world.maps.plan import ASPECTS
from cinema.world.maps.sumo.documents import Attributes, seconds

# By SUMO's letter. Its "s" is a red light that may be passed after a stop.
_ASPECTS = {"r": "red", "s": "red", "u": "red_amber", "g": "green", "G": "green"}
_ASPECTS |= {"y": "amber", "Y": "amber"}
# A program is worked out for at most this many phases, which is days of any real one.
_MOST_PHASES = 100_000


class Switches(NamedTuple):
    times: list[float]
    """By SUMO's clock, in order."""
    states: list[str]
    """A letter for each link."""

    def of_link(self, index: int) -> tuple[Floats, Ints]:
        """The times at which it changes, and its aspects from then on."""
        letters = (state[index : index + 1] for state in self.states)
        aspects = np.array([ASPECTS.index(_ASPECTS.get(letter, "off")) for letter in letters], int)
        changes = np.diff(aspects, prepend=-1) != 0
        return np.array(self.times)[changes], aspects[changes]


@dataclass
class _Program:
    is_fixed: bool
    offset: float
    durations: list[float] = field(default_factory=list)
    states: list[str] = field(default_factory=list)


class Programs:
    """Takes the elements of files in the order in which SUMO loads them."""

    def __init__(self) -> None:
        self._programs: dict[str, _Program] = {}
        self._latest = _Program(False, 0.0)
        self._switched: set[str] = set()
        self._logs: dict[str, list[tuple[float, str]]] = defaultdict(list)

    def take(self, tag: str, given: Attributes) -> None:
        if tag == "tlsState":
            self._logs[given["id"]].append((seconds(given["time"]), given["state"]))
        elif tag == "tlLogic":
            self._take_program(given)
        elif tag == "phase":
            self._latest.durations.append(seconds(given["duration"]))
            self._latest.states.append(given["state"])
            self._latest.is_fixed &= "next" not in given
        elif tag == "wautJunction":
            self._switched.add(given["junctionID"])

    def _take_program(self, given: Attributes) -> None:
        """The last one to be loaded runs. One with no type only shifts the one before it."""
        offset, before = given.get("offset", "0"), self._programs.get(given["id"])
        if before is None or "type" in given or given.get("programID") == "off":
            is_fixed = given.get("type", "static") == "static"
            before = self._programs[given["id"]] = _Program(is_fixed, 0.0)
        self._latest = before
        if offset == "begin":  # Only the run's configuration knows when that was.
            before.is_fixed = False
        else:
            before.offset = seconds(offset)

    def logged(self, signal: str) -> Switches | None:
        if not (log := sorted(self._logs.get(signal, ()), key=lambda entry: entry[0])):
            return None
        return Switches([time for time, _ in log], [state for _, state in log])

    def computed(self, signal: str, start: float, end: float) -> Switches | None:
        """None unless the clock alone decides what it shows."""
        program = self._programs.get(signal)
        if not (program and program.is_fixed and program.states) or signal in self._switched:
            return None
        cycle = sum(program.durations)
        if min(program.durations) < 0 or (end - start) * len(program.states) >= (
            _MOST_PHASES * cycle
        ):
            return None
        cycles = np.arange(start - (start - program.offset) % cycle, end + cycle, cycle)
        times = cycles[:, None] + np.cumsum([0.0, *program.durations[:-1]])
        return Switches(times.ravel().tolist(), program.states * len(cycles))
