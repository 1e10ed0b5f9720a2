"""Drawings that stand in the scene, packed once and placed for any frames."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.camera.keys import Keys, value_at
from cinema.camera.obstacles import Obstacles
from cinema.camera.view import View
from cinema.geometry.fixed import scaling
from cinema.geometry.transforms import (
    frame_from_axes,
    object_transform,
    origin_of,
    transform_point,
    translation,
)
from cinema.geometry.vectors import X, across, length
from cinema.picture.pack import Pack, Records, make_palette
from cinema.picture.scene import Placed, make_placements
from cinema.picture.style import Style, recolored
from cinema.tape.tape import Footprint
from cinema.world.footing import plinth_of, stand
from cinema.world.form import Prop
from cinema.world.ground.terrain import Terrain
from cinema.world.obstruction import drawn_obstacles

# A car or a fence lies on a slope; a house or a tree, of a greater radius, stands upright.
_LARGEST_TILTED = 2.5
_CONE_RADIUS = 0.17


class Sight(NamedTuple):
    """One frame, as scenery knows it."""

    time: float
    """The scene's."""
    view: View
    reach: float
    """The meters beyond which the haze hides all."""


@dataclass(frozen=True, eq=False)
class Fixture:
    """Some scenery in one style."""

    pack: Pack
    palette: Records
    placements: Records | Callable[[Floats], Records]
    """Fixed, or (frames, n) for a shot's clock."""
    chosen: Callable[[Ints, Sight], Ints] | None = None
    """Of the fixed rows that are within sight, those that a frame shows. Default: every row."""
    obstacles: Obstacles | None = None
    things: Ints | None = None
    """For each row, the thing among the `obstacles` that it is part of. Default: its own number."""
    at_time: Callable[[Ints, float], Ints] | None = None
    """Of the rows that are `chosen`, those that are there at a time of the scene."""
    name: str = ""
    """A prop's own."""

    def placed(self, clock: Floats, sights: Sequence[Sight] = ()) -> list[Placed]:
        if callable(self.placements):
            return [Placed(self.pack, self.palette, rows) for rows in self.placements(clock)]
        if self.chosen is None:
            return [Placed(self.pack, self.palette, self.placements)] * len(clock)
        placed: list[Placed] = []
        before = None
        for rows in map(self._rows, sights):
            is_same = before is not None and np.array_equal(rows, before)
            placed.append(placed[-1] if is_same else self._of_rows(rows))
            before = rows
        return placed

    def parted(self, sight: Sight, things: Ints) -> tuple[Placed, Placed]:
        """All but these things, and these alone."""
        rows = self._rows(sight)
        is_one = np.isin(rows if self.things is None else self.things[rows], things)
        return self._of_rows(rows[~is_one]), self._of_rows(rows[is_one])

    def _of_rows(self, rows: Ints) -> Placed:
        assert not callable(self.placements)
        return Placed(self.pack, self.palette, self.placements.take(rows))

    def _rows(self, sight: Sight) -> Ints:
        x, y, radii = self._circles
        if self.chosen is None:
            return np.arange(len(radii))
        eye = origin_of(sight.view.world_from_camera)
        is_near = (x - eye[0]) ** 2 + (y - eye[1]) ** 2 < (sight.reach + radii) ** 2
        rows = self.chosen(np.flatnonzero(is_near), sight)
        return self.at_time(rows, sight.time) if self.at_time else rows

    @cached_property
    def _circles(self) -> Floats:
        """(3, rows): x, y and radius."""
        assert not callable(self.placements)
        transforms = self.placements["transform"]
        bounds = self.pack.tables.drawings["bounds"][self.placements["drawing"]]
        x, y, _ = transform_point(transforms, bounds["center"]).T
        return np.array([x, y, bounds["radius"] * length(transforms[:, :3, 0])])


def obstructing(fixture: Fixture) -> Fixture:
    """With the obstacles that its one drawing makes, if it stands still."""
    if callable(fixture.placements):
        return fixture
    return replace(fixture, obstacles=drawn_obstacles(fixture.pack, fixture.placements))


def scenery_palette(pack: Pack, style: Style, colors: Mapping[str, str]) -> Records:
    return make_palette(recolored(style, colors), pack.materials, fades=True)


def obstacle_fixture(
    obstacles: tuple[Footprint, ...], cone: Pack, style: Style, terrain: Terrain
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
    transforms = translation(np.column_stack([places, terrain.z_at(places)]))
    return Fixture(cone, scenery_palette(cone, style, {}), make_placements(0, transforms))


def with_plinths(fixture: Fixture, style: Style, terrain: Terrain) -> list[Fixture]:
    """Upright things, and among hills what they stand on."""
    plinth = plinth_of(fixture.pack) if terrain.hills else None
    if plinth is None:
        return [fixture]
    return [fixture, Fixture(plinth, scenery_palette(plinth, style, {}), fixture.placements)]


def prop_fixtures(prop: Prop, pack: Pack, style: Style, terrain: Terrain) -> list[Fixture]:
    is_tilted = prop.scale * pack.tables.drawings["bounds"]["radius"][0] < _LARGEST_TILTED
    is_standing = not is_tilted and (prop.height, prop.roll, prop.pitch) == (0, 0, 0)

    def placements(clock: Floats) -> Records:
        row = np.arange(prop.count)[:, None] * prop.step
        at = (value_at(prop.at, clock)[:, None] + row).reshape(-1, 2)
        height, roll, pitch, yaw = (
            np.repeat(value_at(value, clock), prop.count)
            for value in (prop.height, prop.roll, prop.pitch, prop.yaw)
        )
        position = np.column_stack([at, terrain.z_at(at) - height])
        angles = np.radians([roll, pitch, yaw])
        transforms: Floats = object_transform(position, *angles) @ scaling(prop.scale)
        if terrain.hills and is_tilted:
            down = terrain.downward(at)
            slope = frame_from_axes(position, across(X, down), np.cross(down, X))
            transforms = slope @ translation(-position) @ transforms
        elif terrain.hills and is_standing:
            transforms, _ = stand(pack, transforms, terrain)
        rows = make_placements(0, transforms)
        return rows.reshape(len(clock), prop.count)

    moves = any(isinstance(value, Keys) for value in prop.given().values())
    palette = scenery_palette(pack, style, prop.colors)
    rows = placements if moves else placements(np.zeros(1))[0]
    fixture = obstructing(
        Fixture(pack, palette, rows, name=prop.name or PurePath(prop.drawing).stem)
    )
    return with_plinths(fixture, style, terrain) if is_standing else [fixture]
