"""What a tape is the history of: something on wheels, or somebody on foot."""

from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.transforms import rotation_from_euler_zyx, transform_direction
from cinema.geometry.vectors import vector
from cinema.tape.channels import Coordinates
from cinema.tape.settings import Figure, Origin
from cinema.vehicle.abilities import ON_FOOT, Abilities
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.contact import (
    AT_REST,
    Compression,
    pose_fork,
    to_contact,
    wheel_contacts,
    wheel_heading,
    wheel_hubs,
)
from cinema.vehicle.files import as_drawn, bicycle_setting, read_bicycle
from cinema.vehicle.parameters import RANGES


class Mover(Protocol):
    @property
    def figure(self) -> Figure: ...

    @property
    def bicycle(self) -> Bicycle | None: ...

    @property
    def origin(self) -> Origin:
        """The point that x, y and z locate."""

    @property
    def length(self) -> float:
        """The meters of ground that it stands on, or covers in a stride."""

    @property
    def abilities(self) -> Abilities: ...

    def contacts(self, at: Coordinates) -> tuple[Floats, Floats]:
        """(rows, n, 3) each: where it meets the ground, and the level way that each point faces."""

    def header(self) -> dict[str, str]:
        """The settings with which a file reads back as its tape."""

    def report(self) -> dict[str, Any]:
        """Plain data, ready for JSON."""

    def summary(self) -> list[str]:
        """Lines for people."""


@dataclass(frozen=True)
class OnWheels:
    bicycle: Bicycle
    origin: Origin = "rear-contact"
    figure: ClassVar[Figure] = "rider"

    @property
    def abilities(self) -> Abilities:
        return self.bicycle.vehicle.abilities

    @property
    def length(self) -> float:
        return self.bicycle.wheelbase

    def to_chassis(self, attitude: Floats, travel: Compression = AT_REST) -> Floats:
        """(rows, 3): the way, in world axes, from the tape's origin to the chassis's."""
        if self.origin == "cg":
            return -transform_direction(attitude, self.bicycle.cg)
        from_hub = -transform_direction(attitude, wheel_hubs(self.bicycle, travel)[0])
        if self.origin == "rear-hub":
            return from_hub
        return from_hub - to_contact(attitude, self.bicycle.rear_radius, self.bicycle.crowns[0])

    def pose_chassis(self, at: Coordinates) -> Floats:
        """World-from-chassis, (rows, 4, 4)."""
        transform = rotation_from_euler_zyx(at.roll, at.pitch, at.yaw)
        transform[:, :3, 3] = vector(at.x, at.y, at.z) + self.to_chassis(transform, at.travel)
        return transform

    def contacts(self, at: Coordinates) -> tuple[Floats, Floats]:
        chassis = self.pose_chassis(at)
        fork = chassis @ pose_fork(self.bicycle, at.steer)
        points = np.stack(wheel_contacts(self.bicycle, chassis, fork, at.travel), axis=1)
        return points, np.stack([wheel_heading(chassis), wheel_heading(fork)], axis=1)

    def header(self) -> dict[str, str]:
        bicycle, vehicle = self.bicycle, self.bicycle.vehicle
        if vehicle.setting == "bicycle":
            return {"bicycle": bicycle_setting(bicycle)}
        lines = {"vehicle": vehicle.setting}
        if bicycle.breadth:
            lines["width"] = f"{bicycle.width:.12g}"
        if bicycle != as_drawn(vehicle):
            lines["bicycle"] = bicycle_setting(bicycle)
        return lines

    def report(self) -> dict[str, Any]:
        dimensions = {key: getattr(self.bicycle, key) for key in ("name", *RANGES)}
        return {"origin": self.origin, "vehicle": self.bicycle.vehicle.name, "bicycle": dimensions}

    def summary(self) -> list[str]:
        bicycle = self.bicycle
        vehicle, locates = f"vehicle: {bicycle.vehicle.name}", f"x, y, z locate: {self.origin}"
        wheelbase = f"wheelbase {bicycle.wheelbase:.3f} m"
        if not bicycle.vehicle.balances:
            size = f"{bicycle.length:.2f} m long, {bicycle.width:.2f} m wide"
            return [f"{vehicle} ({size}, {wheelbase})", locates]
        fork = f"trail {bicycle.trail:.3f} m, caster {np.degrees(bicycle.caster):.1f} deg"
        if bicycle.name == bicycle.vehicle.name:
            return [f"{vehicle} ({wheelbase}, {fork})", locates]
        return [vehicle, f"bicycle: {bicycle.name} ({wheelbase}, {fork})", locates]


@dataclass(frozen=True)
class OnFoot:
    """Their x, y and z are the ground under them, and their yaw is the way that they face."""

    figure: ClassVar[Figure] = "pedestrian"
    abilities: ClassVar[Abilities] = ON_FOOT
    bicycle: ClassVar[None] = None
    origin: ClassVar[Origin] = "rear-contact"
    length: ClassVar[float] = 1.05

    def contacts(self, at: Coordinates) -> tuple[Floats, Floats]:
        facing = vector(np.cos(at.yaw), np.sin(at.yaw), 0.0)
        return vector(at.x, at.y, at.z)[:, None], facing[:, None]

    def header(self) -> dict[str, str]:
        return {"figure": self.figure}

    def report(self) -> dict[str, Any]:
        # Programs may count on these keys for every tape.
        return OnWheels(read_bicycle()).report() | {"vehicle": None}

    def summary(self) -> list[str]:
        return ["a pedestrian", "x, y, z locate: the ground under them"]
