"""Reshaping a drawing for a body, by the tables of drawings/people/shapes.toml.

The drawing's form is changed before any shape is made, so its lines still lie on its solids.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NoReturn

import numpy as np

from cinema.arrays import Floats
from cinema.drawing.cache import cached_drawing
from cinema.drawing.entries import build_shapes
from cinema.drawing.form import Circle, DrawingForm, Part, Spot
from cinema.drawing.shapes import Drawing
from cinema.errors import InputError
from cinema.files.schema import read_toml, validate
from cinema.rig.people.wardrobe import FOLDER

# The axes along a part and toward its front, as its drawing has them.
_TRUNK_AXES, _LIMB_AXES = (2, 0), (0, 2)
_TRUNK = ("pelvis", "torso")


@cache
def _tables() -> dict[str, dict[str, Floats]]:
    shapes = read_toml(FOLDER / "shapes.toml")
    return {
        name: {part: np.array(rows, float) for part, rows in parts.items()}
        for name, parts in shapes.items()
    }


@dataclass(frozen=True, eq=False)
class _Girths:
    """One part of one shape."""

    part: str
    rows: Floats

    def moved(self, spot: Spot) -> Spot:
        along, front = _TRUNK_AXES if self.part in _TRUNK else _LIMB_AXES
        stations, *columns = self.rows.T
        girth, width, forward = (float(np.interp(spot.offset[along], stations, c)) for c in columns)
        offset = list(spot.offset)
        offset[1] *= width
        offset[front] = girth * offset[front] + forward
        return Spot(None, tuple(offset), girth * spot.radius)

    def applied_to(self, form: DrawingForm) -> DrawingForm:
        changes: dict[str, object] = {"circle": tuple(map(self._circle, form.circle))}
        for table, key in (("solid", "spheres"), ("tube", "spheres"), ("line", "points")):
            changes[table] = tuple(
                entry.model_copy(update={key: tuple(map(self.moved, getattr(entry, key)))})
                for entry in getattr(form, table)
            )
        return form.model_copy(update=changes)

    def _circle(self, circle: Circle) -> Circle:
        ring = self.moved(circle.center._replace(radius=circle.radius or 0.0))
        return circle.model_copy(update={"center": ring, "radius": ring.radius})


def shapes_of(part: str, shapes: Sequence[str]) -> tuple[str, ...]:
    """Those that change this part."""
    return tuple(shape for shape in shapes if part in _tables()[shape])


def read_reshaped(path: Path, part: str, shapes: Sequence[str]) -> Drawing:
    """One of the wardrobe's drawings, changed by each of `shapes_of` its part in turn."""
    profiles = {shape: _tables()[shape][part] for shape in shapes}

    def build() -> Drawing:
        form = validate(DrawingForm, read_toml(path), str(path))
        for rows in profiles.values():
            form = _Girths(part, rows).applied_to(form)
        return Drawing(str(path), build_shapes(form, {}, _refuse_part))

    return cached_drawing(path, profiles, build)


def _refuse_part(part: Part) -> NoReturn:
    raise InputError(f"a garment has no parts. List {part.drawing} in wardrobe.toml instead.")


@cache
def stoutness(shapes: tuple[str, ...]) -> float:
    """How many times as thick as the standard one a body is, where its torso is thickest."""
    girths = [_tables()[shape]["torso"][:, 1].max() for shape in shapes_of("torso", shapes)]
    return float(np.prod(girths))
