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
from cinema.geometry.vectors import Z
from cinema.picture.pack import Pack, Records, pack_drawings
from cinema.picture.scene import NO_SHADOW, make_placements
from cinema.picture.style import Style, resolve_style
from cinema.rig.parts import read_alone
from cinema.tape.tape import Roadway, Tape
from cinema.world.form import Road
from cinema.world.props import Fixture, scenery_palette
from cinema.world.road import LaidRoad, Network, road_along, road_through
from cinema.world.street import street_furniture
from cinema.world.terrain import LEVEL_GROUND, Relief, Terrain, relief_through

# The ground passes through one in this many of a roadway's points, about a meter apart.
_RELIEF_STRIDE = 4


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
            if journey.tape.roadway:
                return journey.tape.roadway.moved(journey.world_from_tape)
        return None

    @cached_property
    def relief(self) -> Relief:
        if self.roadway and np.ptp(self.roadway.route.z) > 0:
            return relief_through(self.roadway.route.points[::_RELIEF_STRIDE])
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
        return self._shelf.get(key, lambda: Network([self._lay_road(road) for road in roads]))

    def road_fixtures(
        self, roads: list[Road], style: Style, replaced: Mapping[str, str]
    ) -> list[Fixture]:
        """The roads themselves, and then each kind of thing that lines them."""
        if not roads:
            return []
        network = self.network(roads)
        surface, furniture = self._shelf.get(("laid", network), lambda: _packed_roads(network))
        packed = [surface, *((self.pack(name, replaced), rows) for name, rows in furniture)]
        return [
            Fixture(pack, scenery_palette(pack, style, {}), rows) for pack, rows in packed if pack
        ]

    def _lay_road(self, road: Road) -> LaidRoad:
        with located(f'road "{road.name}"'):
            if not road.points and self.roadway:
                as_wide = Road(**{"width": self.roadway.width} | road.given())
                return LaidRoad(as_wide, self.roadway.route)
            if not road.points and self._terrain:
                return road_along(road, self._terrain)
            places = np.array([(*point, 0.0)[:3] for point in road.points or [(0.0, 0.0)]])
            places[:, 2] = self.relief.z_at(places[:, :2]) - places[:, 2]
            return road_through(road, places)


def _packed_roads(network: Network) -> tuple[tuple[Pack, Records], list[tuple[str, Records]]]:
    chunks = network.drawings()
    in_place = np.broadcast_to(np.eye(4), (len(chunks), 4, 4))
    surface = pack_drawings(chunks), make_placements(np.arange(len(chunks)), in_place, NO_SHADOW)
    furniture = []
    for laid in network.roads:
        if not laid.road.street:
            continue
        for name, transforms in street_furniture(laid, network):
            ground = np.column_stack([np.tile(Z, (len(transforms), 1)), transforms[:, 2, 3]])
            furniture.append((name, make_placements(0, transforms, ground)))
    return surface, furniture
