"""The drawings of a vehicle and of its riders, fitted to its size."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cinema.arrays import Floats
from cinema.drawing.entries import STRETCH
from cinema.drawing.files import builtin_drawings, read_drawing
from cinema.drawing.shapes import Drawing
from cinema.files.builtin import is_builtin
from cinema.geometry.fixed import scaling
from cinema.geometry.transforms import translation
from cinema.rig.parts import PERSON_PART_NAMES, Fitted, sided
from cinema.rig.people.appearance import Appearance
from cinema.rig.people.parts import person_parts
from cinema.rig.riding.fit import Fit, fit_rider
from cinema.vehicle.description import (
    NO_DRAWING,
    STYLED_BARS,
    Vehicle,
    builtin_vehicles,
    read_vehicle,
)
from cinema.vehicle.files import as_drawn
from cinema.vehicle.form import VehiclePart
from cinema.vehicle.wiring import CHASSIS

_WHEELS = ("wheel", "rear_wheel", "front_wheel")
_LEGS = ("thigh", "calf", "foot")


def part_names(vehicle: Vehicle) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*vehicle.form.parts, *_WHEELS, *PERSON_PART_NAMES)))


def vehicle_parts(fit: Fit, replaced: Mapping[str, Path | None]) -> list[Fitted]:
    """`replaced` gives a part another file, or none."""
    form, fitted = fit.bicycle.vehicle.form, []
    for name, part in form.parts.items():
        for link in part.on:
            if path := _chosen_file(fit, name, part, link, replaced):
                drawing = sided(read_fitted(path, fit, link), link)
                is_round = name in _WHEELS and is_builtin(path)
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


def read_fitted(path: Path, fit: Fit, link: str) -> Drawing:
    """A drawing is made for a vehicle of the usual size, and scaled; its anchors stay put."""
    size, origin = fit.anchors.size, fit.origin(link)
    if "left" in link.split("_"):  # It is drawn for the right side.
        origin = origin * np.array([1.0, -1.0, 1.0])
    is_in_front = _rolling(fit, link) == "front_wheel"
    radius = fit.bicycle.front_radius if is_in_front else fit.bicycle.rear_radius
    frames: dict[str, Floats] = {
        name: translation(-origin) @ frame for name, frame in fit.anchors.frames.items()
    }
    frames["tread"] = translation([0.0, 0.0, -radius])
    shrink, grow = scaling(1 / size), scaling(size)
    anchors: dict[str, Floats] = {name: shrink @ frame @ grow for name, frame in frames.items()}
    if not np.any(origin) and (link == CHASSIS or link in fit.joints):
        anchors[STRETCH] = scaling(fit.anchors.stretch / size)
    return read_drawing(path, anchors).transformed(grow)


def _rolling(fit: Fit, link: str) -> str | None:
    """Which wheel this link is, if it is one."""
    joint = fit.bicycle.vehicle.form.joints.get(link)
    return next((source for source in joint.turn if source in _WHEELS), None) if joint else None


def _chosen_file(
    fit: Fit, name: str, part: VehiclePart, link: str, replaced: Mapping[str, Path | None]
) -> Path | None:
    wheel = _rolling(fit, link)
    if wheel and (theirs := [key for key in (wheel, "wheel") if key in replaced]):
        # A user's wheel brings its own spokes.
        return replaced[theirs[0]] if name in _WHEELS else replaced.get(name)
    if name in replaced:
        return replaced[name]
    drawing = f"{fit.bar_style}_bars" if part.drawing == STYLED_BARS else str(part.drawing)
    return None if drawing == NO_DRAWING else builtin_drawings().get(drawing, Path(drawing))
