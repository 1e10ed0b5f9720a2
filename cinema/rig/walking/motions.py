"""The poses, gaits and stances in drawings/motions, whose files explain them."""

from functools import cache

import numpy as np

from cinema.arrays import Floats
from cinema.files.builtin import DATA
from cinema.files.schema import Model, Number, Pair, Triple, read_toml, validate
from cinema.geometry.signal import Signal

_SAMPLES = np.linspace(0, 1, 201)


class KeyPose(Model):
    hips: Triple
    pitch: Triple
    reach: Number = 0
    feet: tuple[Triple, Triple]
    hands: tuple[Pair, Pair] | None = None


class Gait(Model):
    cadence: Pair
    full_step: Number
    duty: Number
    contact: Number
    under: Number
    glide: Number
    stance: tuple[Number, ...]
    swing: tuple[Number, ...]
    lift: tuple[Number, ...]
    bob: tuple[Number, ...]
    sway: Number
    lean: Number
    twist: Number
    arms: Number
    elbow: Pair


class HandRest(Model):
    at: Triple
    fingers: Triple
    elbow: Number


class Repose(Model):
    free_foot: Triple
    shift: Number
    tilt: Triple
    seconds: Number
    habit: Number
    elbows: Pair
    slouch: Pair
    swing: Number
    left_hand: HandRest | None = None
    right_hand: HandRest | None = None


@cache
def stances() -> dict[str, Repose]:
    path = DATA / "drawings" / "motions" / "stances.toml"
    return {name: validate(Repose, table, str(path)) for name, table in read_toml(path).items()}


@cache
def key_poses() -> dict[str, KeyPose]:
    path = DATA / "drawings" / "motions" / "poses.toml"
    return {name: validate(KeyPose, table, str(path)) for name, table in read_toml(path).items()}


@cache
def gaits() -> dict[str, Gait]:
    path = DATA / "drawings" / "motions" / "gaits.toml"
    return {name: validate(Gait, table, str(path)) for name, table in read_toml(path).items()}


def blended(field: str, weights: Floats) -> Floats:
    """One of the gaits' numbers or pairs, for (frames, gaits) weights."""
    mixed: Floats = weights @ np.array([getattr(gait, field) for gait in gaits().values()])
    return mixed


def sampled(curve: str, weights: Floats, shares: Floats) -> Floats:
    """(frames,): one of the gaits' curves, at shares of its length."""
    values = (np.interp(shares, _SAMPLES, table) for table in _tables(curve))
    mixed: Floats = np.sum(weights.T * list(values), axis=0)
    return mixed


@cache
def _tables(curve: str) -> list[Floats]:
    keys = (np.array(getattr(gait, curve)) for gait in gaits().values())
    return [Signal(np.linspace(0, 1, len(values)), values).at(_SAMPLES) for values in keys]
