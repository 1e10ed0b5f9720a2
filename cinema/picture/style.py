"""Styles: every color and weight in a picture, as data."""

import difflib
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from cinema.errors import InputError, printable, unknown
from cinema.files.builtin import builtin_files, find_file
from cinema.files.schema import (
    FileName,
    Model,
    Number,
    Share,
    Switch,
    between,
    read_toml,
    validate,
)

_DEEPEST_BASE = 8
# A new material whose name is this like a known one is taken for a slip of the pen.
_MISSPELLING_LIKENESS = 0.87
Rgb = tuple[int, int, int]


@lru_cache(maxsize=1024)
def rgb(color: str) -> Rgb:
    from PIL import ImageColor

    try:
        red, green, blue = ImageColor.getrgb(color)[:3]
    except ValueError:
        raise InputError(
            f'"{printable(color)}" is not a color. Write it like "#2f6fb5" or "tomato".'
        ) from None
    return min(red, 255), min(green, 255), min(blue, 255)


def _checked(color: str) -> str:
    rgb(color)
    return color


Color = Annotated[str, AfterValidator(_checked)]


class Material(Model):
    fill: Color | None = None
    """Default: the paper."""
    line: Color | None = None
    """Default: the ink."""
    weight: Annotated[float, between(0, 20)] = 1
    """Times the style's weight."""
    opacity: Share = 1
    """Of its lines."""
    detail: Annotated[float, between(0, 100)] = 0
    """Its lines fade away as this length, in meters, shrinks to a few pixels."""


class Style(Model):
    """A look. What is not given comes from the base."""

    base: FileName = "color"
    """A built-in style or a style file."""
    paper: Color = "white"
    """The background, and the haze into which far things fade."""
    ink: Color = "black"
    sky: Color | None = None
    ground: Color | None = None
    weight: Annotated[float, between(0, 40)] = 2
    """The width of a line, in pixels of a 1080p picture."""
    hidden: Switch = True
    """Whether solids hide lines."""
    fills: Switch = True
    """Whether solids, sky, ground and road have their own colors, or the paper's."""
    shade: Share = 0
    """How much darker a solid's far side from the light is."""
    shadow: Share = 0
    shadow_color: Color = "black"
    glow: Share = 0
    ghost: Share = 0.4
    """The opacity of ghost riders."""
    visibility: Annotated[float, between(0.01, 1000)] = 1
    """How far one sees through the haze, as a multiple of the usual."""
    sun_azimuth: Number = 0
    """Degrees from the x axis toward the y axis."""
    sun_elevation: Annotated[float, between(10, 90)] = 60
    riders: Annotated[tuple[Color, ...], Field(min_length=1)] = ("black",)
    """The colors that riders get in turn, where there are several."""
    car_colors: Annotated[tuple[Color, ...], Field(min_length=1)] = ("gray",)
    """The colors that cars, vans, buses and trucks have in traffic."""
    people: dict[str, Annotated[tuple[Color, ...], Field(min_length=1)]] = Field(
        default_factory=dict
    )
    """For some materials, the colors that pedestrians and a group's riders take in turn."""
    materials: dict[str, Material] = Field(default_factory=dict)


def builtin_styles() -> dict[str, Path]:
    return builtin_files("drawings/styles", ".toml")


def resolve_style(style: str | Style, beside: Path = Path(), depth: int = 0) -> Style:
    """The whole style for a name, a file, or some changes to a base."""
    if depth > _DEEPEST_BASE:
        raise InputError("the style is its own base, or has too many. End on a built-in style.")
    if not isinstance(style, Style):
        path = find_file("style", style, beside, builtin_styles())
        style, beside = validate(Style, read_toml(path), str(path)), path.parent
        if path == builtin_styles()["color"]:
            return style
    return changed(resolve_style(style.base, beside, depth + 1), style)


def changed(base: Style, changes: Style) -> Style:
    materials = dict(base.materials)
    for name, material in changes.materials.items():
        if name not in materials and difflib.get_close_matches(
            name, materials, cutoff=_MISSPELLING_LIKENESS
        ):
            raise InputError(f"materials: {unknown('material', name, materials)}")
        materials[name] = materials.get(name, Material()).model_copy(update=material.given())
    return base.model_copy(update=changes.given() | {"materials": materials})


def recolored(style: Style, colors: Mapping[str, str]) -> Style:
    """The style with other colors on some materials: as fills, or where it has none as lines."""
    materials = {}
    for name, color in colors.items():
        if name not in style.materials:
            raise unknown("material", name, style.materials)
        is_filled = style.fills and style.materials[name].fill
        materials[name] = Material(fill=color) if is_filled else Material(line=color)
    return changed(style, Style(materials=materials))
