"""The rigid bodies of a bicycle and its rider, upright, in chassis axes."""

from dataclasses import dataclass, replace

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.files import bicycle_setting, read_bicycle

# A seated rider on a wheelbase of 1.05 m: their mass, c.g., and inertia for each kilogram.
_RIDER_MASS, _RIDER_CG = 72.0, np.array([0.3, 0.0, -1.1])
_RIDER_INERTIA = np.array([[0.111, 0.0, -0.027], [0.0, 0.112, 0.0], [-0.027, 0.0, 0.033]])
# A rear frame of less than this share of such a rider has none on it.
_BARE_SHARE = 0.45
# The upper half of a normal distribution has its mean this many deviations up.
_UPPER_HALF = 0.8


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
    size = min(bicycle.wheelbase / 1.05, 1.0)
    given, notices = dict(bicycle.masses), []
    powers = {"g": 0, "m": 3, "I": 5, "x": 1, "z": 1}
    usual = {name: value * size ** powers[name[0]] for name, value in read_bicycle().masses}
    usual["xH"] = bicycle.wheelbase - 0.15 * size
    missing = [name for name in usual if name not in given and name != "g"]
    if missing and bicycle_setting(bicycle) != bicycle.name:  # A built-in one is meant to be so.
        notices.append(f"{bicycle.name} gives no {', '.join(missing)}; usual values are taken.")
    p = usual | given
    if not 0 < p["g"] < 100:
        raise InputError(f"g is {p['g']:g}, which is not possible. Give it in m/s^2.")
    rear = _body(p, "B", bicycle.cg)
    if rear.mass < _BARE_SHARE * _RIDER_MASS * size**3 and rider_mass != 0:
        mass = rider_mass or _RIDER_MASS * size**3
        rear = joined(rear, Body(mass, size * _RIDER_CG, mass * size**2 * _RIDER_INERTIA))
        notices.append(f"{bicycle.name} has no rider, so one of {mass:.3g} kg is added.")
    elif rider_mass is not None and rear.mass >= _BARE_SHARE * _RIDER_MASS * size**3:
        raise InputError(
            f"rider.mass: {bicycle.name} has a rider in its mB already. Change mB instead."
        )
    wheels = _body(p, "R", bicycle.rear_hub), _body(p, "F", bicycle.front_hub)
    fork = _body(p, "H", np.array([p["xH"], 0.0, p["zH"]]))
    return Build(
        bicycle, p["g"], wheels[0], *_halves(rear), fork, wheels[1], rear.center, tuple(notices)
    )


def with_rider_of(bicycle: Bicycle, mass: float | None) -> Build:
    """With a rider of this mass, in place of a usual one if the bicycle has one on it already."""
    size = min(bicycle.wheelbase / 1.05, 1.0)
    usual = _RIDER_MASS * size**3
    given = dict(bicycle.masses)
    frame = given.get("mB", dict(read_bicycle().masses)["mB"] * size**3)
    if mass is None or frame < _BARE_SHARE * usual:
        return build_bodies(bicycle, mass)
    factor = (mass + max(frame - usual, 0.1 * usual)) / frame
    build = build_bodies(bicycle)
    lower, upper = (Body(factor * b.mass, b.center, factor * b.inertia) for b in build.bodies[:3:2])
    return replace(build, frame=lower, torso=upper)


def _body(p: dict[str, float], letter: str, center: Floats) -> Body:
    names = [
        f"m{letter}",
        *(f"I{letter}{axes}" for axes in ("xx", "yy", "zz") if f"I{letter}{axes}" in p),
    ]
    for name in names:
        if not 1e-9 < p[name] < 1e4:
            raise InputError(
                f"{name} is {p[name]:g}, which is not possible. Give a positive value in SI units."
            )
    xx, yy, xz = p[f"I{letter}xx"], p[f"I{letter}yy"], p.get(f"I{letter}xz", 0.0)
    inertia = np.array([[xx, 0, xz], [0, yy, 0], [xz, 0, p.get(f"I{letter}zz", xx)]])
    least, middle, most = np.linalg.eigvalsh(
        np.nan_to_num(inertia, nan=1e9, posinf=1e9, neginf=1e9)
    )
    # Measured inertias break the triangle inequality by a few percent.
    if least <= 0 or most > 1.25 * (least + middle) or not np.abs(center).max() < 10:
        every = ", ".join(name for name in p if name[1:2] == letter and name[0] != "m")
        raise InputError(
            f"no body has the {every} that are given. Check their units and the product of inertia."
        )
    return Body(p[names[0]], center, inertia)


def _halves(rear: Body) -> tuple[Body, Body]:
    """The lower and the upper half of a body's mass, which together are exactly that body."""
    spread = (np.trace(rear.inertia) / 2 * np.eye(3) - rear.inertia) / rear.mass
    arm = -_UPPER_HALF * spread[:, 2] / np.sqrt(max(spread[2, 2], 1e-12))
    own = (rear.inertia - rear.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))) / 2
    return Body(rear.mass / 2, rear.center - arm, own), Body(rear.mass / 2, rear.center + arm, own)
