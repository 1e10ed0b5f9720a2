"""A complete time history of one bicycle."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from cinema.arrays import Floats
from cinema.errors import unknown
from cinema.geometry.signal import Signal, derivative
from cinema.geometry.transforms import rotation_from_euler_zyx
from cinema.geometry.vectors import vector
from cinema.tape.channels import QUANTITIES, SI_UNITS
from cinema.tape.columns.units import SHOWN_AS
from cinema.tape.completion.channels import chassis_origin_from
from cinema.tape.settings import Axes, Figure, Origin
from cinema.tape.table import Column
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.contact import pose_fork, rolled_distance, wheel_contacts, wheel_heading

_BLOCK_ROWS = 20_000


@dataclass(frozen=True)
class Provenance:
    """Where a channel came from: a column and its unit, or a method of inference."""

    source: str
    unit: str
    inferred: bool


@dataclass(frozen=True, eq=False)
class Wheels:
    """What both wheels do on every row, the rear one first."""

    contacts: Signal
    """(rows, 2, 3)"""
    distances: Signal
    """(rows, 2), rolled since the first row."""


@dataclass(frozen=True, eq=False)
class Roadway:
    """The road that a tape was made on."""

    middle: Floats
    """(n, 3)"""
    width: float
    obstacles: Floats
    """(n, 3): x, y and radius."""


@dataclass(frozen=True, eq=False, repr=False)
class Tape:
    """Every channel on every row, in SI units and SAE axes, with unwrapped zyx angles."""

    name: str
    time: Floats
    channels: Mapping[str, Floats]
    """x, y, z, roll, pitch, yaw, steer and rider_lean; speed, crank and cadence if known."""
    bicycle: Bicycle
    origin: Origin
    axes: Axes = "sae"
    """The file's, which its other columns still have."""
    others: Mapping[str, Column] = field(default_factory=dict)
    """The file's other columns, unchanged, for overlays."""
    provenance: Mapping[str, Provenance] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    """What was read to make it: its own file first."""
    rows_read: int = 0
    """With those that were left out."""
    comes_and_goes: bool = False
    """Whether it is one of a table's many riders, who is not there before or after its rows."""
    figure: Figure = "rider"
    """A pedestrian's x, y, z are the ground under them, and their yaw is the way they face."""
    height: float | None = None
    """The person's, if it is known."""
    roadway: Roadway | None = None
    odometer: tuple[float, float] = (0.0, 0.0)
    """How far each wheel has rolled before the first row, where this continues another tape."""

    def __repr__(self) -> str:
        return f"<Tape {self.name!r}: {len(self.time)} rows, {self.start:g} to {self.end:g} s>"

    def __getitem__(self, name: str) -> Floats:
        """(rows,): a channel or another column."""
        return self.time if name == "time" else self.signal(name).values

    @property
    def named_notices(self) -> list[str]:
        return [f"{self.name}: {notice}" for notice in self.notices]

    @property
    def start(self) -> float:
        return float(self.time[0])

    @property
    def end(self) -> float:
        return float(self.time[-1])

    def shown(self, name: str) -> tuple[Signal, str]:
        """A channel or another column in the unit that people like, and that unit."""
        signal = self.signal(name)
        unit = SI_UNITS[QUANTITIES[name]] if name in QUANTITIES else self.others[name].unit
        factor, unit = (30 / np.pi, "rpm") if name == "cadence" else SHOWN_AS.get(unit, (1.0, unit))
        return Signal(self.time, factor * signal.values), unit

    def signal(self, name: str) -> Signal:
        """A channel or another column, with any empty cells bridged."""
        if name in self.channels:
            return Signal(self.time, self.channels[name])
        if name == "speed":
            return Signal(self.time, derivative(self.time, self.wheels.distances.values[:, 0]))
        if name not in self.others:
            raise unknown("channel", name, dict.fromkeys([*self.channels, "speed", *self.others]))
        values = self.others[name].values
        known = np.isfinite(values)
        return Signal(self.time, np.interp(self.time, self.time[known], values[known]))

    @cached_property
    def pose(self) -> Signal:
        """(rows, 8): x, y, z, roll, pitch, yaw, steer and rider lean."""
        names = ("x", "y", "z", "roll", "pitch", "yaw", "steer", "rider_lean")
        return Signal(self.time, np.stack([self.channels[name] for name in names], axis=-1))

    def pose_chassis(self, pose: Floats) -> Floats:
        """World-from-chassis, (frames, 4, 4), for rows or samples of `pose`."""
        x, y, z, roll, pitch, yaw = pose.T[:6]
        transform = rotation_from_euler_zyx(roll, pitch, yaw)
        offset = chassis_origin_from(self.bicycle, self.origin, transform)
        transform[:, :3, 3] = vector(x, y, z) + offset
        return transform

    @cached_property
    def wheels(self) -> Wheels:
        rows = len(self.time)
        contacts, headings = np.empty((2, rows, 2, 3))
        for start in range(0, rows, _BLOCK_ROWS):
            block = slice(start, start + _BLOCK_ROWS)
            chassis = self.pose_chassis(self.pose.values[block])
            fork = chassis @ pose_fork(self.bicycle, self.channels["steer"][block])
            contacts[block] = np.stack(wheel_contacts(self.bicycle, chassis, fork), axis=1)
            headings[block] = np.stack([wheel_heading(chassis), wheel_heading(fork)], axis=1)
        distances = [
            self.odometer[wheel] + rolled_distance(contacts[:, wheel], headings[:, wheel])
            for wheel in (0, 1)
        ]
        return Wheels(Signal(self.time, contacts), Signal(self.time, np.stack(distances, axis=-1)))
