"""The depth at which a stereo pair's pictures agree: what is there seems to lie on the screen."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from cinema.arrays import Floats
from cinema.camera.aim import Aim
from cinema.camera.form import Camera
from cinema.camera.keys import value_at
from cinema.camera.subjects import Subjects
from cinema.geometry.transforms import origin_of
from cinema.geometry.vectors import length

_NEAREST_SUBJECT = 0.25
# With no subject, nearer than 30 times the eyes' usual separation strains them.
_NEAREST_USUAL, _WITHOUT_RIDERS = 2.0, 10.0
_SAMPLES = 33


class Convergence:
    def __init__(
        self, camera: Camera, aim: Aim, subjects: Subjects, camera_at: Callable[[Floats], Floats]
    ) -> None:
        self._camera, self._aim, self._subjects, self._camera_at = camera, aim, subjects, camera_at

    def at(self, clock: Floats, world_from_camera: Floats) -> Floats:
        """(frames,) in meters: as given, or the distance of what the camera aims at."""
        if self._camera.convergence is not None:
            return value_at(self._camera.convergence, clock)
        if not self._aim.targets and self._camera.aim is None:
            return np.full(len(clock), self._usual)
        way = self._aim.target(clock) - origin_of(world_from_camera)
        return np.maximum(length(way), _NEAREST_SUBJECT)

    @cached_property
    def _usual(self) -> float:
        """One distance for the whole shot, so that a locked camera's background stands still."""
        subjects = self._subjects
        if not subjects.rigs:
            return _WITHOUT_RIDERS
        clock = np.linspace(*subjects.span, _SAMPLES)
        centers = subjects.centers(subjects.riders(self._camera.follow), clock)
        nearest = length(centers - origin_of(self._camera_at(clock))).min(axis=0)
        return max(float(np.median(nearest)), _NEAREST_USUAL)
