"""The OBJECT chain: every part's place in the world, for all frames at once.

The seven motions are those of Lynch and Roland (1972). Each part is placed in chassis axes first.
"""

import math
from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats
from cinema.bicycle.contact import pose_fork, wheel_contacts
from cinema.geometry.transforms import (
    frame_from_axes,
    rotation_x,
    rotation_y,
    rotation_z,
    transform_direction,
    transform_point,
    translation,
)
from cinema.geometry.vectors import Y, across, cross, unit
from cinema.rig.fit import Fit, forward_and_up, grip_directions
from cinema.rig.limbs import (
    ankle_offset,
    least_hunch,
    middle_joint,
    pedal_offset,
    toe_angle,
    within_reach,
)

SIDES = {"left": -1.0, "right": 1.0}
_PAIRED = ("grip", "hand", "elbow", "shoulder", "hip", "knee", "ankle", "foot", "pedal")
LANDMARKS = (
    *("rear_hub", "front_hub", "rear_contact", "front_contact", "bottom_bracket", "head"),
    *(f"{side}_{name}" for side in SIDES for name in _PAIRED),
)

# The shoulders follow the bars by this share of the steer, up to this angle.
TWIST_SHARE, MOST_TWIST = 0.45, math.radians(35)
# The head takes back this share of the roll, up to this angle.
LEVELING_SHARE, MOST_LEVELING = 0.8, math.radians(45)
# The torso starts to give about this angle before it must, so that it never jerks.
GIVE_SOFTNESS = math.radians(1.2)


@dataclass(frozen=True, eq=False)
class Motion:
    """What drives the chain. All but the first are (frames,) angles."""

    world_from_chassis: Floats
    steer: Floats
    rider_lean: Floats
    rear_wheel: Floats
    front_wheel: Floats
    crank: Floats
    hunch: Floats
    gaze: Floats
    """How far to the right of the bicycle's heading the rider looks."""


@dataclass(frozen=True, eq=False)
class Pose:
    parts: dict[str, Floats]
    """World-from-part, (frames, 4, 4)."""
    landmarks: dict[str, Floats]
    """In the world, (frames, 3)."""


def pose_rig(fit: Fit, motion: Motion) -> Pose:
    bicycle, chassis = fit.bicycle, motion.world_from_chassis
    fork = pose_fork(bicycle, motion.steer)
    grips = {side: transform_point(fork, fit.grip * [1, sign, 1]) for side, sign in SIDES.items()}
    hunch, torso = _pose_torso(fit, motion, grips)
    head = _pose_head(fit, motion, torso, hunch)
    parts = {
        "fork": fork,
        "rear_wheel": translation(bicycle.rear_hub) @ rotation_y(-motion.rear_wheel),
        "front_wheel": fork @ translation(bicycle.front_hub) @ rotation_y(-motion.front_wheel),
        "cranks": translation(fit.bottom_bracket) @ rotation_y(-motion.crank),
        "pelvis": translation(fit.hips)
        @ rotation_x(motion.rider_lean / 4)
        @ rotation_y(-hunch / 3),
        "torso": torso,
        "head": head,
    }
    landmarks = {
        "rear_hub": bicycle.rear_hub,
        "front_hub": transform_point(fork, bicycle.front_hub),
        "bottom_bracket": fit.bottom_bracket,
        "head": transform_point(head, fit.head_scale * forward_and_up(fit.body.head)),
    }
    for side, sign in SIDES.items():
        for limb in (_pose_arm(fit, torso, fork, grips[side], sign), _pose_leg(fit, motion, sign)):
            parts |= {f"{side}_{name}": part for name, part in limb.parts.items()}
            landmarks |= {f"{side}_{name}": point for name, point in limb.landmarks.items()}
    parts = {"chassis": chassis} | {name: chassis @ part for name, part in parts.items()}
    landmarks = {name: transform_point(chassis, point) for name, point in landmarks.items()}
    contacts = wheel_contacts(bicycle, chassis, parts["fork"])
    landmarks["rear_contact"], landmarks["front_contact"] = contacts
    return Pose(parts, {name: landmarks[name] for name in LANDMARKS})


def _shoulder(fit: Fit, sign: float) -> Floats:
    shoulder: Floats = fit.scale * np.array([0.0, sign * fit.body.shoulder, -fit.body.torso])
    return shoulder


def _pose_torso(fit: Fit, motion: Motion, grips: dict[str, Floats]) -> tuple[Floats, Floats]:
    """The hunch, and chassis-from-torso: lean, hunch as far as the arms need, and twist."""
    lean = rotation_x(motion.rider_lean)
    twist = rotation_z(MOST_TWIST * np.tanh(TWIST_SHARE * motion.steer / MOST_TWIST))
    reach = 2 * fit.scale * fit.body.arm * fit.body.arm_stretch
    hunch = motion.hunch
    for side, sign in SIDES.items():
        grip = transform_direction(lean.swapaxes(-1, -2), grips[side] - fit.hips)
        needed = least_hunch(transform_direction(twist, _shoulder(fit, sign)), grip, reach)
        hunch = GIVE_SOFTNESS * np.logaddexp(hunch / GIVE_SOFTNESS, needed / GIVE_SOFTNESS)
    return hunch, translation(fit.hips) @ lean @ rotation_y(-hunch) @ twist


def _pose_head(fit: Fit, motion: Motion, torso: Floats, hunch: Floats) -> Floats:
    """Chassis-from-head: nearly level, looking where the ride goes and a little down."""
    down = motion.world_from_chassis[:, 2, :3]
    tilt = np.arctan2(down[:, 1], down[:, 2]) + motion.rider_lean
    leveling = MOST_LEVELING * np.tanh(LEVELING_SHARE * 2 * np.sin(tilt / 2) / MOST_LEVELING)
    neck = fit.scale * (forward_and_up(fit.body.neck) - [0.0, 0.0, fit.body.torso])
    return (
        translation(transform_point(torso, neck))
        @ rotation_x(motion.rider_lean - leveling)
        @ rotation_z(motion.gaze)
        @ rotation_y(-hunch / 5)
    )


def _pose_arm(fit: Fit, torso: Floats, fork: Floats, grip: Floats, sign: float) -> Pose:
    """In chassis axes. The elbow keeps one angle on its circle round the line to the grip."""
    bone, mirror = fit.scale * fit.body.arm, np.array([1.0, sign, 1.0])
    shoulder = transform_point(torso, _shoulder(fit, sign))
    hand = within_reach(shoulder, grip, 2 * bone * (1 - 1e-6))
    right = transform_direction(torso, Y)
    elbow = middle_joint(shoulder, hand, bone, sign * right, sign * math.radians(fit.bars.elbow))
    hinge = cross(elbow - shoulder, hand - elbow)
    along, approach = (transform_direction(fork, mirror * way) for way in grip_directions(fit.bars))
    knuckles = across(1.2 * approach + unit(hand - elbow), along)
    parts = {
        "upper_arm": frame_from_axes(shoulder, elbow - shoulder, hinge),
        "forearm": frame_from_axes(elbow, hand - elbow, hinge),
        "hand": frame_from_axes(hand, knuckles, sign * along),
    }
    return Pose(parts, {"grip": grip, "hand": hand, "elbow": elbow, "shoulder": shoulder})


def _pose_leg(fit: Fit, motion: Motion, sign: float) -> Pose:
    """In chassis axes. The whole leg moves in one plane beside the frame."""
    crank = motion.crank + (math.pi if sign < 0 else 0.0)
    bone, plane = fit.scale * fit.body.leg, sign * fit.scale * fit.body.leg_plane * Y
    hip = fit.hips + plane
    pedal = fit.bottom_bracket + plane + pedal_offset(crank, fit.crank)
    ankle = pedal + ankle_offset(crank, fit.scale * forward_and_up(fit.body.ankle))
    knee = middle_joint(hip, ankle, bone, Y, -math.pi / 2)
    foot = translation(pedal) @ rotation_y(-toe_angle(crank))
    parts = {
        "thigh": frame_from_axes(hip, knee - hip, Y),
        "calf": frame_from_axes(knee, ankle - knee, Y),
        "foot": foot,
        "pedal": foot,
    }
    return Pose(parts, {"hip": hip, "knee": knee, "ankle": ankle, "foot": pedal, "pedal": pedal})
