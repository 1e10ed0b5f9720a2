"""The OBJECT chain: every part's place in the world, for all frames at once.

The seven motions are those of Lynch and Roland (1972). Each part is placed in chassis axes first.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.transforms import (
    frame_from_axes,
    origin_of,
    rotation_x,
    rotation_y,
    rotation_z,
    transform_direction,
    transform_point,
    translation,
)
from cinema.geometry.vectors import Y, across, unit, vector
from cinema.rig.fit import Fit, grip_directions
from cinema.rig.limbs import least_hunch, pedal_offset, toe_angle
from cinema.rig.proportions import forward_and_up
from cinema.rig.skeleton import SIDES, Pose, neck_of, pose_arm, pose_leg, shoulder_of
from cinema.vehicle.contact import pose_fork, wheel_contacts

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
    """What drives the chain. Those with no note are (frames,) angles."""

    world_from_chassis: Floats
    """(frames, 4, 4)"""
    steer: Floats
    rider_lean: Floats
    rear_wheel: Floats
    front_wheel: Floats
    crank: Floats
    hunch: Floats
    gaze: Floats
    """How far to the right of the bicycle's heading the rider looks."""
    hips: Floats | None = None
    """(frames, 3) in chassis axes, where they leave the saddle."""
    feet: Mapping[str, tuple[Floats, Floats]] = field(default_factory=dict)
    """For a foot that leaves its pedal: the share of the way, and chassis-from-foot at its end."""


def pose_rig(fit: Fit, motion: Motion) -> Pose:
    bicycle, chassis = fit.bicycle, motion.world_from_chassis
    fork = pose_fork(bicycle, motion.steer)
    grips = {side: transform_point(fork, fit.grip * [1, sign, 1]) for side, sign in SIDES.items()}
    hips = fit.hips if motion.hips is None else motion.hips
    hunch, torso = _pose_torso(fit, motion, hips, grips)
    head = _pose_head(fit, motion, torso, hunch)
    parts = {
        "fork": fork,
        "rear_wheel": translation(bicycle.rear_hub) @ rotation_y(-motion.rear_wheel),
        "front_wheel": fork @ translation(bicycle.front_hub) @ rotation_y(-motion.front_wheel),
        "cranks": translation(fit.bottom_bracket) @ rotation_y(-motion.crank),
        "pelvis": translation(hips) @ rotation_x(motion.rider_lean / 4) @ rotation_y(-hunch / 3),
        "torso": torso,
        "head": head,
    }
    landmarks = {
        "rear_hub": bicycle.rear_hub,
        "front_hub": transform_point(fork, bicycle.front_hub),
        "bottom_bracket": fit.bottom_bracket,
        "head": transform_point(head, fit.head_scale * forward_and_up(fit.body.head)),
    }
    local = Pose(parts, landmarks)
    for side, sign in SIDES.items():
        local.join(side, _hold_grip(fit, torso, fork, grips[side], sign))
        local.join(side, _tread_pedal(fit, motion, hips, side))
    pose = local.placed(chassis)
    contacts = wheel_contacts(bicycle, chassis, pose.parts["fork"])
    pose.landmarks["rear_contact"], pose.landmarks["front_contact"] = contacts
    return Pose({"chassis": chassis} | pose.parts, {n: pose.landmarks[n] for n in LANDMARKS})


def _pose_torso(
    fit: Fit, motion: Motion, hips: Floats, grips: dict[str, Floats]
) -> tuple[Floats, Floats]:
    """The hunch, and chassis-from-torso: lean, hunch as far as the arms need, and twist."""
    lean = rotation_x(motion.rider_lean)
    twist = rotation_z(MOST_TWIST * np.tanh(TWIST_SHARE * motion.steer / MOST_TWIST))
    reach = 2 * fit.scale * fit.body.arm * fit.body.arm_stretch
    hunch = motion.hunch
    for side, sign in SIDES.items():
        grip = transform_direction(lean.swapaxes(-1, -2), grips[side] - hips)
        needed = least_hunch(transform_direction(twist, shoulder_of(fit, sign)), grip, reach)
        hunch = GIVE_SOFTNESS * np.logaddexp(hunch / GIVE_SOFTNESS, needed / GIVE_SOFTNESS)
    return hunch, translation(hips) @ lean @ rotation_y(-hunch) @ twist


def _pose_head(fit: Fit, motion: Motion, torso: Floats, hunch: Floats) -> Floats:
    """Chassis-from-head: nearly level, looking where the ride goes and a little down."""
    down = motion.world_from_chassis[:, 2, :3]
    tilt = np.arctan2(down[:, 1], down[:, 2]) + motion.rider_lean
    leveling = MOST_LEVELING * np.tanh(LEVELING_SHARE * 2 * np.sin(tilt / 2) / MOST_LEVELING)
    return (
        translation(neck_of(fit, torso))
        @ rotation_x(motion.rider_lean - leveling)
        @ rotation_z(motion.gaze)
        @ rotation_y(-hunch / 5)
    )


def _hold_grip(fit: Fit, torso: Floats, fork: Floats, grip: Floats, sign: float) -> Pose:
    """In chassis axes. The elbow keeps one angle on its circle round the line to the grip."""
    arm = pose_arm(fit, torso, grip, sign, math.radians(fit.bars.elbow))
    hand, elbow, mirror = arm.landmarks["hand"], arm.landmarks["elbow"], np.array([1, sign, 1])
    along, approach = (transform_direction(fork, mirror * way) for way in grip_directions(fit.bars))
    knuckles = across(1.2 * approach + unit(hand - elbow), along)
    arm.parts["hand"], arm.landmarks["grip"] = frame_from_axes(hand, knuckles, sign * along), grip
    return arm


def _tread_pedal(fit: Fit, motion: Motion, hips: Floats, side: str) -> Pose:
    """In chassis axes. While it pedals, the whole leg moves in one plane beside the frame."""
    sign = SIDES[side]
    crank = motion.crank + (math.pi if sign < 0 else 0.0)
    plane = sign * fit.scale * fit.body.leg_plane * Y
    # Over the cranks, the heel comes up with the pedal.
    tiptoe = (hips - fit.hips)[..., 0].clip(0) / fit.scale * (1 + np.cos(crank + 0.8))
    spindle = fit.bottom_bracket + plane + pedal_offset(crank, fit.crank)
    pedal: Floats = translation(spindle) @ rotation_y(-toe_angle(crank) - tiptoe)
    foot = pedal
    if side in motion.feet:
        share, landed = motion.feet[side]
        between = pedal + share[:, None, None] * (landed - pedal)
        # It goes out round the pedal, and comes down onto the ground from above.
        arc = fit.scale * np.sin(np.pi * share)
        place = origin_of(between) + vector(0.0, 0.06 * sign * arc, -0.06 * arc)
        foot = frame_from_axes(place, between[:, :3, 0], between[:, :3, 1])
    leg = pose_leg(fit, hips + plane, foot)
    leg.parts["pedal"] = pedal if side in motion.feet else leg.parts["foot"]
    leg.landmarks["pedal"] = spindle
    return leg


def joined_motion(fit: Fit, motions: Sequence[Motion]) -> Motion:
    """The frames of several riders of one fit, one after another, to be posed in one go."""
    if len(motions) == 1:
        return motions[0]
    names = [f.name for f in fields(Motion) if f.name not in ("hips", "feet")]
    joined: dict[str, Any] = {n: np.concatenate([getattr(m, n) for m in motions]) for n in names}
    counts = [len(motion.steer) for motion in motions]
    hips = [
        np.broadcast_to(fit.hips if m.hips is None else m.hips, (len(m.steer), 3)) for m in motions
    ]
    feet = {}
    for side in {side for motion in motions for side in motion.feet}:
        each = [
            motion.feet.get(side) or (np.zeros(count), np.zeros((count, 4, 4)))
            for motion, count in zip(motions, counts, strict=True)
        ]
        feet[side] = np.concatenate([s for s, _ in each]), np.concatenate([f for _, f in each])
    return Motion(**joined, hips=np.concatenate(hips), feet=feet)
