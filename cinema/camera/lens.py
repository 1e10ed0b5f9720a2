"""The focal length: as given, or zoomed to hold the subject's size."""

from collections.abc import Callable

import numpy as np

from cinema.arrays import Floats
from cinema.camera.aim import Aim
from cinema.camera.form import Camera
from cinema.camera.keys import value_at
from cinema.camera.mount import Mount
from cinema.camera.neighborhood import neighborhood_of
from cinema.camera.subjects import Subjects
from cinema.camera.view import GATE_WIDTHS_MM
from cinema.errors import located
from cinema.geometry.transforms import frame_from_axes, origin_of, to_local
from cinema.geometry.vectors import length

NORMAL_LENS_MM = 25.0
_ZOOM_RANGE_MM = (1.0, 10_000.0)
# The zoom rides out quick changes of the subject's shape, until its size is off by this share.
_SLACK = 0.035
_ZOOM_STEP, _ZOOM_REACH = 0.1, 10
# The most of the picture's width and height that whole riders may take.
_WIDEST, _TALLEST = 0.92, 0.98
# A panorama frames riders in this share of its view and within these tangents, across and up.
# Otherwise it would stand on top of them.
_PANORAMA_SHARE, _PANORAMA_FRAME = 0.75, (1.0, 0.6)


class Lens:
    def __init__(
        self, camera: Camera, mount: Mount, aim: Aim, subjects: Subjects, aspect: float
    ) -> None:
        """`aspect` is the picture's height over its width."""
        self._camera, self._subjects, self._aspect = camera, subjects, aspect
        gate = camera.gate or "16mm"
        self.gate_mm = GATE_WIDTHS_MM[gate] if isinstance(gate, str) else gate
        self._keeps_all_in = bool(aim.targets) and not any(mark for _, mark in aim.targets)
        self._framed: tuple[str, ...] = ()
        if camera.fill is not None:
            with located("camera.fill"):
                self._framed = subjects.riders([name for name, _ in aim.targets] or mount.followed)

    def half_view(self, clock: Floats) -> Floats:
        """(frames, 2): the tangents of half the view, across and up, before any zooming to fill."""
        tangents: Floats = (self.gate_mm / 2 / self._given_mm(clock))[:, None] * [1.0, self._aspect]
        if self._camera.panorama:
            tangents = np.minimum(_PANORAMA_SHARE * tangents, _PANORAMA_FRAME)
        return tangents

    def _given_mm(self, clock: Floats) -> Floats:
        """A panorama's focal length is the radius to which the gate is bent."""
        if self._camera.panorama:
            return self.gate_mm / np.radians(value_at(self._camera.panorama, clock))
        return value_at(self._camera.focal_length or NORMAL_LENS_MM, clock)

    def focal_length_mm(
        self, clock: Floats, camera: Floats, camera_at: Callable[[Floats], Floats]
    ) -> Floats:
        if not self._framed:
            return self._given_mm(clock)
        around = neighborhood_of(clock, self._subjects.span, _ZOOM_STEP, _ZOOM_REACH)
        weights = np.maximum(1 - around.offsets**2, 0) ** 2
        nearby, _ = self._log_size(around.times, camera_at(around.times))
        steady = (nearby[around.rows] * weights).sum(axis=1) / weights.sum(axis=1)
        size, distance = self._log_size(clock, camera)
        size += _SLACK * np.tanh((steady - size) / _SLACK)
        share = value_at(self._camera.fill, clock) * self._aspect
        focal: Floats = np.clip(self.gate_mm * share * distance / np.exp(size), *_ZOOM_RANGE_MM)
        return focal

    def _log_size(self, clock: Floats, camera: Floats) -> tuple[Floats, Floats]:
        """The log of the subject's height in meters as the camera sees it, and its distance."""
        subjects, eye = self._subjects, origin_of(camera)
        way = subjects.centers(self._framed, clock).mean(axis=0) - eye
        distance = np.maximum(length(way), 0.1)
        sight = frame_from_axes(eye, way + 1e-6 * camera[:, :3, 0], camera[:, :3, 1])
        spheres = np.concatenate(
            [subjects.rigs[name].outline(subjects.pose(name, clock)) for name in self._framed],
            axis=1,
        )
        local = to_local(sight[:, None], spheres[..., :3])
        enlargement = distance[:, None] / np.maximum(local[..., 0], 0.2 * distance[:, None])
        y, z, radius = (
            enlargement * part for part in (local[..., 1], local[..., 2], spheres[..., 3])
        )
        size = (z + radius).max(axis=1) - (z - radius).min(axis=1)
        if self._keeps_all_in:
            fill = value_at(self._camera.fill, clock)
            wide = 2 * (np.abs(y) + radius).max(axis=1) * self._aspect / _WIDEST
            tall = 2 * (np.abs(z) + radius).max(axis=1) / _TALLEST * (len(self._framed) > 1)
            size = np.maximum(size, np.minimum(fill, 1) * np.maximum(wide, tall))
        return np.log(np.maximum(size, 1e-3)), distance
