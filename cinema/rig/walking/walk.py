"""One pedestrian on one tape: their pose at any time."""

import math
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.paths import interpolate_rows
from cinema.geometry.signal import Signal, derivative
from cinema.geometry.transforms import rotation_z, transform_point, translation
from cinema.geometry.vectors import length, vector
from cinema.rig.riding.ride import LOOK_AHEAD_SECONDS, MOST_GAZE, Ride
from cinema.rig.skeleton import Pose
from cinema.rig.walking.footfalls import Footfalls, stride_phase
from cinema.rig.walking.gait import LANDMARKS_ON_FOOT, Stride, pose_walker
from cinema.rig.walking.motions import blended
from cinema.rig.walking.postures import Posturing
from cinema.tape.columns.kinds import POSTURE

_PLAN_STEP, _MOST_PLANNED = 0.05, 500_000


@dataclass(frozen=True, eq=False)
class _Plan:
    time: Floats
    rows: Floats
    """(rows, 2): the strides taken, and how full they are from 0 to 1."""
    posturing: Posturing
    feet: tuple[Footfalls, Footfalls]


@dataclass(frozen=True, eq=False)
class Walk(Ride):
    landmarks: ClassVar[tuple[str, ...]] = LANDMARKS_ON_FOOT
    has_bicycle: ClassVar[bool] = False

    def pose(self, times: Floats, hunch: Floats | None = None) -> Pose:
        plan, own = self._plan, self.tape_times(times)
        phase, fullness = interpolate_rows(own, plan.time, plan.rows).T
        bearing, place = plan.posturing.at(own), self._place.at(own)
        steps = [foot.at(phase + side / 2, bearing.gait) for side, foot in enumerate(plan.feet)]
        ahead = self._calm_yaw.at(own + LOOK_AHEAD_SECONDS) - place[:, 3]
        gaze = MOST_GAZE * np.tanh(ahead / MOST_GAZE)
        local = pose_walker(self.fit, Stride(place, bearing, steps, phase, fullness, gaze))
        return local.placed(
            self.world_from_tape @ translation(place[:, :3]) @ rotation_z(place[:, 3])
        )

    def contacts(self, times: Floats) -> Floats:
        """(frames, 2, 3): the ground under them, twice."""
        place = self._place.at(self.tape_times(times))[:, None, :3]
        return transform_point(self.world_from_tape, place.repeat(2, axis=1))

    @cached_property
    def size(self) -> tuple[float, float]:
        """Room for a stride, or to lie down if they ever do; and their height."""
        lies_down = POSTURE in self.tape.others and self.tape[POSTURE].max() > 1
        return self.fit.scale * (2.0 if lies_down else 1.0), self.fit.scale * 1.75

    def outline(self, pose: Pose) -> Floats:
        fit, marks = self.fit, pose.landmarks
        radii = [fit.body.head_radius * fit.head_scale, *[0.075 * fit.scale] * (len(marks) - 1)]
        centers = np.stack([marks["head"], *(at for n, at in marks.items() if n != "head")], axis=1)
        return np.dstack([centers, np.broadcast_to(radii, centers.shape[:2])])

    @cached_property
    def _center(self) -> Signal:
        time = self._plan.time
        hips = self._plan.posturing.at(time).hips[:, 2]
        middle = self._place.at(time)[:, :3] + vector(
            0.0, 0.0, self.fit.scale * (0.7 * hips - 0.22)
        )
        return Signal(time, middle).smoothed(0.35, keep_curves=True).tabled()

    @cached_property
    def _place(self) -> Signal:
        channels = [self.tape[name] for name in ("x", "y", "z", "yaw")]
        return Signal(self.tape.time, np.column_stack(channels)).tabled()

    @cached_property
    def _plan(self) -> _Plan:
        tape, scale = self.tape, self.fit.scale
        duration = max(tape.end - tape.start, _PLAN_STEP)
        count = min(math.ceil(duration / _PLAN_STEP), _MOST_PLANNED) + 2
        time = tape.start + np.linspace(0, duration, count)
        places = self._place.at(time)
        rates = derivative(time, Signal(time, places).smoothed(0.15).at(time))
        # Small people move like large ones at the same Froude number, only sooner.
        velocity, turning = rates[:, :2] / math.sqrt(scale), rates[:, 3] * math.sqrt(scale)
        forward = velocity[:, 0] * np.cos(places[:, 3]) + velocity[:, 1] * np.sin(places[:, 3])
        speed = length(velocity)
        postures: Floats = np.zeros(count)
        if POSTURE in tape.others:
            postures = tape[POSTURE][np.searchsorted(tape.time, time + 1e-9, side="right") - 1]
        posturing = Posturing(time, postures, forward, speed)
        gait = posturing.at(time).gait
        phase = stride_phase(time / math.sqrt(scale), speed, turning, gait)
        stride = speed / derivative(time / math.sqrt(scale), phase)
        phase += (
            zlib.crc32(tape.name.encode(errors="replace")) % 97 / 97
        )  # Out of step with others.

        def place_at(times: Floats) -> Floats:
            beyond = (times - np.clip(times, time[0], time[-1]))[:, None]
            onward: Floats = beyond * np.where(beyond < 0, rates[0], rates[-1])
            return self._place.at(times) + onward

        left, right = (Footfalls(time, phase + h, gait, stride, place_at, scale) for h in (0, 0.5))
        fullness = np.minimum(stride / blended("full_step", gait), 1.1)
        return _Plan(time, np.column_stack([phase, fullness]), posturing, (left, right))
