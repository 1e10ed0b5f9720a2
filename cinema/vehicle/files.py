"""A vehicle's dimensions, from the settings that name them, and back."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from cinema.errors import InputError, located
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.description import Vehicle, read_vehicle
from cinema.vehicle.parameters import (
    MASS_SYMBOLS,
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
            return _changed(as_drawn(vehicle), values)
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


def _bicycle(name: str, values: Mapping[str, float], vehicle: Vehicle) -> Bicycle:
    if complaint := missing_dimension(values):
        raise InputError(complaint)
    cg = guessed_cg(values["wheelbase"])
    if vehicle.parameters_name not in builtin_bicycles():
        drawn = guessed_cg(vehicle.parameters["wheelbase"]) | dict(vehicle.parameters)
        ratio = values["wheelbase"] / drawn["wheelbase"]
        cg = {"cg_x": drawn["cg_x"] * ratio, "cg_z": drawn["cg_z"] * min(ratio, 1)}
    masses = tuple((symbol, values[symbol]) for symbol in MASS_SYMBOLS if symbol in values)
    dimensions = {key: value for key, value in values.items() if key not in MASS_SYMBOLS}
    return Bicycle(name, **cg | dimensions, masses=masses, vehicle=vehicle)
