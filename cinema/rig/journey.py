"""A tape that has been given a place and a time in the scene."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from cinema.arrays import Bools, Floats
from cinema.geometry.signal import Signal
from cinema.geometry.transforms import transform_point
from cinema.tape.tape import Tape

# Long enough to average out a weave or a slalom, short enough to follow a corner.
_HEADING_SECONDS = 0.8
# People look to where they will be heading this many seconds on, up to this angle.
_LOOK_AHEAD_SECONDS, _MOST_GAZE = 0.6, math.radians(38)


@dataclass(frozen=True, eq=False)
class Journey:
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

    def finished(self) -> "Journey":
        """Itself, unless its tape is a sketch."""
        return replace(self, tape=self.tape.finished()) if self.tape.is_sketch else self

    def tape_times(self, times: Floats) -> Floats:
        """Before and after its tape, it stands still."""
        tape_times: Floats = (times - self.delay).clip(self.tape.start, self.tape.end)
        return tape_times

    def is_there(self, times: Floats) -> Bools:
        """One of a table's many is not there before or after their rows."""
        is_on_tape: Bools = (self.start <= times) & (times <= self.end)
        return is_on_tape | (not self.tape.comes_and_goes)

    def roughly(self, times: Floats) -> tuple[Floats, Floats]:
        """(frames, 2) places and (frames,) headings, straight from the tape's rows."""
        tape, turned = self.tape, self.world_from_tape[:2, :2]
        x, y, yaw = (np.interp(times - self.delay, tape.time, tape[n]) for n in ("x", "y", "yaw"))
        places = np.column_stack([x, y]) @ turned.T + self.world_from_tape[:2, 3]
        return places, yaw + math.atan2(turned[1, 0], turned[0, 0])

    def contacts(self, times: Floats) -> Floats:
        """(frames, n, 3): where it meets the ground, from the rear to the front."""
        return transform_point(self.world_from_tape, self._contacts.at(self.tape_times(times)))

    def heading(self, times: Floats) -> Floats:
        """(frames,): where it points, without its wobble, even as it stops or backs."""
        turn = math.atan2(self.world_from_tape[1, 0], self.world_from_tape[0, 0])
        return self._steady_yaw.at(self.tape_times(times)) + turn

    def calm_yaw(self, tape_times: Floats) -> Floats:
        return self._calm_yaw.at(tape_times)

    def gaze(self, tape_times: Floats, yaw: Floats) -> Floats:
        """(frames,): how far to the right of this yaw a person looks."""
        ahead = self.calm_yaw(tape_times + _LOOK_AHEAD_SECONDS) - yaw
        return _MOST_GAZE * np.tanh(ahead / _MOST_GAZE)

    @cached_property
    def _contacts(self) -> Signal:
        return self.tape.contacts.points.tabled()

    @cached_property
    def _calm_yaw(self) -> Signal:
        return self.tape.signal("yaw").smoothed(0.25).tabled()

    @cached_property
    def _steady_yaw(self) -> Signal:
        return self.tape.signal("yaw").smoothed(_HEADING_SECONDS)
