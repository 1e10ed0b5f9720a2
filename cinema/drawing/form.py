"""The TOML form of a drawing."""

import math
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from cinema.drawing.hull import MOST_SPHERES
from cinema.drawing.limits import LARGEST_COORDINATE
from cinema.files.schema import Count, Model, Names, Number, Positive, Switch, Triple, between

Axis = Literal["x", "y", "z"]


class Spot(NamedTuple):
    """A point or a sphere, measured from the drawing's origin or from a named anchor."""

    anchor: str | None
    offset: tuple[float, ...] = (0.0, 0.0, 0.0)
    radius: float = 0.0


def _spot(value: Any, has_radius: bool) -> Spot:
    items = list(value) if isinstance(value, list | tuple) else [value]
    anchor = items.pop(0) if items and isinstance(items[0], str) else None
    are_numbers = all(
        type(n) in (int, float) and abs(n) <= LARGEST_COORDINATE and math.isfinite(n) for n in items
    )
    coordinates = len(items) - 1 if has_radius else len(items)
    if not are_numbers or coordinates not in ((0, 3) if anchor else (3,)):
        forms = "[x, y, z, radius]" if has_radius else "[x, y, z]"
        raise ValueError(f"{str(value)[:60]} will not do. Write {forms}, with numbers.")
    radius = items.pop() if has_radius else 0.0
    if radius < 0:
        raise ValueError(f"the radius {radius:g} is negative. Give zero or more.")
    return Spot(anchor, tuple(items or (0.0, 0.0, 0.0)), radius)


Point = Annotated[Spot, PlainValidator(lambda value: _spot(value, has_radius=False))]
Sphere = Annotated[Spot, PlainValidator(lambda value: _spot(value, has_radius=True))]
Solids = Annotated[Names, Field(max_length=2)]
ORIGIN = Spot(None)


class Repeat(Model):
    count: Count
    step: Triple = (0, 0, 0)
    turn: Number = 0
    axis: Axis = "z"


class Entry(Model):
    material: str | None = None
    mirror: Annotated[
        Axis | None, BeforeValidator(lambda axis: "y" if axis is True else axis or None)
    ] = None
    repeat: Repeat | None = None


class Line(Entry):
    points: Annotated[tuple[Point, ...], Field(min_length=2)]
    closed: Switch = False
    smooth: Switch = False
    on: Solids = ()


class Ring(Entry):
    center: Point = ORIGIN
    axis: Axis = "z"
    radius: Positive | None = None
    through: Point | None = None

    @model_validator(mode="after")
    def _have_one_size(self) -> "Ring":
        if (self.radius is None) == (self.through is None):
            raise ValueError("give either `radius` or `through`, a point on it.")
        return self


class Circle(Ring):
    on: Solids = ()


class Arc(Circle):
    angles: Annotated[
        tuple[Annotated[float, between(-720, 720)], ...], Field(min_length=2, max_length=2)
    ]


class Torus(Ring):
    thickness: Positive


class Solid(Entry):
    spheres: Annotated[tuple[Sphere, ...], Field(min_length=1, max_length=MOST_SPHERES)]
    name: str | None = None
    symmetric: Switch = False


class Tube(Entry):
    spheres: Annotated[tuple[Sphere, ...], Field(min_length=2)]
    closed: Switch = False
    smooth: Switch = False


class Box(Entry):
    corners: Annotated[tuple[Point, ...], Field(min_length=2, max_length=2)]


class Cylinder(Entry):
    ends: Annotated[tuple[Sphere, ...], Field(min_length=2, max_length=2)]
    sides: Annotated[int, Field(strict=True, ge=3, le=360)] = 32


class Face(Entry):
    points: Annotated[tuple[Point, ...], Field(min_length=3, max_length=10_000)]
    extrude: Triple | None = None


class Paint(Entry):
    points: Annotated[tuple[Point, ...], Field(min_length=3, max_length=10_000)]
    material: Literal["marking", "bike_lane", "road", "sidewalk", "water", "park"] = "marking"


class Part(Entry):
    drawing: str
    at: Point = ORIGIN
    roll: Number = 0
    pitch: Number = 0
    yaw: Number = 0
    scale: Positive = 1
    up: Literal["y", "z", "-z"] | None = None


class DrawingForm(Model):
    axes: Literal["sae", "iso"] = "sae"
    material: str = "object"
    line: tuple[Line, ...] = ()
    arc: tuple[Arc, ...] = ()
    circle: tuple[Circle, ...] = ()
    solid: tuple[Solid, ...] = ()
    tube: tuple[Tube, ...] = ()
    torus: tuple[Torus, ...] = ()
    box: tuple[Box, ...] = ()
    cylinder: tuple[Cylinder, ...] = ()
    face: tuple[Face, ...] = ()
    paint: tuple[Paint, ...] = ()
    part: tuple[Part, ...] = ()
