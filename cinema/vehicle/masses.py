"""The rigid bodies of a bicycle and its rider, upright, in chassis axes."""

from dataclasses import dataclass, replace

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError
from cinema.geometry.vectors import Z
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.estimates import (
    LEAST_VALUE,
    MOST_VALUE,
    RIDER_CG_HEIGHT,
    RIDER_MASS,
    filled_in,
    is_bare,
    size_of,
)
from cinema.vehicle.files import bicycle_setting
from cinema.vehicle.parameters import MASS_SYMBOLS

# The usual rider's height, their c.g. when seated, and their inertia for each kilogram.
RIDER_HEIGHT = 1.75
_RIDER_CG = np.array([0.3, 0.0, -RIDER_CG_HEIGHT])
_RIDER_INERTIA = np.array([[0.111, 0.0, -0.027], [0.0, 0.112, 0.0], [-0.027, 0.0, 0.033]])
# The upper half of a normal distribution has its mean this many deviations up.
_UPPER_HALF = 0.8
# A frame keeps at least this share of a usual rider's mass when its rider is taken off.
_LIGHTEST_FRAME = 0.1
# The equations always have a torso. With no rider, it is this share of the frame, and does nothing.
_NO_TORSO = 1e-4
# Values past these are in the wrong unit: gravity, and a c.g.'s coordinate.
_MOST_GRAVITY, _FARTHEST_CENTER = 100, 10
# Measured inertias break the triangle inequality by a few percent, so it is eased by this factor.
_TRIANGLE_SLACK = 1.25


@dataclass(frozen=True, eq=False)
class Body:
    mass: float
    center: Floats
    inertia: Floats
    """(3, 3), about its center."""

    def inertia_about(self, point: Floats) -> Floats:
        arm = self.center - point
        moved: Floats = self.inertia + self.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
        return moved


def joined(*bodies: Body) -> Body:
    mass = sum(body.mass for body in bodies)
    center = np.sum([body.mass * body.center for body in bodies], axis=0) / mass
    return Body(mass, center, np.sum([body.inertia_about(center) for body in bodies], axis=0))


@dataclass(frozen=True, eq=False)
class Build:
    bicycle: Bicycle
    gravity: float
    rear_wheel: Body
    frame: Body
    """With the rider's legs."""
    torso: Body
    fork: Body
    front_wheel: Body
    hips: Floats
    """A point of the level axis about which the torso leans."""
    notices: tuple[str, ...]

    @property
    def bodies(self) -> tuple[Body, ...]:
        return self.frame, self.rear_wheel, self.torso, self.fork, self.front_wheel


def build_bodies(bicycle: Bicycle, rider_mass: float | None = None) -> Build:
    """A rider is added to a bicycle that has none, unless their mass is zero."""
    vehicle = bicycle.vehicle
    if not vehicle.balances:
        raise InputError(
            f"{vehicle.abilities.name} does not balance, and the simulator has only two-wheelers. "
            "Choose one of those."
        )
    rider_mass = rider_mass if vehicle.has_rider else 0
    size, values = size_of(bicycle), filled_in(bicycle, rider_mass)
    given, notices = dict(bicycle.masses), []
    missing = [name for name in MASS_SYMBOLS if name not in given and name != "g"]
    if missing and bicycle_setting(bicycle) != bicycle.name:  # A built-in one is meant to be so.
        notices.append(f"{bicycle.name} gives no {', '.join(missing)}; usual values are taken.")
    if not 0 < values["g"] < _MOST_GRAVITY:
        raise InputError(f"g is {values['g']:g}, which is not possible. Give it in m/s^2.")
    rear = _body(values, "B", np.array([values["xB"], 0.0, values["zB"]]))
    has_whole_mass = "mB" in given and not is_bare(bicycle, rear.mass)
    if is_bare(bicycle, rear.mass) and rider_mass != 0:
        mass = rider_mass or RIDER_MASS * size**3
        rear = joined(rear, Body(mass, size * _RIDER_CG, mass * size**2 * _RIDER_INERTIA))
        notices.append(f"{bicycle.name} has no rider, so one of {mass:.3g} kg is added.")
    elif vehicle.has_rider and rider_mass is not None and has_whole_mass:
        if rider_mass:
            raise InputError(
                f"rider.mass: {bicycle.name} has a rider in its mB already. Change mB instead."
            )
        notices.append(
            f"{bicycle.name} keeps its whole mB of {rear.mass:.3g} kg. If that includes a rider, "
            "change mB to take them off."
        )
    rear_wheel = _body(values, "R", bicycle.rear_hub)
    front_wheel = _body(values, "F", bicycle.front_hub)
    fork = _body(values, "H", np.array([values["xH"], 0.0, values["zH"]]))
    frame, torso = _halves(rear)
    if not vehicle.has_rider:
        frame, torso = _heavier(rear, 1 - _NO_TORSO), _heavier(rear, _NO_TORSO)
    return Build(
        bicycle=bicycle,
        gravity=values["g"],
        rear_wheel=rear_wheel,
        frame=frame,
        torso=torso,
        fork=fork,
        front_wheel=front_wheel,
        hips=rear.center,
        notices=tuple(notices),
    )


def with_rider_of(bicycle: Bicycle, mass: float | None) -> Build:
    """With a rider of this mass, in place of a usual one if the bicycle has one on it already."""
    usual, frame = RIDER_MASS * size_of(bicycle) ** 3, filled_in(bicycle, None)["mB"]
    if mass is None or is_bare(bicycle, frame) or not bicycle.vehicle.has_rider:
        return build_bodies(bicycle, mass)
    factor = (mass + max(frame - usual, _LIGHTEST_FRAME * usual)) / frame
    build = build_bodies(bicycle)
    return replace(build, frame=_heavier(build.frame, factor), torso=_heavier(build.torso, factor))


def _heavier(body: Body, factor: float) -> Body:
    return Body(factor * body.mass, body.center, factor * body.inertia)


def _body(values: dict[str, float], letter: str, center: Floats) -> Body:
    names = [
        f"m{letter}",
        *(f"I{letter}{axes}" for axes in ("xx", "yy", "zz") if f"I{letter}{axes}" in values),
    ]
    for name in names:
        if not LEAST_VALUE < values[name] < MOST_VALUE:
            raise InputError(
                f"{name} is {values[name]:g}, which is not possible. "
                "Give a positive value in SI units."
            )
    xx, yy, xz = values[f"I{letter}xx"], values[f"I{letter}yy"], values.get(f"I{letter}xz", 0.0)
    inertia = np.array([[xx, 0, xz], [0, yy, 0], [xz, 0, values.get(f"I{letter}zz", xx)]])
    least, middle, most = np.linalg.eigvalsh(
        np.nan_to_num(inertia, nan=1e9, posinf=1e9, neginf=1e9)
    )
    is_possible = least > 0 and most <= _TRIANGLE_SLACK * (least + middle)
    if not (is_possible and np.abs(center).max() < _FARTHEST_CENTER):
        every = ", ".join(name for name in values if name[1:2] == letter and name[0] != "m")
        raise InputError(
            f"no body has the {every} that are given. Check their units and the product of inertia."
        )
    return Body(values[f"m{letter}"], center, inertia)


def _halves(rear: Body) -> tuple[Body, Body]:
    """The lower and the upper half of a body's mass, which together are exactly that body."""
    spread = (np.trace(rear.inertia) / 2 * np.eye(3) - rear.inertia) / rear.mass
    arm = -_UPPER_HALF * (spread @ Z) / np.sqrt(max(Z @ spread @ Z, 1e-12))
    inertia = (rear.inertia - rear.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))) / 2
    mass = rear.mass / 2
    return Body(mass, rear.center - arm, inertia), Body(mass, rear.center + arm, inertia)
