"""A vehicle's dimensions, from the settings that name them, and back."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cinema.errors import InputError, located
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.description import Vehicle, read_vehicle
from cinema.vehicle.parameters import (
    MASS_SYMBOLS,
    POWERS,
    RANGES,
    SYMBOLS,
    builtin_bicycles,
    guessed_cg,
    locate_bicycle,
    missing_dimension,
    named_parameters,
    read_parameters,
)


def read_bicycle(
    name: str | Path = "default", beside: Path = Path(), vehicle: Vehicle | None = None
) -> Bicycle:
    """A built-in bicycle, the one in a parameter file, or `w=1.02 c=0.08 ...` itself.

    With a `vehicle`, that is what has these dimensions, and inline ones need only be some.
    """
    label, values = read_parameters(str(name), beside)
    if vehicle and label == "inline" and missing_dimension(values):
        with located("bicycle"):
            return _refitted(vehicle, values)
    with located("bicycle" if label == "inline" else locate_bicycle(str(name), beside)):
        return _bicycle(label, values, vehicle or read_vehicle())


def as_drawn(vehicle: Vehicle) -> Bicycle:
    """With the dimensions and masses of its own file."""
    with located(vehicle.setting):
        return _bicycle(vehicle.parameters_name, vehicle.parameters, vehicle)


def stated_bicycle(vehicle: str | None, bicycle: str | None, beside: Path = Path()) -> Bicycle:
    """What the settings `vehicle` and `bicycle` say together. Either may be missing."""
    with located("vehicle"):
        kind = read_vehicle(vehicle, beside) if vehicle else None
    return read_bicycle(bicycle, beside, kind) if bicycle else as_drawn(kind or read_vehicle())


def changed_bicycle(bicycle: Bicycle, changes: Mapping[str, float]) -> Bicycle:
    """With other values for some of the names that a parameter file can have."""
    return _changed(bicycle, named_parameters(changes))


def refitted(vehicle: Vehicle, changes: Mapping[str, float]) -> Bicycle:
    """The vehicle with some other dimensions. Its c.g. and its masses follow, unless given."""
    return _refitted(vehicle, named_parameters(changes))


def bicycle_from_facts(
    facts: Mapping[str, float], name: str, vehicle: Vehicle | None = None
) -> Bicycle | None:
    """The bicycle whose dimensions are stored with a tape, if they all are."""
    values = {field: facts[symbol] for symbol, field in SYMBOLS.items() if symbol in facts}
    return None if missing_dimension(values) else _bicycle(name, values, vehicle or read_vehicle())


def bicycle_setting(bicycle: Bicycle) -> str:
    """What reads back as these dimensions: a built-in's name, or else the dimensions."""
    name = bicycle.name
    if name in builtin_bicycles() and read_bicycle(name, vehicle=bicycle.vehicle) == bicycle:
        return name
    pairs = {**SYMBOLS, "gear_ratio": "gear_ratio"}.items()
    return " ".join(f"{symbol}={getattr(bicycle, field):.12g}" for symbol, field in pairs)


def _changed(bicycle: Bicycle, values: Mapping[str, float]) -> Bicycle:
    own = {field: getattr(bicycle, field) for field in RANGES} | dict(bicycle.masses)
    changed = _bicycle(bicycle.name, own | dict(values), bicycle.vehicle)
    return replace(changed, breadth=bicycle.breadth)


def _refitted(vehicle: Vehicle, values: Mapping[str, float]) -> Bicycle:
    if vehicle.has_usual_dimensions or not values:
        return _changed(as_drawn(vehicle), values)
    drawn = {key: v for key, v in vehicle.parameters.items() if key in RANGES and "cg" not in key}
    return _bicycle(vehicle.parameters_name, drawn | dict(values), vehicle)


def _bicycle(name: str, values: Mapping[str, float], vehicle: Vehicle) -> Bicycle:
    if complaint := missing_dimension(values):
        raise InputError(complaint)
    dimensions = {key: value for key, value in values.items() if key not in MASS_SYMBOLS}
    sizes: dict[str, Any] = guessed_cg(values["wheelbase"]) | dimensions
    bicycle = Bicycle(name, **sizes, vehicle=vehicle)
    if not vehicle.has_usual_dimensions:
        values = _scaled_like(bicycle) | dict(values)
    cg = {key: values.get(key, getattr(bicycle, key)) for key in ("cg_x", "cg_z")}
    masses = tuple((symbol, values[symbol]) for symbol in MASS_SYMBOLS if symbol in values)
    return replace(bicycle, cg_x=cg["cg_x"], cg_z=cg["cg_z"], masses=masses)


def _scaled_like(bicycle: Bicycle) -> dict[str, float]:
    """The c.g. and the masses in its vehicle's file, at its own size."""
    drawn, size = bicycle.vehicle.parameters, min(bicycle.size, bicycle.stretch)
    scaled = {s: drawn[s] * size ** POWERS[s[0]] for s in MASS_SYMBOLS if s in drawn}
    if "xH" in drawn:
        scaled["xH"] = bicycle.wheelbase - size * (drawn["wheelbase"] - drawn["xH"])
    if "cg_x" in drawn:
        scaled["cg_x"] = bicycle.stretch * drawn["cg_x"]
    if "cg_z" in drawn:
        scaled["cg_z"] = max(size * drawn["cg_z"], RANGES["cg_z"][0])
    return scaled
