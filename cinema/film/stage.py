"""All that a film's shots share: its riders, its ground, and the files it has read."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

import numpy as np

from cinema.bicycle.files import read_bicycle
from cinema.camera.form import Camera, CameraFile
from cinema.drawing.files import find_drawing, read_drawing
from cinema.errors import InputError, located
from cinema.film.actor import NO_DRAWING, Actor, rider_tape
from cinema.film.scenery.props import Fixture, scenery_palette
from cinema.film.scenery.road import Course, Network, course_along, course_through
from cinema.film.scenery.street import street_furniture
from cinema.film.scenery.terrain import LEVEL_GROUND, Relief
from cinema.film.script import Road, Script
from cinema.picture.packing import Pack, Records, pack_drawings
from cinema.picture.scene import NO_SHADOW, make_placements
from cinema.picture.style import Style, resolve_style
from cinema.rig.fit import fit_rider
from cinema.rig.parts import part_anchors
from cinema.schema import read_toml, validate
from cinema.tape.tape import Tape


class Stage:
    def __init__(self, script: Script) -> None:
        self.script = script
        self.y_sign = -1.0 if script.axes == "iso" else 1.0
        self.actors: dict[str, Actor] = {}
        for number, rider in enumerate(script.rider):
            with located(script.place() and script.place(f"rider {number + 1}")):
                tape = rider_tape(rider, script)
                name = self._name(rider.name, tape)
                self.actors[name] = Actor(name, rider, tape, script, number)
        rides = [actor.ride for actor in self.actors.values()]
        self.span = (
            (min(r.start for r in rides), max(r.end for r in rides)) if rides else (0.0, 0.0)
        )
        self._packs: dict[Path, Pack] = {}
        self._roads: dict[tuple[str, ...], list[tuple[str, Pack | None, Records]]] = {}
        self._styles: dict[str, Style] = {}
        self._files: list[Path] = []

    def _name(self, given: str | None, tape: Tape) -> str:
        if given in self.actors:
            raise InputError(f'name: another rider is named "{given}". Give each their own.')
        if given or len(self.script.rider) == 1:
            return given or "rider"
        taken = {*self.actors, *(rider.name for rider in self.script.rider)}
        names = (tape.name, *(f"{tape.name}-{n}" for n in range(2, len(taken) + 3)))
        return next(name for name in names if name not in taken)

    @property
    def files(self) -> list[Path]:
        return [*self._files, *(file for actor in self.actors.values() for file in actor.files)]

    @cached_property
    def relief(self) -> Relief:
        return next((actor.terrain.relief for actor in self.actors.values()), LEVEL_GROUND)

    @cached_property
    def named_cameras(self) -> Mapping[str, Camera]:
        if not isinstance(self.script.cameras, str):
            return self.script.cameras
        path = self.script.folder / self.script.cameras
        self._files.append(path)
        return validate(CameraFile, read_toml(path), str(path)).cameras

    def style(self, choice: str | Style) -> Style:
        if (key := repr(choice)) not in self._styles:
            self._styles[key] = resolve_style(choice, self.script.folder)
        return self._styles[key]

    def pack(self, drawing: str, replaced: Mapping[str, str]) -> Pack | None:
        """One drawing, or the one that a shot puts in its place."""
        drawing = replaced.get(drawing, drawing)
        if drawing == NO_DRAWING:
            return None
        path = find_drawing(drawing, self.script.folder)
        if path not in self._packs:
            read = read_drawing(path, self._anchors)
            self._files += read.files
            self._packs[path] = pack_drawings([read])
        return self._packs[path]

    @cached_property
    def _anchors(self) -> dict[str, np.ndarray]:
        """The default bicycle's, so that a part's drawing can stand alone."""
        fit = fit_rider(read_bicycle())
        return part_anchors(fit, fit.bicycle.rear_radius)

    def road_fixtures(
        self, roads: list[Road], style: Style, replaced: Mapping[str, str]
    ) -> list[Fixture]:
        if not roads:
            return []
        if (key := tuple(map(repr, roads))) not in self._roads:
            self._roads[key] = self._lay_roads(roads)
        packed = [
            (pack or self.pack(name, replaced), rows) for name, pack, rows in self._roads[key]
        ]
        return [
            Fixture(pack, scenery_palette(pack, style, {}), rows) for pack, rows in packed if pack
        ]

    def _lay_roads(self, roads: list[Road]) -> list[tuple[str, Pack | None, Records]]:
        network = Network([self._course(road) for road in roads])
        chunks = network.drawings()
        in_place = np.broadcast_to(np.eye(4), (len(chunks), 4, 4))
        rows = make_placements(np.arange(len(chunks)), in_place, NO_SHADOW)
        laid: list[tuple[str, Pack | None, Records]] = [("road", pack_drawings(chunks), rows)]
        for course in network.courses:
            for name, transforms in street_furniture(course, network) if course.road.street else ():
                ground = np.column_stack(
                    [np.tile([0, 0, 1], (len(transforms), 1)), transforms[:, 2, 3]]
                )
                laid.append((name, None, make_placements(0, transforms, ground)))
        return laid

    def _course(self, road: Road) -> Course:
        with located(f'road "{road.name}"'):
            if not road.points and self.actors:
                return course_along(road, next(iter(self.actors.values())).terrain)
            places = np.reshape([(*point, 0)[:3] for point in road.points], (-1, 3)) * [
                1,
                self.y_sign,
                1,
            ]
            places[:, 2] = self.relief.z_at(places[:, :2]) - places[:, 2]
            return course_through(road, places if len(places) else np.zeros((1, 3)))
