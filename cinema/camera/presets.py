"""The built-in cameras, with the places and keys that some of them take from the ride."""

import math

import numpy as np

from cinema.camera.form import Camera, preset_cameras
from cinema.camera.subjects import Subjects
from cinema.geometry.paths import distance_along
from cinema.geometry.vectors import length

_ORBIT_SECONDS = 12.0
# One roadside tripod covers this many meters of the ride, from at least this far beside it.
_ROADSIDE_STRETCH, _ROADSIDE_GAP = 120.0, 7.0


def fitted_presets(subjects: Subjects) -> dict[str, Camera]:
    presets = dict(preset_cameras())
    start, end = subjects.span
    duration = max(end - start, 1e-3)
    turns = max(1, round(duration / _ORBIT_SECONDS))
    sweep = {"keys": [(start, 60), (start + duration, 60 + 360 * turns)], "ease": "linear"}
    presets["orbit"] = Camera.model_validate({"azimuth": sweep}).over(presets["orbit"])
    if subjects.rides:
        tripods = {"keys": _tripods(subjects), "ease": "step"}
        presets["roadside"] = Camera.model_validate({"at": tripods}).over(presets["roadside"])
    return presets


def _tripods(subjects: Subjects) -> list[tuple[float, list[float]]]:
    """A time and a place for each stretch: beside its middle, and clear of all of it."""
    clock = np.linspace(*subjects.span, 2000)
    names = subjects.riders(None)
    paths = subjects.centers(names, clock)[..., :2]
    along = distance_along(paths[0])
    count = min(max(1, math.ceil(along[-1] / _ROADSIDE_STRETCH)), 500)
    stretch = np.minimum(along / max(along[-1], 1e-9) * count, count - 1).astype(int)
    tripods = []
    for number in np.unique(stretch):
        rows = np.flatnonzero(stretch == number)
        middle = rows[int(0.6 * len(rows))]
        heading = subjects.heading(names, clock[[middle]])[0]
        right = np.array([-math.sin(heading), math.cos(heading)])
        scale = subjects.rides[names[0]].fit.scale
        places = paths[0, middle] + scale * _ROADSIDE_GAP * np.linspace(1, 8, 29)[:, None] * right
        gaps = length(paths[:, rows].reshape(-1, 1, 2) - places).min(axis=0)
        place = places[np.argmax(gaps >= 0.9 * min(scale * _ROADSIDE_GAP, gaps.max()))]
        tripods.append((float(clock[rows[0]]), (place * [1, subjects.y_sign]).tolist()))
    return tripods
