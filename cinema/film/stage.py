"""All that a film's shots share: its riders, its ground, its styles and its drawings."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from cinema.camera.form import Camera, CameraFile
from cinema.camera.presets import fitted_preset, resolve_camera
from cinema.camera.subjects import Subjects
from cinema.drawing.files import find_drawing
from cinema.errors import InputError, located
from cinema.files.names import free_name
from cinema.files.schema import read_toml, validate
from cinema.film.cast.actor import NO_DRAWING, Actor, rider_tapes
from cinema.film.script.axes import mirrored_camera, with_y_right
from cinema.film.script.form import Script
from cinema.film.shelf import Shelf
from cinema.geometry.transforms import transform_point
from cinema.geometry.vectors import Z
from cinema.picture.pack import Pack, Records, pack_drawings
from cinema.picture.scene import NO_SHADOW, make_placements
from cinema.picture.style import Style, resolve_style
from cinema.rig.parts import read_alone
from cinema.tape.tape import Roadway, Tape
from cinema.world.form import Road
from cinema.world.props import Fixture, scenery_palette
from cinema.world.road import Course, Network, course_along, course_through
from cinema.world.street import street_furniture
from cinema.world.terrain import LEVEL_GROUND, Relief, Terrain, relief_through


class Stage:
    def __init__(self, script: Script, shelf: Shelf) -> None:
        self.script = script = with_y_right(script)
        """In the world's axes, but for its cameras, which `camera` gives in them."""
        self._shelf = shelf
        self.actors: dict[str, Actor] = {}
        for number, rider in enumerate(script.rider):
            with located(script.place() and script.place(f"rider {number + 1}")):
                tapes = rider_tapes(rider, script, shelf)
                is_alone = len(script.rider) == len(tapes) == 1
                for tape in tapes:
                    given = (
                        f"{rider.name}-{tape.name}" if rider.name and len(tapes) > 1 else rider.name
                    )
                    name = self._name(given or ("rider" if is_alone else None), tape)
                    turn = None if is_alone else len(self.actors)
                    self.actors[name] = Actor(name, rider, tape, script, turn, shelf)
        journeys = [actor.journey for actor in self.actors.values()]
        self.span = (
            min((j.start for j in journeys), default=0.0),
            max((j.end for j in journeys), default=0.0),
        )

    def _name(self, given: str | None, tape: Tape) -> str:
        if given in self.actors:
            raise InputError(f'name: another rider is named "{given}". Give each their own.')
        if given:
            return given
        taken = {*self.actors, *(rider.name for rider in self.script.rider)}
        return free_name(tape.name, lambda name: name in taken)

    @property
    def _terrain(self) -> Terrain | None:
        return next((actor.terrain for actor in self.actors.values()), None)

    @cached_property
    def roadway(self) -> Roadway | None:
        """The first group's, where the script has put it."""
        for journey in (actor.journey for actor in self.actors.values()):
            if own := journey.tape.roadway:
                places = transform_point(journey.world_from_tape, own.obstacles * [1, 1, 0])
                obstacles = np.column_stack([places[:, :2], own.obstacles[:, 2]])
                return Roadway(
                    transform_point(journey.world_from_tape, own.middle), own.width, obstacles
                )
        return None

    @cached_property
    def relief(self) -> Relief:
        if self.roadway and np.ptp(self.roadway.middle[:, 2]) > 0:
            return relief_through(self.roadway.middle[::4])
        return self._terrain.relief if self._terrain else LEVEL_GROUND

    @cached_property
    def _named_cameras(self) -> Mapping[str, Camera]:
        if not isinstance(self.script.cameras, str):
            return self.script.cameras
        path = self.script.folder / self.script.cameras
        return validate(CameraFile, read_toml(path), str(path)).cameras

    def camera(self, choice: Camera, subjects: Subjects) -> Camera:
        """With every `use` worked in. That is done in the script's axes, in which it is written."""

        def preset(name: str) -> Camera:
            return mirrored_camera(fitted_preset(name, subjects), self.script)

        named = self._named_cameras if choice.use else {}
        return mirrored_camera(resolve_camera(choice, named, preset), self.script)

    def style(self, choice: str | Style) -> Style:
        folder = self.script.folder
        return self._shelf.get(
            ("style", repr(choice), folder), lambda: resolve_style(choice, folder)
        )

    def pack(self, drawing: str, replaced: Mapping[str, str]) -> Pack | None:
        """One drawing, or the one that a shot puts in its place."""
        name, folder = replaced.get(drawing, drawing), self.script.folder
        if name == NO_DRAWING:
            return None
        return self._shelf.get(
            ("drawing", name, folder),
            lambda: pack_drawings([read_alone(find_drawing(name, folder))]),
        )

    def network(self, roads: list[Road]) -> Network:
        key = ("network", repr(roads), self._terrain)
        return self._shelf.get(key, lambda: Network([self._course(road) for road in roads]))

    def road_fixtures(
        self, roads: list[Road], style: Style, replaced: Mapping[str, str]
    ) -> list[Fixture]:
        """The roads themselves, and then each kind of thing that lines them."""
        if not roads:
            return []
        network = self.network(roads)
        surface, furniture = self._shelf.get(("laid", network), lambda: _laid(network))
        packed = [surface, *((self.pack(name, replaced), rows) for name, rows in furniture)]
        return [
            Fixture(pack, scenery_palette(pack, style, {}), rows) for pack, rows in packed if pack
        ]

    def _course(self, road: Road) -> Course:
        with located(f'road "{road.name}"'):
            if not road.points and self.roadway:
                return Course(
                    Road(**{"width": self.roadway.width} | road.given()), self.roadway.middle
                )
            if not road.points and self._terrain:
                return course_along(road, self._terrain)
            places = np.array([(*point, 0.0)[:3] for point in road.points or [(0.0, 0.0)]])
            places[:, 2] = self.relief.z_at(places[:, :2]) - places[:, 2]
            return course_through(road, places)


def _laid(network: Network) -> tuple[tuple[Pack, Records], list[tuple[str, Records]]]:
    chunks = network.drawings()
    in_place = np.broadcast_to(np.eye(4), (len(chunks), 4, 4))
    surface = pack_drawings(chunks), make_placements(np.arange(len(chunks)), in_place, NO_SHADOW)
    furniture = []
    for course in network.courses:
        for name, transforms in street_furniture(course, network) if course.road.street else ():
            ground = np.column_stack([np.tile(Z, (len(transforms), 1)), transforms[:, 2, 3]])
            furniture.append((name, make_placements(0, transforms, ground)))
    return surface, furniture
