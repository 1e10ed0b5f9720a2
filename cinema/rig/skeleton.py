"""The one skeleton of riders and pedestrians: bones of fixed length, and joints with limits."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from cinema.arrays import Floats
from cinema.geometry.transforms import (
    frame_from_axes,
    origin_of,
    rotation_y,
    transform_direction,
    transform_point,
    translation,
)
from cinema.geometry.vectors import Y, across, cross, dot, unit, vector
from cinema.rig.fit import Fit, forward_and_up
from cinema.rig.limbs import middle_joint, within_reach
from cinema.rig.proportions import proportions

SIDES = {"left": -1.0, "right": 1.0}


@dataclass(frozen=True, eq=False)
class Pose:
    parts: dict[str, Floats]
    """World-from-part, (frames, 4, 4)."""
    landmarks: dict[str, Floats]
    """In the world, (frames, 3)."""

    def join(self, side: str, limb: "Pose") -> None:
        self.parts.update({f"{side}_{name}": part for name, part in limb.parts.items()})
        self.landmarks.update({f"{side}_{name}": at for name, at in limb.landmarks.items()})

    def placed(self, base: Floats) -> "Pose":
        """In the world, if this is in the axes of `base`."""
        parts: dict[str, Floats] = {name: base @ part for name, part in self.parts.items()}
        return Pose(parts, {name: transform_point(base, p) for name, p in self.landmarks.items()})


def shoulder_of(fit: Fit, sign: float) -> Floats:
    """In the torso's axes."""
    shoulder: Floats = fit.scale * np.array([0.0, sign * fit.body.shoulder, -fit.body.torso])
    return shoulder


def neck_of(fit: Fit, torso: Floats) -> Floats:
    neck = forward_and_up(fit.body.neck) - [0.0, 0.0, fit.body.torso]
    return transform_point(torso, fit.scale * neck)


def ankle_of(fit: Fit, foot: Floats) -> Floats:
    return transform_point(foot, fit.scale * forward_and_up(fit.body.ankle))


def pose_arm(fit: Fit, torso: Floats, target: Floats, sign: float, tuck: ArrayLike) -> Pose:
    """`tuck` is the elbow's angle on its circle, from straight out toward the back."""
    bone, shoulder = fit.scale * fit.body.arm, transform_point(torso, shoulder_of(fit, sign))
    hand = within_reach(shoulder, target, bone, proportions().limits["elbow"])
    outward = sign * transform_direction(torso, Y)
    elbow = middle_joint(shoulder, hand, bone, outward, sign * np.asarray(tuck))
    hinge = cross(elbow - shoulder, hand - elbow)
    parts = {
        "upper_arm": frame_from_axes(shoulder, elbow - shoulder, hinge),
        "forearm": frame_from_axes(elbow, hand - elbow, hinge),
    }
    return Pose(parts, {"hand": hand, "elbow": elbow, "shoulder": shoulder})


def pose_leg(fit: Fit, hip: Floats, foot: Floats, right: Floats = Y) -> Pose:
    """The knee's axis is the nearest to `right`.

    A foot that is out of reach is drawn in, and the heel lifts where the ankle bends no farther.
    """
    bone, limits = fit.scale * fit.body.leg, proportions().limits
    sharpest = math.radians(limits["ankle"][1]) + _sole_slopes(fit)[0] - 2e-3
    for _ in range(12):
        wanted = ankle_of(fit, foot)
        ankle = within_reach(hip, wanted, bone, limits["knee"])
        knee = middle_joint(hip, ankle, bone, right, -math.pi / 2)
        excess = np.arcsin(dot(knee - ankle, foot[..., :3, 0]) / bone * (1 - 1e-9)) - sharpest
        if excess.max(initial=0) <= 1e-3:
            break
        foot = foot @ rotation_y(-1.3 * np.maximum(excess - 1e-3, 0))
    foot = translation(ankle - wanted) @ foot
    hinge = across(right, unit(ankle - hip))
    parts = {
        "thigh": frame_from_axes(hip, knee - hip, hinge),
        "calf": frame_from_axes(knee, ankle - knee, hinge),
        "foot": foot,
    }
    return Pose(parts, {"hip": hip, "knee": knee, "ankle": ankle, "foot": origin_of(foot)})


def _sole_slopes(fit: Fit) -> list[float]:
    """As it is drawn, how far the sole falls from heel to ball and from ball to toe."""
    return [math.atan2(a[1] - b[1], b[0] - a[0]) for a, b in pairwise(fit.body.sole)]


def foot_on_ground(fit: Fit, pitch: Floats) -> Floats:
    """Ground-from-foot, (frames, 4, 4), from the place of its ball when it lies flat.

    With the toes up it rolls on its heel; with them down, on its ball and then on its toe.
    """
    heel, ball, toe = (fit.scale * forward_and_up(middle) for middle in fit.body.sole)
    radius = fit.scale * fit.body.sole_radius
    flat, tipping = _sole_slopes(fit)
    on_ball = flat - tipping
    turns = np.minimum(pitch, 0), np.clip(pitch, 0, on_ball), np.maximum(pitch - on_ball, 0)
    foot = translation([0.0, 0.0, -radius]) @ rotation_y(flat) @ translation(-ball)
    for pivot, turn in zip((heel, ball, toe), turns, strict=True):
        foot = foot @ translation(pivot) @ rotation_y(-turn) @ translation(-pivot)
    return translation(vector(radius * pitch, 0.0, 0.0)) @ foot
