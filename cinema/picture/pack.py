"""Drawings and their materials, laid out in flat arrays for the kernels."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cinema.arrays import Floats, Ints
from cinema.drawing.shapes import Drawing, Kind, Shape, bounding_sphere
from cinema.errors import InputError, unknown
from cinema.picture.kernels import records
from cinema.picture.kernels.objects import Tables
from cinema.picture.style import Material, Style, rgb

Records = NDArray[np.void]
PAINT_LAYERS = ("sidewalk", "road", "marking")
"""The materials that can be paint on the ground, from the bottom up."""


@dataclass(frozen=True, eq=False)
class Pack:
    tables: Tables
    materials: dict[str, str]
    """Each material, in the order of the palette, and a drawing that uses it."""
    most_points: int
    """In any one shape."""


def pack_drawings(drawings: Sequence[Drawing]) -> Pack:
    shapes = [shape for drawing in drawings for shape in drawing.shapes]
    materials = {s.material: d.name for d in drawings for s in d.shapes}
    numbers = {name: number for number, name in enumerate(materials)}
    drawing_rows = np.zeros(len(drawings), records.DRAWING)
    drawing_rows["shapes"] = _ranges([len(drawing.shapes) for drawing in drawings])
    drawing_rows["bounds"] = np.reshape([drawing.bounds() for drawing in drawings], (-1, 4))
    shape_rows = np.zeros(len(shapes), records.SHAPE)
    shape_rows["kind"] = [shape.kind for shape in shapes]
    shape_rows["material"] = [numbers[shape.material] for shape in shapes]
    shape_rows["girth"] = [_girth(shape) for shape in shapes]
    tables: dict[str, Any] = {}
    for name, width in (("points", 4), ("rods", 2), ("faces", 4), ("edges", 4)):
        rows = [getattr(shape, name) for shape in shapes]
        shape_rows[name] = _ranges([len(part) for part in rows])
        joined = np.concatenate([np.empty((0, width)), *rows])
        tables[name] = np.ascontiguousarray(joined, np.float64 if name == "points" else np.int32)
    neighbors, first = _neighbors(shape_rows, tables["rods"], len(tables["points"]))
    return Pack(
        Tables(drawing_rows, shape_rows, **tables, neighbors=neighbors, first_neighbor=first),
        materials,
        max((len(shape.points) for shape in shapes), default=0),
    )


def _ranges(counts: list[int]) -> Ints:
    ends = np.cumsum(counts, dtype=int)
    return np.column_stack([ends - counts, ends]).astype(int)


def _girth(shape: Shape) -> float:
    if shape.kind in (Kind.HULL, Kind.TUBE) and shape.points[:, 3].any():
        return float(shape.points[:, 3].max())
    return bounding_sphere([shape.points]).radius / 3


def _neighbors(shapes: Records, rods: Ints, points: int) -> tuple[Ints, Ints]:
    first_point = np.repeat(shapes["points"][:, 0], np.diff(shapes["rods"])[:, 0])
    owners = (rods + first_point[:, None]).ravel()
    order = np.argsort(owners, kind="stable")
    first = np.searchsorted(owners[order], np.arange(points + 1))
    return rods[:, ::-1].ravel()[order], first.astype(np.int64)


def packed_color(color: str | Floats) -> np.uint32:
    red, green, blue = rgb(color) if isinstance(color, str) else np.round(color).astype(int)
    return np.uint32(int(red) | int(green) << 8 | int(blue) << 16 | 255 << 24)


def make_palette(style: Style, materials: dict[str, str], fades: bool) -> Records:
    """A record for each material. A color may stand in for a material's name."""
    palette = np.zeros(len(materials), records.MATERIAL)
    for row, (name, user) in zip(palette, materials.items(), strict=True):
        material = style.materials.get(name) or _plain_color(style, name, user)
        fill = np.array(rgb(material.fill if style.fills and material.fill else style.paper))
        darkened = fill * (
            1 - style.shade * style.fills * (1 - np.divide(rgb(style.shadow_color), 255))
        )
        row["fill"], row["shade"] = packed_color(fill), packed_color(darkened)
        row["line"] = packed_color(material.line or style.ink)
        row["weight"], row["opacity"] = style.weight * material.weight, material.opacity
        row["detail"], row["fades"] = material.detail, fades
        row["layer"] = PAINT_LAYERS.index(name) + 1 if name in PAINT_LAYERS else -1
    return palette


def _plain_color(style: Style, name: str, user: str) -> Material:
    try:
        rgb(name)
    except InputError:
        error = unknown("material or color", name, style.materials)
        raise InputError(f"{user}: {error}") from None
    return style.materials["object"].model_copy(update={"fill": name})
