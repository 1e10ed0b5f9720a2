"""Which drawing goes on which part of the chain, and fitting the drawings to one bicycle."""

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
from cinema.rig.skeleton import SIDES
from cinema.vehicle.files import read_bicycle

_WHEELS = ("rear_wheel", "front_wheel")
# Each part that has a drawing, and the links of the chain that carry it.
_BICYCLE = {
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
_RIDER = {name: (name,) for name in ("pelvis", "torso", "head")} | {
    name: tuple(f"{side}_{name}" for side in SIDES)
    for name in ("upper_arm", "forearm", "hand", "thigh", "calf", "foot")
}
_ON_FOOT = _RIDER | {"hair": ("head",)}
PARTS = (*_BICYCLE, *_ON_FOOT, *_WHEELS)
# On foot, the built-in drawings lose the helmet and gain long trousers: materials for materials.
_STREET_CLOTHES: dict[str, dict[str, str | None]] = {
    "head": dict.fromkeys(("helmet", "black", "strap", "vent", "seam")),
    "thigh": {"skin": "shorts", "seam": None},
    "calf": {"skin": "shorts"},
}
# Spokes stand 11 degrees apart, so past half of that in a frame they seem to turn backward.
_SPOKES_BLUR = (math.radians(2.5), math.radians(6))
_SPIN_BLUR = (math.radians(70), math.radians(150))


@dataclass(frozen=True, eq=False)
class Fitted:
    part: str
    link: str
    drawing: Drawing
    is_builtin: bool


def fitted_drawings(
    fit: Fit, has_rider: bool, has_bicycle: bool, replaced: Mapping[str, Path | None]
) -> list[Fitted]:
    """Every drawing of one bicycle and rider. `replaced` gives a part another file, or none."""
    builtin = builtin_drawings()
    builtin["bars"] = builtin[f"{fit.bar_style}_bars"]
    fitted = []
    parts = (_BICYCLE | _RIDER if has_rider else _BICYCLE) if has_bicycle else _ON_FOOT
    for part, links in parts.items():
        read: dict[tuple[Path, float], Drawing] = {}
        for link in links:
            path = replaced.get(part, builtin[part])
            if link in _WHEELS and part == "wheel":
                path = replaced.get(link, path)
            elif link in _WHEELS and replaced.keys() & {"wheel", link}:
                path = replaced.get(part)  # A user's wheel brings its own spokes.
            if path is None:
                continue
            key = (path, _wheel_radius(fit, link))
            if key not in read:
                read[key] = _read_part(fit, part, *key)
            drawing = read[key]
            if not has_bicycle and part not in replaced:
                drawing = _in_other_materials(drawing, _STREET_CLOTHES.get(part, {}))
            if link.startswith("left_"):
                drawing = drawing.transformed(scaling([1, -1, 1]))
            fitted.append(Fitted(part, link, drawing, is_builtin(path)))
    return fitted


def _in_other_materials(drawing: Drawing, changes: Mapping[str, str | None]) -> Drawing:
    shapes = ((shape, changes.get(shape.material, shape.material)) for shape in drawing.shapes)
    return replace(drawing, shapes=tuple(replace(s, material=new) for s, new in shapes if new))


def part_opacity(fitted: Fitted, wheel_turns: Floats) -> Floats:
    """(frames,), given the (frames, 2) angles that the wheels turn from one frame to the next.

    At speed the spokes give way to a pattern that comes round once a turn, and so cannot strobe.
    """
    if fitted.part not in ("spokes", "spin"):
        return np.ones(len(wheel_turns))
    turn = np.abs(wheel_turns[:, _WHEELS.index(fitted.link)])
    blur = smoothstep(*_SPOKES_BLUR, turn)
    return 1 - blur if fitted.part == "spokes" else blur * (1 - 0.8 * smoothstep(*_SPIN_BLUR, turn))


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


def _read_part(fit: Fit, part: str, path: Path, wheel_radius: float) -> Drawing:
    """A drawing is made for a rider of standard height, and scaled; its anchors stay put."""
    scale = fit.head_scale if part in ("head", "hair") else fit.scale
    if part in (*_ON_FOOT, "cranks", "pedal") and is_builtin(path):
        return _unanchored(path, stamp_of(path)).transformed(scaling(scale))
    anchors = _anchors(fit, wheel_radius)
    shrink, grow = scaling(1 / scale), scaling(scale)
    anchors = {name: shrink @ frame @ grow for name, frame in anchors.items()}
    return read_drawing(path, anchors).transformed(grow)
