"""Drawings that stand in the scene, packed once and placed for any frames."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats
from cinema.camera.keys import Keys, value_at
from cinema.camera.subjects import Subjects
from cinema.geometry.fixed import scaling
from cinema.geometry.transforms import frame_from_axes, object_transform, translation
from cinema.geometry.vectors import X, across
from cinema.picture.pack import Pack, Records, make_palette
from cinema.picture.scene import Placed, make_placements
from cinema.picture.style import Style, recolored
from cinema.tape.tape import Footprint
from cinema.world.form import Prop
from cinema.world.terrain import Relief

# A car or a fence lies on a slope; a house or a tree, of a greater radius, stands upright.
_LARGEST_TILTED = 2.5
_CONE_RADIUS = 0.17


@dataclass(frozen=True, eq=False)
class Fixture:
    """Some scenery in one style."""

    pack: Pack
    palette: Records
    placements: Records | Callable[[Floats], Records]
    """Fixed, or (frames, n) for a shot's clock."""

    def placed(self, clock: Floats) -> list[Placed]:
        if callable(self.placements):
            return [Placed(self.pack, self.palette, rows) for rows in self.placements(clock)]
        return [Placed(self.pack, self.palette, self.placements)] * len(clock)


def scenery_palette(pack: Pack, style: Style, colors: Mapping[str, str]) -> Records:
    return make_palette(recolored(style, colors), pack.materials, fades=True)


def obstacle_fixture(
    obstacles: tuple[Footprint, ...], cone: Pack, style: Style, relief: Relief
) -> Fixture:
    """A ring of cones inside each footprint."""
    rings = [np.zeros(0, complex)]
    for x, y, radius in obstacles:
        inner = max(radius - _CONE_RADIUS, 0)
        count = max(int(2 * np.pi * inner / (2.6 * _CONE_RADIUS)), 1)
        rings.append(
            x + 1j * y + inner * (count > 1) * np.exp(2j * np.pi * np.arange(count) / count)
        )
    places = np.column_stack([np.concatenate(rings).real, np.concatenate(rings).imag])
    transforms = translation(np.column_stack([places, relief.z_at(places)]))
    return Fixture(
        cone,
        scenery_palette(cone, style, {}),
        make_placements(0, transforms, relief.planes_at(places)),
    )


def prop_fixture(
    prop: Prop, pack: Pack, style: Style, subjects: Subjects, relief: Relief
) -> Fixture:
    def placements(clock: Floats) -> Records:
        row = np.arange(prop.count)[:, None] * prop.step
        at = (value_at(prop.at, clock)[:, None] + row).reshape(-1, 2)
        height, roll, pitch, yaw = (
            np.repeat(value_at(value, clock), prop.count)
            for value in (prop.height, prop.roll, prop.pitch, prop.yaw)
        )
        position = subjects.place(at, height)
        angles = np.radians([roll, pitch, yaw])
        transforms = object_transform(position, *angles) @ scaling(prop.scale)
        ground = relief.planes_at(position[:, :2])
        if prop.scale * pack.tables.drawings["bounds"]["radius"][0] < _LARGEST_TILTED:
            slope = frame_from_axes(position, across(X, ground[:, :3]), np.cross(ground[:, :3], X))
            transforms = slope @ translation(-position) @ transforms
        rows = make_placements(0, transforms, ground)
        return rows.reshape(len(clock), prop.count)

    moves = any(isinstance(value, Keys) for value in prop.given().values())
    palette = scenery_palette(pack, style, prop.colors)
    return Fixture(pack, palette, placements if moves else placements(np.zeros(1))[0])
