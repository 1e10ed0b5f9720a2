"""A camera at work in one shot: its mount, aim and lens together."""

from dataclasses import dataclass

from cinema.arrays import Floats
from cinema.camera.aim import Aim
from cinema.camera.form import Camera
from cinema.camera.lens import Lens
from cinema.camera.mount import Mount, Stance
from cinema.camera.subjects import Subjects
from cinema.camera.view import View


@dataclass(frozen=True, eq=False)
class CameraPath:
    world_from_camera: Floats
    """(frames, 4, 4)"""
    focal_length_mm: Floats
    gate_mm: float

    def focal_pixels(self, width: int) -> Floats:
        return width * self.focal_length_mm / self.gate_mm

    def views(self, width: int, height: int) -> list[View]:
        return [
            View(transform, float(focal), width, height)
            for transform, focal in zip(
                self.world_from_camera, self.focal_pixels(width), strict=True
            )
        ]


class Operator:
    def __init__(self, camera: Camera, subjects: Subjects, aspect: float) -> None:
        self.mount = Mount(camera, subjects)
        self.aim = Aim(camera, self.mount, subjects)
        self._lens = Lens(camera, self.mount, self.aim, subjects, aspect)

    def path(self, clock: Floats) -> CameraPath:
        camera = self._camera_at(clock)
        focal = self._lens.focal_length_mm(clock, camera, self._camera_at)
        return CameraPath(camera, focal, self._lens.gate_mm)

    def _stance_at(self, clock: Floats) -> Stance:
        return self.mount.stance(clock, self._lens.half_view(clock))

    def _camera_at(self, clock: Floats) -> Floats:
        return self.aim.orient(clock, self._stance_at)
