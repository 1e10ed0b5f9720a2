"""The drawings of a vehicle and of its riders, fitted to its size."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from cinema.drawing.shapes import Drawing
from cinema.files.builtin import is_builtin
from cinema.rig.parts import PERSON_PART_NAMES, Fitted, sided
from cinema.rig.people.appearance import Appearance
from cinema.rig.people.parts import person_parts
from cinema.rig.riding.fit import Fit, fit_rider
from cinema.vehicle.assembly.drawings import WHEELS, own_file, read_fitted, wheel_of
from cinema.vehicle.description import (
    Vehicle,
    builtin_vehicles,
    read_vehicle,
)
from cinema.vehicle.files import as_drawn
from cinema.vehicle.form import VehiclePart
from cinema.vehicle.wiring import CHASSIS

_LEGS = ("thigh", "calf", "foot")


def part_names(vehicle: Vehicle) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*vehicle.form.parts, *WHEELS, *PERSON_PART_NAMES)))


def vehicle_parts(fit: Fit, replaced: Mapping[str, Path | None]) -> list[Fitted]:
    """`replaced` gives a part another file, or none."""
    form, fitted = fit.bicycle.vehicle.form, []
    for name, part in form.parts.items():
        for link in part.on:
            if path := _chosen_file(fit, name, part, link, replaced):
                drawing = sided(read_fitted(path, fit, link), link)
                is_round = name in WHEELS and is_builtin(path)
                spokes = form.joints[link].spokes if link in form.joints else 1
                fitted.append(Fitted(name, link, drawing, is_round, part.when, spokes))
    return fitted


def rider_parts(
    fit: Fit, people: Sequence[Appearance], replaced: Mapping[str, Path | None]
) -> list[Fitted]:
    return [
        replace(part, link=station.prefix + part.link)
        for station, appearance in zip(fit.stations, people, strict=False)
        for part in person_parts(fit, appearance, replaced, rides=True)
        if station.has_legs or part.part not in _LEGS
    ]


def read_alone(path: Path) -> Drawing:
    """A drawing that stands by itself. If it is a part, it is its own vehicle's or a bicycle's."""
    is_a_vehicles = is_builtin(path) and path.parent.name in builtin_vehicles()
    vehicle = read_vehicle(path.parent.name if is_a_vehicles else "bicycle")
    return read_fitted(path, fit_rider(as_drawn(vehicle)), CHASSIS)


def _chosen_file(
    fit: Fit, name: str, part: VehiclePart, link: str, replaced: Mapping[str, Path | None]
) -> Path | None:
    wheel = wheel_of(fit, link)
    if wheel and (theirs := [key for key in (wheel, "wheel") if key in replaced]):
        # A user's wheel brings its own spokes.
        return replaced[theirs[0]] if name in WHEELS else replaced.get(name)
    if name in replaced:
        return replaced[name]
    return own_file(fit, part)
