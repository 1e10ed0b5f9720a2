"""The dimensions in drawings/proportions.toml, which says what each one means."""

from functools import cache
from typing import Literal

import numpy as np

from cinema.arrays import Floats
from cinema.files.builtin import DATA
from cinema.files.schema import Model, Number, Pair, Triple, read_toml, validate

BarStyle = Literal["flat", "drop", "upright"]


class Physique(Model):
    torso: Number
    shoulder: Number
    neck: Pair
    head: Pair
    head_radius: Number
    eyes: Pair
    head_growth: Number
    arm: Number
    leg: Number
    leg_plane: Number
    ankle: Pair
    leg_stretch: Number
    arm_stretch: Number
    sole: tuple[Pair, ...]
    sole_radius: Number
    knee_radius: Number


class FrameSizes(Model):
    bottom_bracket: Number
    crank: Number
    seat_angle: Number
    saddle: Pair
    seat_post: Number
    tire_gap: Number
    toe_gap: Number
    head_tube: Number
    slack: Number


class Bars(Model):
    clamp: Pair
    stem: Number
    grip: Triple
    grip_axis: Triple
    approach: Triple
    hunch: Number
    arm_stretch: Number
    elbow: Number


class Proportions(Model):
    height: Number
    height_by_wheelbase: tuple[Pair, ...]
    body: Physique
    limits: dict[str, Pair]
    frame: FrameSizes
    bars: dict[BarStyle, Bars]


@cache
def proportions() -> Proportions:
    path = DATA / "drawings" / "proportions.toml"
    return validate(Proportions, read_toml(path), str(path))


def forward_and_up(pair: tuple[float, ...]) -> Floats:
    return np.array([pair[0], 0.0, -pair[1]])
