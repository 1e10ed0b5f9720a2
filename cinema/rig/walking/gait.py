"""A pedestrian's whole body, from their posture and their steps."""

import math
from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.transforms import (
    frame_from_axes,
    rotation_from_euler_zyx,
    rotation_y,
    rotation_z,
    transform_direction,
    transform_point,
    translation,
)
from cinema.geometry.vectors import Y, Z, cross, unit, vector
from cinema.rig.fit import Fit, forward_and_up
from cinema.rig.limbs import short_of
from cinema.rig.skeleton import (
    SIDES,
    Pose,
    ankle_of,
    foot_on_ground,
    neck_of,
    pose_arm,
    pose_leg,
    shoulder_of,
)
from cinema.rig.walking.footfalls import Step
from cinema.rig.walking.motions import blended, sampled
from cinema.rig.walking.postures import Bearing

_PAIRED = ("hand", "elbow", "shoulder", "hip", "knee", "ankle", "foot")
LANDMARKS_ON_FOOT = ("head", *(f"{side}_{name}" for side in SIDES for name in _PAIRED))

_SINKING = 0.35  # Meters down for each square meter of reach.
_TOES_OUT = math.radians(6)
# A standing leg is this straight at most, and the hips start to give this many meters before.
_STRAIGHTEST, _GIVE = 0.9975, 0.004


@dataclass(frozen=True, eq=False)
class Stride:
    """What drives a pedestrian, on each frame."""

    place: Floats
    """(frames, 4): x, y, z and yaw."""
    bearing: Bearing
    steps: list[Step]
    """The left foot's and the right's."""
    phase: Floats
    """Strides since a strike of the left heel."""
    fullness: Floats
    gaze: Floats


def pose_walker(fit: Fit, stride: Stride) -> Pose:
    """In the axes of their place: on the ground, level, and facing as they do."""
    bearing, gait, fullness = stride.bearing, stride.bearing.gait, stride.fullness
    holds = [_hold(stride.place, step, fit.scale) for step in stride.steps]
    feet = [_foot(fit, stride, holds[side], side) for side in (0, 1)]
    # Arms and hips swing with the feet themselves, so they start, stop and reverse with them.
    lead = (holds[0][:, 0, 3] - holds[1][:, 0, 3]) / (2 * fit.scale * fit.body.leg)
    twist = np.radians(blended("twist", gait)) * lead
    pelvis_pitch, torso_pitch, head_pitch, gaze = bearing.angles.T
    lean = np.radians(blended("lean", gait)) * fullness
    sway = -blended("sway", gait) * np.sin(2 * np.pi * stride.phase - 0.25) * np.sqrt(fullness)
    # The hips are already down when a leg that reaches far lands, and never drop onto it.
    sinking = sum(_SINKING * step.reaching**2 for step in stride.steps) * (1 - bearing.support)
    bob = -np.hypot(sampled("bob", gait, 2 * stride.phase % 1) * fullness**2, sinking)
    turn = rotation_from_euler_zyx(0.0, -pelvis_pitch - lean / 2, twist)
    hips = _carried(fit, fit.scale * (bearing.hips + vector(0.0, sway, -bob)), turn, feet, stride)
    torso = translation(hips) @ rotation_from_euler_zyx(0.0, -torso_pitch - lean, -0.7 * twist)
    head = translation(neck_of(fit, torso)) @ rotation_y(-head_pitch - lean / 3)
    head = head @ rotation_z(gaze + stride.gaze * (1 - bearing.support))
    middle = transform_point(head, fit.head_scale * forward_and_up(fit.body.head))
    pose = Pose(
        {"pelvis": translation(hips) @ turn, "torso": torso, "head": head}, {"head": middle}
    )
    for number, (side, sign) in enumerate(SIDES.items()):
        pose.join(side, _arm(fit, bearing, torso, holds[1 - number], sign * lead, number))
        pose.join(side, _leg(fit, hips, turn, feet[number], sign, stride.steps[number].airborne))
    return Pose(pose.parts, {name: pose.landmarks[name] for name in LANDMARKS_ON_FOOT})


def _hold(place: Floats, step: Step, scale: float) -> Floats:
    """(frames, 4, 4): the place that a foot keeps beside, lifted as the foot is."""
    x, y, z, yaw = (step.hold - place).T
    way = transform_direction(rotation_z(-place[:, 3]), vector(x, y, z - scale * step.lift))
    return translation(way) @ rotation_z(yaw)


def _foot(fit: Fit, stride: Stride, hold: Floats, side: int) -> Floats:
    bearing = stride.bearing
    pitch = bearing.foot_pitch[:, side] + stride.steps[side].pitch
    beside = translation(fit.scale * bearing.feet[:, side]) @ rotation_z((2 * side - 1) * _TOES_OUT)
    return hold @ beside @ foot_on_ground(fit, pitch)


def _hip(fit: Fit, hips: Floats, turn: Floats, sign: float) -> Floats:
    return hips + sign * fit.scale * fit.body.leg_plane * transform_direction(turn, Y)


def _leg(fit: Fit, hips: Floats, turn: Floats, foot: Floats, sign: float, airborne: Floats) -> Pose:
    hip, ankle = _hip(fit, hips, turn, sign), ankle_of(fit, foot)
    reach = 2 * fit.scale * fit.body.leg * _STRAIGHTEST
    foot = translation(short_of(hip, ankle, reach, 0.02 * fit.scale * airborne) - ankle) @ foot
    return pose_leg(fit, hip, foot, (turn + foot)[:, :3, 1] / 2)


def _carried(fit: Fit, hips: Floats, turn: Floats, feet: list[Floats], stride: Stride) -> Floats:
    """The hips, lowered to where both legs reach, and raised to where no knee is underground."""
    reach, give = 2 * fit.scale * fit.body.leg * _STRAIGHTEST, _GIVE * fit.scale
    for sign, foot, step in zip(SIDES.values(), feet, stride.steps, strict=True):
        way = ankle_of(fit, foot) - _hip(fit, hips, turn, sign)
        rise = np.sqrt(np.maximum(reach**2 - np.sum(way[:, :2] ** 2, axis=1), reach**2 / 4))
        short = way[:, 2] - rise - 0.25 * fit.scale * step.airborne**2
        hips = hips + give * np.logaddexp(0, short / give)[:, None] * Z
    for _ in range(4 if stride.bearing.hips[:, 2].max(initial=-1) > -0.7 else 0):
        sides = zip(feet, SIDES.values(), (step.airborne for step in stride.steps), strict=True)
        legs = (_leg(fit, hips, turn, *side) for side in sides)
        lowest = np.max([leg.landmarks["knee"][:, 2] for leg in legs], axis=0)
        hips = hips - np.maximum(lowest + fit.scale * fit.body.knee_radius, 0)[:, None] * Z
    return hips


def _arm(fit: Fit, bearing: Bearing, torso: Floats, hold: Floats, lead: Floats, side: int) -> Pose:
    """It swings against its own leg, and on all fours it steps with the other."""
    sign, gait, support = 2.0 * side - 1, bearing.gait, bearing.support[:, None]
    behind, ahead = np.radians(blended("elbow", gait)).T
    bend = behind + (ahead - behind) * np.clip(0.7 * lead + 0.25, 0, 1)
    swing = (
        np.radians(blended("arms", gait)) * np.tanh(lead) - 0.24 * bend - bearing.angles[:, 1] / 2
    )
    aim = vector(
        np.sin(swing) + np.sin(swing + bend),
        sign * (0.2 - 0.16 * bend),
        np.cos(swing) + np.cos(swing + bend),
    )
    level = transform_direction(rotation_y(bearing.angles[:, 1] / 2), unit(aim))
    way = 2 * fit.scale * fit.body.arm * np.cos(bend / 2)[:, None] * level
    hanging = transform_point(torso, shoulder_of(fit, sign) + way)
    placed = transform_point(hold, fit.scale * bearing.hands[:, side])
    tuck = np.radians(72 - 12 * bearing.support - 62 * bearing.splay)
    shoulder, reach = transform_point(torso, shoulder_of(fit, sign)), 2 * fit.scale * fit.body.arm
    hand: Floats = hanging + support * (placed - hanging)
    hand = short_of(shoulder, hand, reach * (1 - 0.02 * bearing.support), 0.02 * bearing.support)
    arm = pose_arm(fit, torso, hand, sign, tuck)
    forearm, right = arm.parts["forearm"][:, :3, 0], transform_direction(torso, Y)
    # A hanging hand has its thumb forward, and one on the ground its palm down.
    edge = support * right + (1 - support) * sign * cross(forearm, right)
    knuckles = forearm + support * [0.8, 0.0, 0.0]
    arm.parts["hand"] = frame_from_axes(arm.landmarks["hand"], knuckles, edge)
    return arm
