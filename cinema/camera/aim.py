"""Where the camera points: after a subject, at a place, or by its angles."""

from collections.abc import Callable

import numpy as np

from cinema.arrays import Floats
from cinema.camera.form import Camera
from cinema.camera.keys import Keys, value_at
from cinema.camera.mount import Mount, Stance
from cinema.camera.neighborhood import neighborhood_of
from cinema.camera.subjects import Subjects
from cinema.errors import located
from cinema.geometry.transforms import rotation_from_euler_zyx, to_local
from cinema.geometry.vectors import length, smoothstep, unit, vector

# Pan that happens above these angles from the level is spread over about two seconds.
_STEEP = (np.radians(62), np.radians(78))
_SWING_STEP, _SWING_REACH = 1 / 30, 36


class Aim:
    def __init__(self, camera: Camera, mount: Mount, subjects: Subjects) -> None:
        self._camera, self._subjects = camera, subjects
        aim = camera.aim
        self._point = (
            aim if isinstance(aim, Keys) or (aim and not isinstance(aim[0], str)) else None
        )
        self.targets: list[tuple[str, str | None]] = []
        """The riders aimed at, each with a landmark or None."""
        has_angles = camera.pan is not None or camera.tilt is not None
        with located("camera.aim"):
            if isinstance(aim, tuple) and aim and self._point is None:
                self.targets = [subjects.rider_and_landmark(t) for t in aim]
            elif self._point is None and not has_angles and not mount.bolted:
                self.targets = [(name, None) for name in subjects.riders(mount.followed)]
        self._keeps_its_angles = bool(mount.followed) and self.targets == [
            (name, None) for name in mount.followed
        ]

    def orient(self, clock: Floats, stance_at: Callable[[Floats], Stance]) -> Floats:
        """World-from-camera, (frames, 4, 4)."""
        camera, stance = self._camera, stance_at(clock)
        pan, tilt, roll = (
            np.radians(value_at(angle or 0.0, clock))
            for angle in (camera.pan, camera.tilt, camera.roll)
        )
        if not self.targets and self._point is None:
            pan = stance.home_pan if camera.pan is None else pan
        else:
            pan, tilt = _angles(self._way(clock, stance))
            # Straight down or up, a roll is the same as a pan. So roll can stand in for a pan
            # that would be too sudden, and the subject stays in the middle.
            overhead = _steepness(stance.overhead) * _steepness(tilt)
            roll = roll - np.sign(tilt) * overhead * _wrapped(stance.home_pan - pan)
            if not self._keeps_its_angles:
                roll = roll + self._swing(clock, pan, stance_at)
        return stance.world_from_base @ rotation_from_euler_zyx(roll, tilt, pan)

    def _way(self, clock: Floats, stance: Stance) -> Floats:
        """(frames, 3): the direction of the target in the base's axes, never quite vertical."""
        way = to_local(stance.world_from_base, self.target(clock))
        home = vector(np.cos(stance.home_pan), np.sin(stance.home_pan), 0.0)
        return unit(way + (1e-7 * length(way) + 1e-6)[:, None] * home)

    def target(self, clock: Floats) -> Floats:
        """(frames, 3), where it is aimed at riders or a point."""
        subjects = self._subjects
        if self._point is not None:
            point = value_at(self._point, clock)
            return subjects.place(point[:, :2], point[:, 2:].sum(axis=1))
        points = [
            subjects.pose(name, clock).landmarks[mark]
            if mark
            else subjects.centers([name], clock)[0]
            for name, mark in self.targets
        ]
        middle: Floats = np.mean(points, axis=0)
        return middle

    def _swing(self, clock: Floats, pan: Floats, stance_at: Callable[[Floats], Stance]) -> Floats:
        """(frames,): the roll that turns the flip of an overhead pass into a slow swing."""
        around = neighborhood_of(clock, self._subjects.span, _SWING_STEP, _SWING_REACH)
        stance = stance_at(around.times)
        ways = self._way(around.times, stance)[around.rows]
        pans, tilts = _angles(ways)
        _, middle_tilts = _angles(ways[:, 1:] + ways[:, :-1])
        steepest = np.max(np.abs([tilts[:, 1:], tilts[:, :-1], middle_tilts]), axis=0)
        weights = -np.sign(middle_tilts) * _steepness(steepest)
        weights *= 1 - _steepness(stance.overhead)[around.rows[:, 1:]]
        turns = weights * _wrapped(np.diff(pans))
        spread = turns * smoothstep(-1, 1, -(around.offsets[:, 1:] + around.offsets[:, :-1]) / 2)
        now = _SWING_REACH
        done = turns[:, :now].sum(axis=1) + weights[:, now] * _wrapped(pan - pans[:, now])
        swing: Floats = spread.sum(axis=1) - done
        return swing


def _angles(way: Floats) -> tuple[Floats, Floats]:
    """Pan and tilt."""
    x, y, z = np.moveaxis(way, -1, 0)
    return np.arctan2(y, x), np.arctan2(-z, np.hypot(x, y))


def _steepness(angle: Floats) -> Floats:
    return smoothstep(*_STEEP, np.abs(angle))


def _wrapped(angle: Floats) -> Floats:
    return (angle + np.pi) % (2 * np.pi) - np.pi
