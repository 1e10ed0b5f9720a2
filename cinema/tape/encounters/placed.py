"""Where and when a tape is in a scene."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from cinema.arrays import Bools, Floats
from cinema.tape.tape import Tape


@dataclass(frozen=True, eq=False)
class PlacedTape:
    """All times are the scene's, which are the tape's own plus `delay`, unless named otherwise."""

    tape: Tape
    world_from_tape: Floats = field(default_factory=lambda: np.eye(4))
    """A shift, and a turn about the vertical."""
    delay: float = 0.0

    @property
    def start(self) -> float:
        return self.tape.start + self.delay

    @property
    def end(self) -> float:
        return self.tape.end + self.delay

    def finished(self) -> Self:
        """Itself, unless its tape is a sketch."""
        return replace(self, tape=self.tape.finished()) if self.tape.is_sketch else self

    def tape_times(self, times: Floats) -> Floats:
        """Before and after its tape, it stands still."""
        tape_times: Floats = (times - self.delay).clip(self.tape.start, self.tape.end)
        return tape_times

    def is_there(self, times: Floats) -> Bools:
        """One of a table's many is not there before or after their rows, or in a gap in them."""
        is_there: Bools = (self.start <= times) & (times <= self.end)
        is_there |= not self.tape.comes_and_goes
        for gone, back in self.tape.absences:
            is_there &= (times <= gone + self.delay) | (back + self.delay <= times)
        return is_there

    def roughly(self, times: Floats) -> tuple[Floats, Floats]:
        """(frames, 2) places and (frames,) headings, straight from the tape's rows."""
        tape, turned = self.tape, self.world_from_tape[:2, :2]
        x, y, yaw = (np.interp(times - self.delay, tape.time, tape[n]) for n in ("x", "y", "yaw"))
        places = np.column_stack([x, y]) @ turned.T + self.world_from_tape[:2, 3]
        return places, yaw + math.atan2(turned[1, 0], turned[0, 0])
