"""The riders that a camera can see in one shot, and the ground that it stands on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cinema.arrays import Floats
from cinema.camera.keys import value_at
from cinema.errors import InputError, unknown
from cinema.rig.riding.ride import Ride
from cinema.rig.skeleton import Pose
from cinema.rig.walking.walk import Walk

# Riders within this many meters of each other can share a picture.
_TOGETHER = 40.0
_STANDING_FOR_A_GROUP = 8


@dataclass(frozen=True, eq=False)
class Subjects:
    """Everything here is a function of the shot's clock, which is what keys are timed by."""

    rides: Mapping[str, Ride]
    shown: tuple[str, ...]
    span: tuple[float, float]
    """The clock's least and greatest reading."""
    frozen_at: float | None
    """The scene's time during a hold. Otherwise the clock is the scene's time."""
    hunches: Mapping[str, Any]
    """In degrees, fixed or keyed."""
    ground_z: Callable[[Floats], Floats]
    """(n, 2) places to the z of the ground there."""
    y_sign: float = 1.0
    """-1 where the script has y to the left."""

    def scene_times(self, clock: Floats) -> Floats:
        return clock if self.frozen_at is None else np.full(len(clock), self.frozen_at)

    def hunch(self, name: str, clock: Floats) -> Floats | None:
        return np.radians(value_at(self.hunches[name], clock)) if name in self.hunches else None

    def pose(self, name: str, clock: Floats) -> Pose:
        return self.rides[name].pose(self.scene_times(clock), self.hunch(name, clock))

    def centers(self, names: Sequence[str], clock: Floats) -> Floats:
        """(riders, frames, 3)"""
        return np.stack([self.rides[name].center(self.scene_times(clock)) for name in names])

    def heading(self, names: Sequence[str], clock: Floats) -> Floats:
        """(frames,): the first rider's, since a mean of opposite headings would swing about."""
        return self.rides[names[0]].heading(self.scene_times(clock))

    def place(self, at: Floats, height: Floats) -> Floats:
        """(frames, 3) in the world, for a script's (frames, 2) `at` and a height above ground."""
        level = at * [1.0, self.y_sign]
        return np.column_stack([level, self.ground_z(level) - height])

    def riders(self, names: Sequence[str] | None) -> tuple[str, ...]:
        """These names, checked; or else everyone."""
        for name in names or ():
            if name not in self.rides:
                raise unknown("rider", name, self.rides)
        if not (riders := tuple(names or self._everyone)):
            raise InputError("there is no rider for it. Add a [[rider]], or lock the camera.")
        return riders

    @cached_property
    def _everyone(self) -> tuple[str, ...]:
        """All who are shown; but of a group its leaders, and of traffic that is
        scattered only the longest ride."""
        names, rides = self.shown or tuple(self.rides), self.rides
        if len(names) > _STANDING_FOR_A_GROUP and all(rides[name].tape.roadway for name in names):
            return names[:_STANDING_FOR_A_GROUP]
        if any(rides[name].tape.comes_and_goes for name in names):
            centers = self.centers(names, np.linspace(*self.span, 8))
            if np.ptp(centers, axis=0).max() > _TOGETHER:
                return (max(names, key=lambda name: rides[name].end - rides[name].start),)
        return names

    def rider_and_landmark(self, text: str) -> tuple[str, str | None]:
        return self.rider_and_part(text, "landmark", Ride.landmarks, Walk.landmarks)

    def rider_and_part(
        self, text: str, kind: str, parts: Sequence[str], on_foot: Sequence[str]
    ) -> tuple[str, str | None]:
        """`lead.head`, `lead`, or for the first rider shown just `head`.

        `on_foot` are those of the `parts` that a pedestrian has.
        """
        if text in self.rides:
            return text, None
        name, dot, part = text.rpartition(".")
        if not dot and text not in parts:
            raise unknown("rider", text, self.rides)
        rider = self.riders([name] if dot else None)[0]
        if part not in (parts := parts if self.rides[rider].has_bicycle else on_foot):
            raise unknown(kind, part, parts)
        return rider, part
