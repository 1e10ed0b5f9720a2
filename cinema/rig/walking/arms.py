"""A pedestrian's arms and hands, which hang, swing, or rest on the ground."""

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.transforms import (
    frame_from_axes,
    origin_of,
    rotation_y,
    transform_direction,
    transform_point,
)
from cinema.geometry.vectors import Y, cross, unit, vector
from cinema.rig.limbs import short_of
from cinema.rig.proportions import Stature
from cinema.rig.skeleton import Pose, pose_arm, shoulder_of
from cinema.rig.walking.motions import blended
from cinema.rig.walking.postures import Bearing
from cinema.rig.walking.stance import Carriage

# In meters, as the open hand is drawn: from the wrist to the forearm's end, and to the fingertips;
# and how high a wrist is when the hand is level and its fingertips touch the ground.
_WRIST, _HAND, _LEVEL_WRIST = 0.045, 0.16, 0.038
_STEEPEST_PALM = 0.4  # A sine. A hand that reaches for the ground slopes no more than this.
# An arm hangs out from the body by this much, in bones, for each share that the torso is stouter.
_CLEARANCE = 0.3
# A hanging palm faces the thigh, and this much toward the back.
_PALM_BACK = 0.45


def pose_free_arm(
    person: Stature,
    bearing: Bearing,
    carriage: Carriage,
    torso: Floats,
    hold: Floats,
    lead: Floats,
    side: int,
) -> Pose:
    """It swings against its own leg, and on all fours it steps with the other, at `hold`."""
    sign, support = 2.0 * side - 1, bearing.support
    shoulder = shoulder_of(person, sign)
    hanging = transform_point(torso, shoulder + _hanging(person, bearing, carriage, lead, sign))
    placed = transform_point(hold, person.scale * bearing.hands[:, side])
    reach = 2 * person.scale * person.body.arm * (1 - 0.02 * support)
    hand: Floats = hanging + support[:, None] * (placed - hanging)
    hand = short_of(transform_point(torso, shoulder), hand, reach, 0.02 * support)
    arm = pose_arm(person, torso, hand, sign, np.radians(72 - 12 * support - 62 * bearing.splay))
    arm.parts["hand"] = _open_hand(person, arm, torso, hold, support[:, None], sign)
    return arm


def _hanging(
    person: Stature, bearing: Bearing, carriage: Carriage, lead: Floats, sign: float
) -> Floats:
    """(frames, 3): from the shoulder to the hand, in the torso's axes."""
    stance, gait = carriage.manner.stance, bearing.gait
    behind, ahead = np.radians(blended("elbow", gait)).T
    bend = behind + (ahead - behind) * np.clip(0.7 * lead + 0.25, 0, 1)
    bend += np.radians(stance.elbows[sign != carriage.manner.side]) * carriage.ease
    swing = stance.swing * np.radians(blended("arms", gait)) * np.tanh(lead)
    swing -= 0.24 * bend + bearing.torso_pitch / 2
    out = 0.2 - 0.16 * bend + _CLEARANCE * max(carriage.stoutness - 1, 0)
    out += stance.shift * np.maximum(sign * carriage.weight, 0)  # Clear of the hip that juts.
    aim = vector(
        np.sin(swing) + np.sin(swing + bend), sign * out, np.cos(swing) + np.cos(swing + bend)
    )
    level = transform_direction(rotation_y(bearing.torso_pitch / 2), unit(aim))
    way: Floats = 2 * person.scale * person.body.arm * np.cos(bend / 2)[:, None] * level
    return way


def _open_hand(
    person: Stature, arm: Pose, torso: Floats, hold: Floats, support: Floats, sign: float
) -> Floats:
    """It bends at the wrist. Hanging, its thumb is forward; on the ground, its palm is down."""
    forearm, right = arm.parts["forearm"][:, :3, 0], transform_direction(torso, Y)
    wrist = arm.landmarks["hand"] - person.scale * _WRIST * forearm
    height = (origin_of(hold) - wrist)[:, 2] / person.scale
    slope = np.minimum((height - _LEVEL_WRIST) / _HAND, _STEEPEST_PALM)
    fingers = unit((1 - support) * forearm + support * vector(np.sqrt(1 - slope**2), 0.0, slope))
    edge = support * right + (1 - support) * (sign * cross(forearm, right) + _PALM_BACK * right)
    return frame_from_axes(wrist + person.scale * _WRIST * fingers, fingers, edge)
