"""One rider on one tape: their pose, and their steady course, at any time."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar
from weakref import WeakKeyDictionary

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.signal import Signal
from cinema.geometry.transforms import origin_of, transform_direction, transform_point
from cinema.geometry.vectors import Y, cross, vector
from cinema.rig.chain import LANDMARKS, Motion, pose_rig
from cinema.rig.fit import Fit
from cinema.rig.riding.seat import Seating
from cinema.rig.skeleton import Pose
from cinema.tape.tape import Tape

LOOK_AHEAD_SECONDS = 0.6
MOST_GAZE = math.radians(38)
# Long enough to average out a weave or a slalom, short enough to follow a corner.
_HEADING_SECONDS = 0.8
_CENTER_SECONDS = 0.35
_RIM_POINTS = 16
# A whole peloton has only a few fits.
_SIZES: WeakKeyDictionary[Fit, dict[bool, tuple[float, float]]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Ride:
    """All times are the scene's: the tape's own, plus `delay`."""

    tape: Tape
    fit: Fit
    has_rider: bool = True
    world_from_tape: Floats = field(default_factory=lambda: np.eye(4))
    """A shift, and a turn about the vertical."""
    delay: float = 0.0
    landmarks: ClassVar[tuple[str, ...]] = LANDMARKS
    has_bicycle: ClassVar[bool] = True

    @property
    def start(self) -> float:
        return self.tape.start + self.delay

    @property
    def end(self) -> float:
        return self.tape.end + self.delay

    def tape_times(self, times: Floats) -> Floats:
        """Before and after its tape, a ride stands still."""
        own: Floats = np.clip(times - self.delay, self.tape.start, self.tape.end)
        return own

    def motion(self, times: Floats, hunch: Floats | None = None) -> Motion:
        tape, bicycle, own = self.tape, self.tape.bicycle, self.tape_times(times)
        pose = self._pose.at(own)
        rear, front = self.wheel_angles(times).T
        ahead = self._calm_yaw.at(own + LOOK_AHEAD_SECONDS) - self._calm_yaw.at(own)
        chassis = tape.pose_chassis(pose)
        motion = Motion(
            world_from_chassis=self.world_from_tape @ chassis,
            steer=pose[:, 6],
            rider_lean=pose[:, 7],
            rear_wheel=rear,
            front_wheel=front,
            crank=self._crank.at(own) if self._crank else rear / bicycle.gear_ratio,
            hunch=np.full(len(times), self.fit.hunch) if hunch is None else hunch,
            gaze=MOST_GAZE * np.tanh(ahead / MOST_GAZE),
        )
        return self._seating.applied_to(motion, own, chassis) if self.has_rider else motion

    def pose(self, times: Floats, hunch: Floats | None = None) -> Pose:
        return pose_rig(self.fit, self.motion(times, hunch))

    def wheel_angles(self, times: Floats) -> Floats:
        """(frames, 2): how far the rear and the front wheel have turned."""
        bicycle = self.tape.bicycle
        radii = np.array([bicycle.rear_radius, bicycle.front_radius])
        angles: Floats = self._distances.at(self.tape_times(times)) / radii
        return angles

    def wheel_turns(self, times: Floats, steps: Floats) -> Floats:
        """(frames, 2): how far the wheels turn in `steps` seconds round these times."""
        ends = np.concatenate([times - steps / 2, times + steps / 2])
        before, after = np.split(self.wheel_angles(ends), 2)
        covered = np.subtract(*np.split(self.tape_times(ends), 2)[::-1])
        turns: Floats = (after - before) * np.clip(steps / (covered + (covered == 0)), -2, 2)[
            :, None
        ]
        return turns

    def contacts(self, times: Floats) -> Floats:
        """(frames, 2, 3): the lowest point of the rear and the front wheel."""
        own = self._contacts.at(self.tape_times(times))
        return transform_point(self.world_from_tape, own)

    def heading(self, times: Floats) -> Floats:
        """(frames,): where the bicycle points, without its wobble, even as it stops or backs."""
        turn = math.atan2(self.world_from_tape[1, 0], self.world_from_tape[0, 0])
        return self._steady_yaw.at(self.tape_times(times)) + turn

    def center(self, times: Floats) -> Floats:
        """(frames, 3): the middle of bicycle and rider, without their wobble and without lag."""
        return transform_point(self.world_from_tape, self._center.at(self.tape_times(times)))

    @property
    def size(self) -> tuple[float, float]:
        """The length and the height of bicycle and rider, upright."""
        if self.has_rider not in (sizes := _SIZES.setdefault(self.fit, {})):
            sizes[self.has_rider] = self._measure()
        return sizes[self.has_rider]

    def _measure(self) -> tuple[float, float]:
        bicycle, rest = self.tape.bicycle, np.zeros(1)
        upright = Motion(np.eye(4)[None], rest, rest, rest, rest, rest, rest + self.fit.hunch, rest)
        spheres = self.outline(pose_rig(self.fit, upright))[0]
        height = float(np.max(spheres[:, 3] - spheres[:, 2]))
        return bicycle.rear_radius + bicycle.wheelbase + bicycle.front_radius, height

    def outline(self, pose: Pose) -> Floats:
        """(frames, n, 4): spheres whose hull is close round bicycle and rider."""
        fit, landmarks = self.fit, pose.landmarks
        radii = {"left_grip": 0.06 * fit.scale, "right_grip": 0.06 * fit.scale}
        if self.has_rider:
            radii["head"] = fit.body.head_radius * fit.head_scale
            for name in ("shoulder", "elbow", "hip"):
                radii |= {f"{side}_{name}": 0.075 * fit.scale for side in ("left", "right")}
        centers = [landmarks[name] for name in radii]
        centers.append(origin_of(pose.parts["chassis"] @ fit.anchors["saddle"]))
        angles = np.linspace(0, 2 * np.pi, _RIM_POINTS, endpoint=False)[:, None, None]
        for wheel in ("rear", "front"):
            hub = landmarks[f"{wheel}_hub"]
            down = landmarks[f"{wheel}_contact"] - hub
            ahead = cross(transform_direction(pose.parts[f"{wheel}_wheel"], Y), down)
            centers += list(hub + np.cos(angles) * down + np.sin(angles) * ahead)
        spheres = np.zeros((len(centers[0]), len(centers), 4))
        spheres[..., :3] = np.stack(centers, axis=1)
        spheres[:, : len(radii), 3] = list(radii.values())
        return spheres

    @cached_property
    def _pose(self) -> Signal:
        return self.tape.pose.tabled()

    @cached_property
    def _contacts(self) -> Signal:
        return self.tape.wheels.contacts.tabled()

    @cached_property
    def _distances(self) -> Signal:
        return self.tape.wheels.distances.tabled()

    @cached_property
    def _crank(self) -> Signal | None:
        return self.tape.signal("crank").tabled() if "crank" in self.tape.channels else None

    @cached_property
    def _seating(self) -> Seating:
        return Seating(self.tape, self.fit)

    @cached_property
    def _calm_yaw(self) -> Signal:
        return self.tape.signal("yaw").smoothed(0.25).tabled()

    @cached_property
    def _steady_yaw(self) -> Signal:
        return self.tape.signal("yaw").smoothed(_HEADING_SECONDS)

    @cached_property
    def _center(self) -> Signal:
        tape, half_height = self.tape, self.size[1] / 2
        roll, yaw = tape.channels["roll"], tape.channels["yaw"]
        leaning = np.sin(roll)
        up = vector(-np.sin(yaw) * leaning, np.cos(yaw) * leaning, -np.cos(roll))
        middle = tape.wheels.contacts.values.mean(axis=1) + half_height * up
        return Signal(tape.time, middle).smoothed(_CENTER_SECONDS, keep_curves=True).tabled()
