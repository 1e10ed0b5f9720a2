"""Which drawing goes on which part of a rig, and fitting the drawings to its size."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from cinema.arrays import Floats
from cinema.drawing.files import builtin_drawings, read_drawing
from cinema.drawing.shapes import Drawing
from cinema.files.builtin import is_builtin
from cinema.files.stamps import Stamp, stamp_of
from cinema.geometry.fixed import scaling
from cinema.geometry.transforms import translation
from cinema.geometry.vectors import smoothstep
from cinema.rig.fit import Fit, fit_rider
from cinema.rig.proportions import Stature
from cinema.rig.skeleton import SIDES, Pose
from cinema.vehicle.files import read_bicycle

_WHEELS = ("rear_wheel", "front_wheel")
# Each part that has a drawing, and the links of the chain that carry it.
BICYCLE_PARTS = {
    "frame": ("chassis",),
    "saddle": ("chassis",),
    "chain": ("chassis",),
    "fork": ("fork",),
    "bars": ("fork",),
    "cranks": ("cranks",),
    "pedal": ("left_pedal", "right_pedal"),
    "wheel": _WHEELS,
    "spokes": _WHEELS,
    "spin": _WHEELS,
}
PERSON_PARTS = {name: (name,) for name in ("pelvis", "torso", "head")} | {
    name: tuple(f"{side}_{name}" for side in SIDES)
    for name in ("upper_arm", "forearm", "hand", "thigh", "calf", "foot")
}
HAIR = {"hair": ("head",)}
PARTS = (*BICYCLE_PARTS, *PERSON_PARTS, *HAIR, *_WHEELS)

# Spokes stand 11 degrees apart, so past half of that in a frame they seem to turn backward.
_SPOKES_BLUR = (math.radians(2.5), math.radians(6))
_SPIN_BLUR = (math.radians(70), math.radians(150))


@dataclass(frozen=True, eq=False)
class Fitted:
    part: str
    link: str
    drawing: Drawing
    is_builtin: bool

    def restyled(self, changes: Mapping[str, str | None]) -> "Fitted":
        """With some materials in place of others, and without those that are changed to None."""
        shapes = ((s, changes.get(s.material, s.material)) for s in self.drawing.shapes)
        changed = tuple(replace(shape, material=material) for shape, material in shapes if material)
        return replace(self, drawing=replace(self.drawing, shapes=changed))

    def opacity(self, pose: Pose) -> Floats:
        """(frames,). At speed, spokes give way to a pattern that comes round once a turn.

        That pattern cannot strobe.
        """
        if self.part not in ("spokes", "spin"):
            return np.ones(len(pose.parts[self.link]))
        turn = np.abs(pose.spins[self.link])
        blur = smoothstep(*_SPOKES_BLUR, turn)
        if self.part == "spokes":
            return 1 - blur
        return blur * (1 - 0.8 * smoothstep(*_SPIN_BLUR, turn))


def fitted_parts(
    person: Stature,
    links_by_part: Mapping[str, tuple[str, ...]],
    replaced: Mapping[str, Path | None],
    fit: Fit | None = None,
) -> list[Fitted]:
    """`replaced` gives a part another file, or none. Drawings are anchored to the `fit`."""
    fit, builtin = fit or _default_fit(), builtin_drawings()
    builtin["bars"] = builtin[f"{fit.bar_style}_bars"]
    fitted = []
    for part, links in links_by_part.items():
        read: dict[tuple[Path, float], Drawing] = {}
        for link in links:
            path = replaced.get(part, builtin[part])
            if link in _WHEELS and part == "wheel":
                path = replaced.get(link, path)
            elif link in _WHEELS and replaced.keys() & {"wheel", link}:
                path = replaced.get(part)  # A user's wheel brings its own spokes.
            if path is None:
                continue
            key = (path, radius := _wheel_radius(fit, link))
            if key not in read:
                read[key] = _read_part(person, part, path, _anchors(fit, radius))
            drawing = read[key]
            if link.startswith("left_"):
                drawing = drawing.transformed(scaling([1, -1, 1]))
            fitted.append(Fitted(part, link, drawing, is_builtin(path)))
    return fitted


def _wheel_radius(fit: Fit, link: str) -> float:
    return fit.bicycle.front_radius if link == "front_wheel" else fit.bicycle.rear_radius


def read_alone(path: Path) -> Drawing:
    """A drawing that stands by itself. If it is a part, it is the default bicycle's."""
    fit = _default_fit()
    return read_drawing(path, _anchors(fit, fit.bicycle.rear_radius))


@cache
def _default_fit() -> Fit:
    return fit_rider(read_bicycle())


def _anchors(fit: Fit, wheel_radius: float) -> dict[str, Floats]:
    """The frame's anchors, and for a wheel's drawing the top of its tread."""
    return fit.anchors | {"tread": translation([0.0, 0.0, -wheel_radius])}


@lru_cache(maxsize=32)
def _unanchored(path: Path, _: Stamp) -> Drawing:
    """A built-in drawing that is the same on every bicycle, read once for a whole crowd."""
    return read_drawing(path, {})


def _read_part(person: Stature, part: str, path: Path, anchors: Mapping[str, Floats]) -> Drawing:
    """A drawing is made for a rider of standard height, and scaled; its anchors stay put."""
    scale = person.head_scale if part in ("head", "hair") else person.scale
    if part in (*PERSON_PARTS, *HAIR, "cranks", "pedal") and is_builtin(path):
        return _unanchored(path, stamp_of(path)).transformed(scaling(scale))
    shrink, grow = scaling(1 / scale), scaling(scale)
    shrunk = {name: shrink @ frame @ grow for name, frame in anchors.items()}
    return read_drawing(path, shrunk).transformed(grow)
