"""All that a film's shots share: its riders, its ground, its styles and its drawings."""

from collections.abc import Mapping
from functools import cached_property

from cinema.camera.form import Camera, CameraFile
from cinema.camera.presets import fitted_preset, resolve_camera
from cinema.camera.subjects import Subjects
from cinema.drawing.files import find_drawing
from cinema.errors import InputError, located
from cinema.files.names import free_name
from cinema.files.schema import read_toml, validate
from cinema.film.cast.actor import Actor, place_ride, rider_tapes
from cinema.film.cast.crowds import crowd_numbers
from cinema.film.grounds import Grounds
from cinema.film.script.axes import mirrored_camera, with_y_right
from cinema.film.script.form import Rider, Script
from cinema.film.shelf import Shelf
from cinema.picture.pack import Pack, pack_drawings
from cinema.picture.style import Style, resolve_style
from cinema.rig.choice import read_alone
from cinema.rig.journey import Journey
from cinema.tape.tape import Tape
from cinema.vehicle.description import NO_DRAWING


class Stage:
    def __init__(self, script: Script, shelf: Shelf) -> None:
        self.script = script = with_y_right(script)
        """In the world's axes, but for its cameras, which `camera` gives in them."""
        self._shelf = shelf
        self._rides: dict[str, tuple[str, Rider, Journey]] = {}
        for number, rider in enumerate(script.rider):
            with located(place := script.place() and script.place(f"rider {number + 1}")):
                tapes = rider_tapes(rider, script, shelf)
                is_alone = len(script.rider) == len(tapes) == 1
                for tape in tapes:
                    given = (
                        f"{rider.name}-{tape.name}" if rider.name and len(tapes) > 1 else rider.name
                    )
                    name = self._name(given or ("rider" if is_alone else None), tape)
                    self._rides[name] = place, rider, place_ride(rider, tape, shelf)
        self.grounds = Grounds([ride for *_, ride in self._rides.values()], script.road, shelf)
        self.actors: dict[str, Actor] = {}
        is_alone = len(script.rider) == len(self._rides) == 1
        extras = crowd_numbers([ride for *_, ride in self._rides.values()])
        for turn, (name, (place, rider, ride)) in enumerate(self._rides.items()):
            with located(place):
                journey = self.grounds.settled(ride)
                self.actors[name] = Actor(
                    name, rider, journey, script, None if is_alone else turn, extras[turn], shelf
                )
        journeys = [actor.journey for actor in self.actors.values()]
        self.span = (
            min((j.start for j in journeys), default=0.0),
            max((j.end for j in journeys), default=0.0),
        )

    def _name(self, given: str | None, tape: Tape) -> str:
        if given in self._rides:
            raise InputError(f'name: another rider is named "{given}". Give each their own.')
        if given:
            return given
        taken = {*self._rides, *(rider.name for rider in self.script.rider)}
        return free_name(tape.name, lambda name: name in taken)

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
