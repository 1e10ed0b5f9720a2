"""One bicycle and its rider on one tape: their pose at any time."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import ClassVar, Literal
from weakref import WeakKeyDictionary

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.signal import Signal
from cinema.geometry.transforms import origin_of, transform_direction, transform_point
from cinema.geometry.vectors import X, Y, Z, cross, vector
from cinema.rig.chain import LANDMARKS, Motion, joined_motion, pose_rig
from cinema.rig.fit import Fit
from cinema.rig.journey import Journey
from cinema.rig.parts import BICYCLE_PARTS, PERSON_PARTS, Fitted, fitted_parts
from cinema.rig.riding.seat import Seat
from cinema.rig.rig import Cue, Extent
from cinema.rig.skeleton import Bracket, Pose, person_brackets
from cinema.tape.channels import Coordinates
from cinema.tape.movers import OnWheels

BICYCLE_BRACKETS = ("frame", "bars")
_CENTER_SECONDS = 0.35
_RIM_POINTS = 16
# A whole peloton has only a few fits.
_SIZES: WeakKeyDictionary[Fit, dict[bool, Extent]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Ride:
    """A `Rig`."""

    journey: Journey
    fit: Fit
    has_rider: bool = True

    landmarks: ClassVar[tuple[str, ...]] = LANDMARKS
    track_materials: ClassVar[tuple[str, ...]] = ("rear_track", "front_track")

    @property
    def build(self) -> Hashable:
        return self.fit, self.has_rider

    @property
    def scale(self) -> float:
        return self.fit.scale

    @property
    def head_radius(self) -> float:
        return self.fit.head_radius if self.has_rider else 0.0

    @property
    def wears_kit(self) -> bool:
        return self.journey.tape.roadway is None

    @property
    def brackets(self) -> Mapping[str, Bracket]:
        anchors, clear = self.fit.anchors, 0.1 * self.scale
        frame = Bracket("chassis", origin_of(anchors["head_top"]) + clear * X)
        bars = Bracket("fork", origin_of(anchors["clamp"]) - clear * Z)
        return person_brackets(self.fit) | dict(zip(BICYCLE_BRACKETS, (frame, bars), strict=True))

    @property
    def size(self) -> Extent:
        if self.has_rider not in (sizes := _SIZES.setdefault(self.fit, {})):
            sizes[self.has_rider] = self._measure()
        return sizes[self.has_rider]

    def parts(self, replaced: Mapping[str, Path | None]) -> list[Fitted]:
        links = BICYCLE_PARTS | PERSON_PARTS if self.has_rider else BICYCLE_PARTS
        return fitted_parts(self.fit, links, replaced, self.fit)

    def motion(self, times: Floats, hunch: Floats | None = None) -> Motion:
        journey, tape_times = self.journey, self.journey.tape_times(times)
        at = Coordinates(*self._coordinates.at(tape_times).T)
        rear, front = self._wheel_angles(tape_times).T
        chassis = OnWheels(self.fit.bicycle, journey.tape.origin).pose_chassis(at)
        motion = Motion(
            world_from_chassis=journey.world_from_tape @ chassis,
            steer=at.steer,
            rider_lean=at.rider_lean,
            rear_wheel=rear,
            front_wheel=front,
            crank=self._crank.at(tape_times) if self._crank else rear / self.fit.bicycle.gear_ratio,
            hunch=np.full(len(times), self.fit.hunch) if hunch is None else hunch,
            gaze=journey.gaze(tape_times, journey.calm_yaw(tape_times)),
        )
        return self._seat.applied_to(motion, tape_times, chassis) if self.has_rider else motion

    def pose(self, times: Floats, hunch: Floats | None = None) -> Pose:
        return pose_rig(self.fit, self.motion(times, hunch))

    def pose_together(self, cues: Sequence[tuple["Ride", Cue]]) -> Pose:
        motions = [ride.motion(cue.times, cue.hunch) for ride, cue in cues]
        rear, front = np.concatenate([ride._wheel_turns(cue) for ride, cue in cues]).T
        pose = pose_rig(self.fit, joined_motion(self.fit, motions))
        return replace(pose, spins={"rear_wheel": rear, "front_wheel": front})

    def center(self, times: Floats) -> Floats:
        middle = self._center.at(self.journey.tape_times(times))
        return transform_point(self.journey.world_from_tape, middle)

    def point(self, name: str, pose: Pose) -> Floats:
        if name in pose.landmarks:
            return pose.landmarks[name]
        return transform_point(pose.parts["chassis"], self.fit.bicycle.cg)

    def axes(self, name: Literal["chassis", "fork"], pose: Pose) -> Floats:
        return pose.parts[name]

    def _wheel_angles(self, tape_times: Floats) -> Floats:
        """(frames, 2): how far the rear and the front wheel have turned."""
        radii = np.array([self.fit.bicycle.rear_radius, self.fit.bicycle.front_radius])
        angles: Floats = self._distances.at(tape_times) / radii
        return angles

    def _wheel_turns(self, cue: Cue) -> Floats:
        """(frames, 2): how far the wheels turn in each frame's step, also at the tape's ends."""
        ends = np.concatenate([cue.times - cue.steps / 2, cue.times + cue.steps / 2])
        on_tape = self.journey.tape_times(ends)
        before, after = self._wheel_angles(on_tape).reshape(2, -1, 2)
        first, last = on_tape.reshape(2, -1)
        stretch = np.clip(cue.steps / np.where(last == first, 1.0, last - first), -2, 2)
        turns: Floats = (after - before) * stretch[:, None]
        return turns

    def _measure(self) -> Extent:
        bicycle, rest = self.fit.bicycle, np.zeros(1)
        upright = Motion(np.eye(4)[None], rest, rest, rest, rest, rest, rest + self.fit.hunch, rest)
        spheres = self.outline(pose_rig(self.fit, upright))[0]
        height = float(np.max(spheres[:, 3] - spheres[:, 2]))
        return Extent(bicycle.rear_radius + bicycle.wheelbase + bicycle.front_radius, height)

    def outline(self, pose: Pose) -> Floats:
        fit, landmarks = self.fit, pose.landmarks
        radii = {"left_grip": 0.06 * fit.scale, "right_grip": 0.06 * fit.scale}
        if self.has_rider:
            radii["head"] = fit.head_radius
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
    def _coordinates(self) -> Signal:
        return self.journey.tape.pose.tabled()

    @cached_property
    def _distances(self) -> Signal:
        return self.journey.tape.contacts.distances.tabled()

    @cached_property
    def _crank(self) -> Signal | None:
        return (
            self.journey.tape.signal("crank").tabled()
            if "crank" in self.journey.tape.channels
            else None
        )

    @cached_property
    def _seat(self) -> Seat:
        return Seat(self.journey.tape, self.fit)

    @cached_property
    def _center(self) -> Signal:
        tape, half_height = self.journey.tape, self.size.height / 2
        roll, yaw = tape.channels["roll"], tape.channels["yaw"]
        leaning = np.sin(roll)
        up = vector(-np.sin(yaw) * leaning, np.cos(yaw) * leaning, -np.cos(roll))
        middle = tape.contacts.points.values.mean(axis=1) + half_height * up
        return Signal(tape.time, middle).smoothed(_CENTER_SECONDS, keep_curves=True).tabled()
