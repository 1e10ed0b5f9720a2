"""Houses, trees and lamp posts along a road, in the rows that drawings/street.toml lists."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from cinema.arrays import Floats
from cinema.files.builtin import DATA
from cinema.files.schema import Model, Number, read_toml, validate
from cinema.geometry.fixed import scaling
from cinema.geometry.transforms import rotation_z, transform_point, translation
from cinema.geometry.vectors import dot, length
from cinema.world.props import Fixture
from cinema.world.road import Course, Network

# One side of the street is this many meters ahead of the other.
_STAGGER = 10.0


class _Row(Model):
    drawing: str
    spacing: Number
    first: Number
    setback: Number
    room: Number
    scales: tuple[Number, ...] = (1,)


class _Street(Model):
    row: tuple[_Row, ...]


@cache
def _rows() -> tuple[_Row, ...]:
    path = DATA / "drawings" / "street.toml"
    return validate(_Street, read_toml(path), str(path)).row


def street_drawings() -> list[str]:
    return [row.drawing for row in _rows()]


def street_furniture(course: Course, network: Network) -> Iterator[tuple[str, Floats]]:
    """Each drawing's name, with its (n, 4, 4) places. All face the road, none stands on it."""
    by_room: dict[float, dict[tuple[int, int], Floats]] = {}
    for row in _rows():
        standing = by_room.setdefault(row.room, {})
        transforms = []
        for side in (-1, 1):
            along = np.arange(row.first + (side > 0) * _STAGGER, course.along[-1], row.spacing)
            verge = course.road.width / 2 + course.road.sidewalk
            places = course.beside(along, side * (verge + row.setback))
            toward = course.beside(along, 0.0) - places
            is_clear = network.clearance(places) > course.road.sidewalk + row.setback - 0.3
            for number in np.flatnonzero(is_clear):
                if _take_room(standing, places[number], row.room):
                    turn = rotation_z(np.arctan2(toward[number, 1], toward[number, 0]))
                    size = scaling(row.scales[number % len(row.scales)])
                    transforms.append(translation(places[number]) @ turn @ size)
        yield row.drawing, np.reshape(transforms, (-1, 4, 4))


def out_of_sight_lines(fixture: Fixture, eyes: Floats, subjects: Floats) -> Fixture:
    """Without what ever stands between (times, 3) eyes and (riders, times, 3) subjects."""
    rows = fixture.placements
    assert not callable(rows)
    bounds = fixture.pack.tables.drawings["bounds"][0]
    middles = transform_point(rows["transform"], bounds[:3])[:, None]
    is_clear = np.ones(len(rows), bool)
    for ways in subjects - eyes:
        shares = np.clip(dot(middles - eyes, ways) / (dot(ways, ways) + 1e-9), 0, 1)
        is_clear &= length(eyes + shares[..., None] * ways - middles).min(axis=1) > bounds[3]
    return replace(fixture, placements=rows[is_clear])


def _take_room(standing: dict[tuple[int, int], Floats], place: Floats, room: float) -> bool:
    """Note a place, unless another is within `room`, as on the inside of a bend or a second lap."""
    x, y = (int(coordinate // (room / 1.5)) for coordinate in place[:2])
    near = [standing.get((x + dx, y + dy)) for dx in range(-2, 3) for dy in range(-2, 3)]
    if any(other is not None and length(other[:2] - place[:2]) < room for other in near):
        return False
    standing[x, y] = place
    return True
