"""A kind of vehicle, as its file describes it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from cinema.drawing.files import builtin_drawings, find_drawing
from cinema.drawing.form import Spot
from cinema.errors import InputError, located
from cinema.files.builtin import builtin_files, find_file
from cinema.files.parcels import absolute
from cinema.files.schema import Model, read_toml, validate
from cinema.vehicle.abilities import Abilities
from cinema.vehicle.form import Vector, VehicleForm
from cinema.vehicle.parameters import (
    builtin_bicycles,
    missing_dimension,
    named_parameters,
    read_parameters,
)
from cinema.vehicle.wiring import check_wiring

NO_DRAWING, STYLED_BARS = "none", "bars"
"""In place of a part's drawing: nothing, and the bars that the script chooses."""
_DEEPEST_BASE = 8
_IN_DEGREES = (
    *("yaw_rate", "grade", "sideslip", "roll", "roll_rate"),
    *("pitch", "steer", "rider_lean", "lock"),
)


@dataclass(frozen=True)
class Vehicle:
    name: str
    setting: str
    """What reads back as this vehicle: a built-in's name, or its file's whole path."""
    form: VehicleForm = field(compare=False, repr=False)
    """With its bases worked in, in SAE axes, and with whole paths to its drawings."""
    parameters: Mapping[str, float] = field(compare=False, repr=False)
    """The dimensions that it is drawn with, and its masses."""
    parameters_name: str
    content: str = field(repr=False)
    """All of the above as text, so that an edited file is another vehicle."""

    @property
    def balances(self) -> bool:
        return self.form.balances

    @property
    def has_rider(self) -> bool:
        return bool(self.form.riders)

    @property
    def is_pedaled(self) -> bool:
        return any(place.cranks for place in self.form.riders.values())

    @property
    def has_usual_dimensions(self) -> bool:
        """Whether they are a built-in bicycle's, and so say nothing of this kind of vehicle."""
        return self.parameters_name in builtin_bicycles()

    @cached_property
    def abilities(self) -> Abilities:
        limits = dict(self.form.abilities)
        limits["grip"] = limits.pop("traction")
        limits["cornering"] = limits.pop("turn_acceleration")
        limits |= {name: math.radians(limits[name]) for name in _IN_DEGREES}
        limits["cadence"] *= math.pi / 30
        article = "an" if self.name[0].lower() in "aeiou" else "a"
        return Abilities(f"{article} {self.name}", **limits)


def builtin_vehicles() -> dict[str, Path]:
    return builtin_files("drawings/vehicles", ".toml")


def is_vehicle_file(table: Mapping[str, Any]) -> bool:
    """A style has a `base` too."""
    has_base = table.get("base") in list(builtin_vehicles())
    return has_base or bool(table.keys() & {"joints", "parts", "dimensions", "outline", "engine"})


def locate_vehicle(name: str, beside: Path = Path()) -> str:
    """A vehicle's setting in a form that holds in any folder."""
    if (spelled := name.lower().replace("_", "-")) in builtin_vehicles():
        return spelled
    return str(absolute(find_file("vehicle", name, beside, builtin_vehicles())))


def read_vehicle(name: str | Path = "bicycle", beside: Path = Path()) -> Vehicle:
    return _read(locate_vehicle(str(name), beside), depth=0)


def _read(setting: str, depth: int) -> Vehicle:
    if setting in builtin_vehicles():
        return _builtin(setting)
    return _read_file(Path(setting), setting, depth)


@cache
def _builtin(name: str) -> Vehicle:
    return _read_file(builtin_vehicles()[name], name, depth=0)


def _read_file(path: Path, setting: str, depth: int) -> Vehicle:
    if path.suffix.lower() != ".toml":
        raise InputError(
            f"{path}: a vehicle is a .toml file. A file of dimensions is given as the `bicycle`."
        )
    form = validate(VehicleForm, read_toml(path), str(path))
    with located(str(path)):
        form = _with_whole_paths(_in_sae(form) if form.axes == "iso" else form, path.parent)
        label, parameters = path.stem, dict[str, float]()
        changes = named_parameters(form.dimensions | form.masses)
        source = form.bicycle
        if form.base:
            if depth >= _DEEPEST_BASE:
                raise InputError("base: the vehicle is its own base. Name another.")
            with located("base"):
                base = _read(locate_vehicle(form.base, path.parent), depth + 1)
            form, parameters = _over(form, base.form), dict(base.parameters)
            label = label if changes else base.parameters_name
        if source:
            named, parameters = read_parameters(source, path.parent)
            label = label if changes else named
        if changes and label in builtin_bicycles():
            label = f"{label} vehicle"
        if complaint := missing_dimension(parameters := parameters | changes):
            raise InputError(f'dimensions: {complaint} Or start with base = "bicycle".')
        check_wiring(form)
    return Vehicle(path.stem, setting, form, parameters, label, repr((form, parameters)))


def _in_sae(value: Any) -> Any:
    """With y and z reversed in every point and direction."""
    match value:
        case Spot(offset=(x, y, z)):
            return value._replace(offset=(x, -y, -z))
        case Vector(x, y, z):
            return Vector(x, -y + 0.0, -z + 0.0)
        case Model():
            return value.model_copy(update=_in_sae(value.given()))
        case dict():
            return {key: _in_sae(item) for key, item in value.items()}
    return value


def _with_whole_paths(form: VehicleForm, folder: Path) -> VehicleForm:
    parts, known = dict(form.parts), {NO_DRAWING, STYLED_BARS, *builtin_drawings()}
    for name, part in form.parts.items():
        if part.drawing and part.drawing not in known:
            with located(f"parts.{name}.drawing"):
                path = absolute(find_drawing(part.drawing, folder))
            parts[name] = part.model_copy(update={"drawing": str(path)})
    return form.model_copy(update={"parts": parts})


def _over(changes: Any, base: Any) -> Any:
    """Tables are merged key by key, and any other value replaces the base's."""
    if isinstance(changes, Model) and isinstance(base, Model):
        merged = {key: _over(value, getattr(base, key)) for key, value in changes.given().items()}
        return base.model_copy(update=merged)
    if isinstance(changes, dict):
        return base | {key: _over(value, base.get(key)) for key, value in changes.items()}
    return changes
