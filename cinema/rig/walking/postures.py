"""A pedestrian's way through the posture graph, and their pose at any time on it."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.paths import hermite
from cinema.geometry.vectors import length, smoothstep, vector
from cinema.rig.walking.motions import KeyPose, gaits, key_poses
from cinema.tape.columns.kinds import POSTURES
from cinema.tape.postures import posture_graph

# In m/s, for a person of standard height.
MOVING, _RUNNING = 0.1, 2.05
_LIFT = 0.07
_HANDS_AT_REST = ((0.2, -0.26, 0.03), (0.2, 0.26, 0.03))


_ANGLES = ("pelvis_pitch", "torso_pitch", "head_pitch", "gaze")


@dataclass(frozen=True, eq=False)
class Bearing:
    """A pose of `poses.toml` on each frame, in meters for a person of standard height, z down."""

    hips: Floats
    pelvis_pitch: Floats
    torso_pitch: Floats
    head_pitch: Floats
    gaze: Floats
    support: Floats
    """(frames,): 1 where the hands have places, and 0 where they hang."""
    splay: Floats
    feet: Floats
    """(frames, 2, 3)"""
    foot_pitch: Floats
    hands: Floats
    gait: Floats
    """(frames, gaits): the weight of each."""


class _Key(NamedTuple):
    time: float
    pose: str
    gait: str


class PosturePlan:
    def __init__(self, time: Floats, postures: Floats, forward: Floats, speed: Floats) -> None:
        """All are (rows,), and the speeds are those of a person of standard height."""
        graph, goals = posture_graph(), _goals(postures, forward, speed)
        changes = np.flatnonzero(goals[1:] != goals[:-1]) + 1
        node, now = str(goals[0]), float(time[0])
        keys = [_Key(now - 1, graph.nodes[node].pose, graph.nodes[node].gait)]
        while True:
            row = int(np.searchsorted(time, now + 1e-9, side="right")) - 1
            if goals[row] == node:
                if len(later := changes[np.searchsorted(changes, row, side="right") :]) == 0:
                    break
                now = float(time[later[0]])
                continue
            if now > keys[-1].time + 1e-6:
                keys.append(keys[-1]._replace(time=now))
            arc = graph.quickest(node, str(goals[row]))[0]
            poses = (*arc.via, graph.nodes[node := arc.end].pose)
            times = now + arc.seconds * np.arange(1, len(poses) + 1) / len(poses)
            keys += [_Key(t, p, graph.nodes[node].gait) for t, p in zip(times, poses, strict=True)]
            now = float(times[-1])
        keys.append(keys[-1]._replace(time=keys[-1].time + 1))
        self._times = np.array([key.time for key in keys])
        records = np.array([_record(key_poses()[pose], gait) for _, pose, gait in keys], _layout())
        self._rows = records.view(float).reshape(len(keys), -1)
        # The harmonic mean of two slopes never overshoots, so what stays put does not move at all.
        slopes = np.diff(self._rows, axis=0) / np.diff(self._times)[:, None]
        product, total = slopes[1:] * slopes[:-1], slopes[1:] + slopes[:-1]
        inner = np.divide(2 * product, total, out=np.zeros_like(total), where=product > 0)
        self._slopes = np.pad(inner, ((1, 1), (0, 0)))

    def at(self, times: Floats) -> Bearing:
        key = np.clip(np.searchsorted(self._times, times) - 1, 0, len(self._times) - 2)
        span = np.diff(self._times)[key, None]
        share = np.clip((times - self._times[key])[:, None] / span, 0, 1)
        first, last = self._rows[key], self._rows[key + 1]
        row = hermite(first, last, self._slopes[key] * span, self._slopes[key + 1] * span, share)
        now, start, rise = (rows.view(_layout())[:, 0] for rows in (row, first, last - first))

        def carried(limbs: str) -> Floats:
            """A foot or hand leaves the ground before it moves, and stops before it lands."""
            places: Floats = start[limbs] + smoothstep(0.1, 0.9, share)[..., None] * rise[limbs]
            lift = _LIFT * np.sin(np.pi * share) * np.minimum(length(rise[limbs]) / 0.15, 1)
            places[..., 2] -= lift
            return places

        return Bearing(
            **{name: now[name] for name in ("hips", *_ANGLES, "support", "splay", "foot_pitch")},
            feet=carried("feet"),
            hands=carried("hands"),
            gait=now["gait"] / now["gait"].sum(axis=1, keepdims=True),
        )


@cache
def _layout() -> np.dtype[np.void]:
    """The fields of `Bearing` as one record of numbers, which is blended in one go."""
    return np.dtype(
        [
            ("hips", float, 3),
            *((name, float) for name in (*_ANGLES, "support", "splay")),
            ("foot_pitch", float, 2),
            ("feet", float, (2, 3)),
            ("hands", float, (2, 3)),
            ("gait", float, (len(gaits()),)),
        ]
    )


def _goals(postures: Floats, forward: Floats, speed: Floats) -> np.ndarray:
    """Each row's node: its posture, or if it moves, the way in which that posture does."""
    named = np.array(POSTURES)[postures.astype(int)]
    upright = np.where(forward < -MOVING, "backward", np.where(speed > _RUNNING, "run", "walk"))
    moving = np.where(np.isin(named, ("prone", "crawl")), "crawl", upright)
    return np.where((speed > MOVING) & (named != "fallen"), moving, named)


def _record(pose: KeyPose, gait: str) -> np.ndarray:
    record, up = np.zeros((), _layout()), np.array([1.0, 1.0, -1.0])
    ahead, aside, pitch = np.transpose(pose.feet)
    record["hips"] = pose.hips * up
    for name, degrees in zip(_ANGLES, (*pose.pitch, pose.gaze), strict=True):
        record[name] = np.radians(degrees)
    record["support"], record["splay"] = pose.hands is not None, pose.splay
    record["foot_pitch"], record["feet"] = np.radians(pitch), vector(ahead, aside, 0.0)
    record["hands"] = up * (pose.hands or _HANDS_AT_REST)
    record["gait"] = [name == gait for name in gaits()]
    return record
