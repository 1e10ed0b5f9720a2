"""The materials of walls and roofs. A map's colors are loud, so the style's likest stands in."""

from collections.abc import Mapping

import numpy as np

from cinema.picture.style import rgb
from cinema.world.maps.plan import Building

# Each with the color that a mapper would give it.
_WALLS = {
    "wall": "#f5f0d0",
    "wall_ocher": "#e8c83c",
    "wall_rose": "#e8a0a0",
    "wall_gray": "#909090",
    "wall_sand": "#c8a070",
    "wall_sage": "#60a860",
    "wall_white": "#ffffff",
    "wall_brick": "#b03828",
    "wall_blue": "#70b0e0",
}
_ROOFS = {
    "roof": "#b05038",
    "roof_slate": "#484848",
    "roof_copper": "#a0c8b0",
    "flat_roof": "#b8b8b8",
    "wall_white": "#ffffff",
    "wall_ocher": "#e8c83c",
}
_USUAL_WALLS = ("wall", "wall_ocher", "wall_rose", "wall_gray", "wall_sand", "wall_sage")
_TOWN_ROOFS = ("roof_slate", "roof", "flat_roof", "roof_slate", "roof_copper", "flat_roof", "roof")
# A difference in lightness counts for this share of one in hue.
_LIGHTNESS = 0.5


def wall_material(building: Building) -> str:
    if building.color:
        return building.color if building.color in _WALLS else _likest(building.color, _WALLS)
    return _by_size(building, _USUAL_WALLS)


def roof_material(building: Building, usual: str | None = None) -> str:
    if building.roof_color:
        return _likest(building.roof_color, _ROOFS)
    return usual or _by_size(building, _TOWN_ROOFS)


def _by_size(building: Building, materials: tuple[str, ...]) -> str:
    """So that it is the same wherever the film's origin lies."""
    return materials[int(building.outline.area) % len(materials)]


def _likest(color: str, materials: Mapping[str, str]) -> str:
    differences = np.array([rgb(typical) for typical in materials.values()]) - rgb(color)
    differences = differences - (1 - _LIGHTNESS) * differences.mean(axis=1, keepdims=True)
    return list(materials)[int((differences**2).sum(axis=1).argmin())]
