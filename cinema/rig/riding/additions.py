"""The room that is taken by the parts which a user has added to a vehicle."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from cinema.arrays import Floats
from cinema.drawing.shapes import CENTER, RADIUS, Drawing
from cinema.geometry.vectors import unit
from cinema.rig.riding.fit import Fit
from cinema.rig.riding.parts import vehicle_parts
from cinema.vehicle.description import builtin_vehicles, read_vehicle
from cinema.vehicle.wiring import CHASSIS

# A drawing's hull is close to that of its farthest points in these directions.
_DIRECTIONS = unit(np.array([way for way in product((-1.0, 0.0, 1.0), repeat=3) if any(way)]))


@dataclass(frozen=True, eq=False)
class Additions:
    points: list[tuple[str, Floats]]
    """The outermost ones, each with its link and in that link's axes."""
    rear: float
    """The least x of the whole vehicle at rest."""
    front: float


@lru_cache(maxsize=1024)
def additions(fit: Fit) -> Additions:
    """The parts of the built-in vehicles are within their wheels and their `outline` already."""
    vehicle, points = fit.bicycle.vehicle, []
    if vehicle.setting not in builtin_vehicles():
        forms = [read_vehicle(name).form for name in builtin_vehicles()]
        usual = {
            n for n, p in vehicle.form.parts.items() if any(f.parts.get(n) == p for f in forms)
        }
        for part in vehicle_parts(fit, dict.fromkeys(usual)):
            if part.drawing.shapes and part.link in (CHASSIS, *fit.joints):
                points += [(part.link, point) for point in _outermost(part.drawing)]
    along = [float(fit.origin(link)[0] + point[0]) for link, point in points]
    along += [float(fit.bicycle.rear[0]), float(fit.bicycle.front[0])]
    return Additions(points, min(along), max(along))


def _outermost(drawing: Drawing) -> Floats:
    spheres = np.concatenate([shape.points for shape in drawing.shapes])
    farthest = spheres[np.argmax(spheres[:, CENTER] @ _DIRECTIONS.T + spheres[:, RADIUS:], axis=0)]
    return np.unique(farthest[:, CENTER] + farthest[:, RADIUS:] * _DIRECTIONS, axis=0)
