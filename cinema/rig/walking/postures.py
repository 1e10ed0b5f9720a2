"""A pedestrian's way through the posture graph, and their pose at any time on it."""

from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.paths import hermite
from cinema.geometry.vectors import length, smoothstep
from cinema.rig.walking.motions import KeyPose, gaits, key_poses
from cinema.tape.columns.kinds import POSTURES
from cinema.tape.postures import posture_graph

# In m/s, for a person of standard height.
_MOVING, _RUNNING = 0.1, 2.05
_LIFT = 0.07


@dataclass(frozen=True, eq=False)
class Bearing:
    """A pose of `poses.toml` on each frame, in meters for a person of standard height, z down."""

    hips: Floats
    angles: Floats
    """(frames, 4): the pitch of pelvis, torso and head, and the gaze."""
    support: Floats
    """(frames,): 1 where the hands have places, and 0 where they hang."""
    splay: Floats
    feet: Floats
    """(frames, 2, 3)"""
    foot_pitch: Floats
    hands: Floats
    gait: Floats
    """(frames, gaits): the weight of each."""


class Posturing:
    def __init__(self, time: Floats, postures: Floats, forward: Floats, speed: Floats) -> None:
        """All are (rows,), and the speeds are those of a person of standard height."""
        graph, goals = posture_graph(), _goals(postures, forward, speed)
        changes = np.flatnonzero(goals[1:] != goals[:-1]) + 1
        node, now = str(goals[0]), float(time[0])
        keys = [(now - 1, graph.nodes[node].pose, graph.nodes[node].gait)]
        while True:
            row = int(np.searchsorted(time, now + 1e-9, side="right")) - 1
            if goals[row] == node:
                if len(later := changes[np.searchsorted(changes, row, side="right") :]) == 0:
                    break
                now = float(time[later[0]])
                continue
            if now > keys[-1][0] + 1e-6:
                keys.append((now, *keys[-1][1:]))
            arc = graph.quickest(node, str(goals[row]))[0]
            poses = (*arc.via, graph.nodes[node := arc.end].pose)
            times = now + arc.seconds * np.arange(1, len(poses) + 1) / len(poses)
            keys += [(t, p, graph.nodes[node].gait) for t, p in zip(times, poses, strict=True)]
            now = float(times[-1])
        keys.append((keys[-1][0] + 1, *keys[-1][1:]))
        self._times = np.array([key[0] for key in keys])
        self._rows = np.array([_row(key_poses()[pose], gait) for _, pose, gait in keys])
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
        # A foot or hand leaves the ground before it moves, and stops before it lands.
        start, way = (rows[:, 11:23].reshape(-1, 4, 3) for rows in (first, last - first))
        places = start + smoothstep(0.1, 0.9, share)[..., None] * way
        places[..., 2] -= _LIFT * np.sin(np.pi * share) * np.minimum(length(way) / 0.15, 1)
        return Bearing(
            row[:, :3],
            row[:, 3:7],
            row[:, 7],
            row[:, 8],
            places[:, :2],
            row[:, 9:11],
            places[:, 2:],
            row[:, 23:] / row[:, 23:].sum(axis=1, keepdims=True),
        )


def _goals(postures: Floats, forward: Floats, speed: Floats) -> np.ndarray:
    """Each row's node: its posture, or if it moves, the way in which that posture does."""
    named = np.array(POSTURES)[postures.astype(int)]
    upright = np.where(forward < -_MOVING, "backward", np.where(speed > _RUNNING, "run", "walk"))
    moving = np.where(np.isin(named, ("prone", "crawl")), "crawl", upright)
    return np.where((speed > _MOVING) & (named != "fallen"), moving, named)


def _row(pose: KeyPose, gait: str) -> Floats:
    feet, up = np.array(pose.feet), np.array([1.0, 1.0, -1.0])
    hands = pose.hands or ((0.2, -0.26, 0.04), (0.2, 0.26, 0.04))
    return np.concatenate(
        [
            pose.hips * up,
            np.radians([*pose.pitch, pose.gaze]),
            [pose.hands is not None, pose.splay],
            np.radians(feet[:, 2]),
            (feet * [1, 1, 0]).ravel(),
            (up * hands).ravel(),
            [name == gait for name in gaits()],
        ]
    )
