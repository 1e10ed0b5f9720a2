"""One pedestrian on one tape: their pose at any time."""

import math
import zlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import ClassVar, Literal

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.signal import Signal, derivative
from cinema.geometry.transforms import origin_of, rotation_z, transform_point, translation
from cinema.geometry.vectors import length, vector
from cinema.rig.journey import Journey
from cinema.rig.parts import PERSON_PART_NAMES, Fitted
from cinema.rig.people.appearance import Appearance
from cinema.rig.people.bodies import stoutness
from cinema.rig.people.parts import person_parts
from cinema.rig.proportions import Stature
from cinema.rig.rig import Cue, Extent
from cinema.rig.skeleton import SIDES, Bracket, Pose, joined_poses, person_brackets
from cinema.rig.walking.footfalls import Footfalls, Strides, Whereabouts, stride_phase
from cinema.rig.walking.gait import LANDMARKS_ON_FOOT, Stride, pose_walker
from cinema.rig.walking.motions import blended, key_poses
from cinema.rig.walking.postures import MOVING, PosturePlan
from cinema.rig.walking.stance import Manner, Rests, manner_of
from cinema.tape.columns.kinds import POSTURE, POSTURES

_PLAN_STEP, _MOST_PLANNED = 0.05, 500_000
# In meters. With the hips this far below a standing person's, one is no longer upright.
_STOOPING = 0.002


@dataclass(frozen=True, eq=False)
class _WalkPlan:
    strides: Strides
    fullness: Floats
    """How full the strides are, from 0 to 1."""
    postures: PosturePlan
    feet: tuple[Footfalls, Footfalls]
    rests: Rests


@dataclass(frozen=True, eq=False)
class Walk:
    """A `Rig`."""

    journey: Journey
    person: Stature
    appearance: Appearance
    seed: int
    """With their name, it chooses their manner."""

    landmarks: ClassVar[tuple[str, ...]] = LANDMARKS_ON_FOOT
    spread: ClassVar[None] = None
    track_materials: ClassVar[tuple[str, ...]] = ()
    part_names: ClassVar[tuple[str, ...]] = PERSON_PART_NAMES

    @property
    def people(self) -> tuple[Appearance, ...]:
        return (self.appearance,)

    @property
    def build(self) -> Hashable:
        return self.person, self.appearance

    @property
    def scale(self) -> float:
        return self.person.scale

    @property
    def head_radius(self) -> float:
        return self.person.head_radius

    @property
    def brackets(self) -> Mapping[str, Bracket]:
        return person_brackets(self.person)

    @cached_property
    def size(self) -> Extent:
        """Room for a stride, or to lie down if they ever do."""
        tape = self.journey.tape
        lies_down = POSTURE in tape.others and tape[POSTURE].max() > POSTURES.index("kneel")
        return Extent(self.scale * (2.0 if lies_down else 1.0), self.scale * 1.75)

    def parts(self, replaced: Mapping[str, Path | None]) -> list[Fitted]:
        return person_parts(self.person, self.appearance, replaced, rides=False)

    def pose(self, times: Floats, hunch: Floats | None = None) -> Pose:
        plan, tape_times = self._plan, self.journey.tape_times(times)
        phase = np.interp(tape_times, plan.strides.time, plan.strides.phase)
        fullness = np.interp(tape_times, plan.strides.time, plan.fullness)
        bearing, place = plan.postures.at(tape_times), self._place.at(tape_times)
        x, y, z, yaw = Whereabouts(*place.T)
        steps = [foot.at(phase + side / 2, bearing.gait) for side, foot in enumerate(plan.feet)]
        gaze = self.journey.gaze(tape_times, yaw)
        carriage = plan.rests.carriage(tape_times, stoutness(self.appearance.shapes))
        stride = Stride(place, bearing, steps, phase, fullness, gaze, carriage)
        local = pose_walker(self.person, stride)
        ground = translation(vector(x, y, z))
        return local.placed(self.journey.world_from_tape @ ground @ rotation_z(yaw))

    def pose_together(self, cues: Sequence[tuple["Walk", Cue]]) -> Pose:
        return joined_poses([walk.pose(cue.times) for walk, cue in cues])

    def center(self, times: Floats) -> Floats:
        middle = self._center.at(self.journey.tape_times(times))
        return transform_point(self.journey.world_from_tape, middle)

    def outline(self, pose: Pose) -> Floats:
        marks = pose.landmarks
        radii = [self.head_radius if name == "head" else 0.075 * self.scale for name in marks]
        centers = np.stack(list(marks.values()), axis=1)
        return np.dstack([centers, np.broadcast_to(radii, centers.shape[:2])])

    def point(self, name: str, pose: Pose) -> Floats:
        return pose.landmarks.get(name, origin_of(pose.parts["pelvis"]))

    def axes(self, name: Literal["chassis", "fork"], pose: Pose) -> Floats:
        return pose.parts["pelvis"]

    @cached_property
    def _manner(self) -> Manner:
        tape = self.journey.tape
        manner = manner_of(zlib.crc32(tape.name.encode(errors="replace"), self.seed))
        return manner if tape.stride_phase is None else replace(manner, phase=tape.stride_phase)

    def stride_phase_at(self, tape_time: float) -> float:
        return float(np.interp(tape_time, self._plan.strides.time, self._plan.strides.phase) % 1)

    @cached_property
    def _center(self) -> Signal:
        time = self._plan.strides.time
        hips = self._plan.postures.at(time).hips[:, 2]
        x, y, z, _ = Whereabouts(*self._place.at(time).T)
        middle = vector(x, y, z + self.scale * (0.7 * hips - 0.22))
        return Signal(time, middle).smoothed(0.35, keep_curves=True).tabled()

    @cached_property
    def _place(self) -> Signal:
        tape = self.journey.tape
        return Signal(
            tape.time, np.column_stack([tape[name] for name in Whereabouts._fields])
        ).tabled()

    @cached_property
    def _plan(self) -> _WalkPlan:
        tape, scale = self.journey.tape, self.scale
        duration = max(tape.end - tape.start, _PLAN_STEP)
        count = min(math.ceil(duration / _PLAN_STEP), _MOST_PLANNED) + 2
        time = tape.start + np.linspace(0, duration, count)
        places = self._place.at(time)
        rates = derivative(time, Signal(time, places).smoothed(0.15).at(time))
        # Small people move like large ones at the same Froude number, only sooner.
        rate, yaw = Whereabouts(*rates.T), Whereabouts(*places.T).yaw
        velocity = np.column_stack([rate.x, rate.y]) / math.sqrt(scale)
        turning, speed = rate.yaw * math.sqrt(scale), length(velocity)
        forward = velocity[:, 0] * np.cos(yaw) + velocity[:, 1] * np.sin(yaw)
        postures: Floats = np.zeros(count)
        if POSTURE in tape.others:
            postures = tape[POSTURE][np.searchsorted(tape.time, time + 1e-9, side="right") - 1]
        planned = PosturePlan(time, postures, forward, speed)
        bearing = planned.at(time)
        gait, is_upright = (
            bearing.gait,
            bearing.hips[:, 2] < _STOOPING - key_poses()["stand"].hips[2],
        )
        rests = Rests(self._manner, time, speed <= MOVING, is_upright)
        phase = stride_phase(time / math.sqrt(scale), speed, turning, gait)
        stride = speed / derivative(time / math.sqrt(scale), phase)
        phase += self._manner.phase

        def place_at(times: Floats) -> Floats:
            beyond = (times - np.clip(times, time[0], time[-1]))[:, None]
            onward: Floats = beyond * np.where(beyond < 0, rates[0], rates[-1])
            return self._place.at(times) + onward

        def footing_at(sign: float, times: Floats) -> Floats:
            return rests.footing(place_at(times), times, sign, scale)

        strides = Strides(time, phase, gait, stride)
        left, right = (
            Footfalls(own, place_at, partial(footing_at, sign), scale)
            for own, sign in zip(
                (strides, replace(strides, phase=phase + 0.5)), SIDES.values(), strict=True
            )
        )
        fullness = np.minimum(stride / blended("full_step", gait), 1.1)
        return _WalkPlan(strides, fullness, planned, (left, right), rests)
