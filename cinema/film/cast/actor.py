"""One of a script's riders, made ready: their tape read, their bicycle fitted and drawn."""

from collections.abc import Mapping
from dataclasses import dataclass

from cinema.arrays import Floats
from cinema.drawing.files import find_drawing
from cinema.errors import InputError, located, unknown
from cinema.film.cast.detail import Outfit
from cinema.film.script.form import Rider, Script
from cinema.film.shelf import Shelf
from cinema.geometry.fixed import fixed_mount
from cinema.motion.sources import load_tapes
from cinema.picture.pack import Records, make_palette
from cinema.picture.scene import Segments
from cinema.picture.style import Style, recolored
from cinema.rig.fit import fit_rider
from cinema.rig.parts import PARTS, fitted_drawings
from cinema.rig.riding.ride import Ride
from cinema.rig.walking.walk import Walk
from cinema.tape.read import find_tape
from cinema.tape.settings import TapeSettings
from cinema.tape.tape import Tape
from cinema.vehicle.files import locate_bicycle
from cinema.world.terrain import Terrain
from cinema.world.tracks import Track, tire_tracks

NO_DRAWING = "none"
_TRACKS = ("rear_track", "front_track")
_IN_RIDERS_COLOR = ("jersey", "helmet", "frame", *_TRACKS)


def rider_tapes(rider: Rider, script: Script, shelf: Shelf) -> list[Tape]:
    """Several, if the rider's file is a table of many."""
    if isinstance(rider.tape, Tape):
        for key in sorted(rider.given().keys() & TapeSettings.model_fields.keys()):
            raise InputError(
                f"{key}: this tape is already read. Give `{key}` to read_tape instead."
            )
        return [rider.tape]
    settings = rider.over(TapeSettings(axes=script.axes))
    if settings.bicycle:
        with located("bicycle"):
            settings = settings.changed(bicycle=locate_bicycle(settings.bicycle, script.folder))
    path = find_tape(rider.tape, script.folder)
    return shelf.get(("tape", path, repr(settings)), lambda: load_tapes(path, settings))


class Actor:
    def __init__(
        self, name: str, rider: Rider, tape: Tape, script: Script, turn: int | None, shelf: Shelf
    ) -> None:
        """`turn` is their number among several riders, which gives them a color."""
        self.name, self.rider, self._turn = name, rider, turn
        self._folder, self._shelf = script.folder, shelf
        for part in rider.drawings:
            if part not in PARTS:
                raise InputError(f"drawings: {unknown('part', part, PARTS)}")
        y_sign = -1 if script.axes == "iso" else 1
        x, y, height = (*rider.at, 0.0)[:3]
        place, angles = (x, y * y_sign, -height), (0, 0, rider.yaw * y_sign)
        is_walker = tape.figure == "pedestrian"
        build = (tape.bicycle, rider.height or tape.height, rider.bars, is_walker)
        fit = shelf.get(("fit", build), lambda: fit_rider(*build))
        kind, has_rider = (Walk, True) if is_walker else (Ride, not rider.riderless)
        self.ride = shelf.get(
            ("ride", tape, fit, rider.riderless, place, angles, rider.delay),
            lambda: kind(tape, fit, has_rider, fixed_mount(place, angles), rider.delay),
        )
        self.terrain = shelf.get(("terrain", self.ride), lambda: Terrain(self.ride))
        self.tracks: list[Track] = []
        if not is_walker and (tape.roadway is None if rider.tracks is None else rider.tracks):
            self.tracks = shelf.get(
                ("tracks", self.ride), lambda: tire_tracks(self.ride, self.terrain)
            )

    def color(self, style: Style) -> str | None:
        """None for a lone rider who has none of their own, and so wears the style's."""
        if self.rider.color or self._turn is None:
            return self.rider.color
        # In a group, a plain cycle of colors would line up with its files.
        turn = self._turn + self._turn // len(style.riders) * 3 * bool(self.ride.tape.roadway)
        return style.riders[turn % len(style.riders)]

    def figure(self, style: Style, drawings: Mapping[str, str]) -> "Figure":
        """`drawings` are a shot's, and may name props too."""
        chosen = self.rider.drawings | {k: v for k, v in drawings.items() if k in PARTS}
        build = self.ride.fit, self.ride.has_rider, self.ride.has_bicycle

        def outfit() -> Outfit:
            paths = {
                part: None if name == NO_DRAWING else find_drawing(name, self._folder)
                for part, name in chosen.items()
            }
            return Outfit(fitted_drawings(*build, paths), self.ride.fit.scale)

        with located("drawings" if chosen else ""):
            worn = self._shelf.get(
                ("outfit", build, frozenset(chosen.items()), self._folder), outfit
            )
        color = self.color(style)
        colors = dict.fromkeys(_IN_RIDERS_COLOR, color) if color else {}
        if self._turn and style.fills and (self.ride.tape.roadway or not self.ride.has_bicycle):
            colors |= {name: own[self._turn % len(own)] for name, own in style.people.items()}
        colors |= self.rider.colors

        def palettes() -> tuple[Style, Records, Records]:
            own = recolored(style, colors)
            tracks = make_palette(own, dict.fromkeys(_TRACKS, "tracks"), fades=True)
            # The style is kept too, so that no other can come to have its id.
            return style, make_palette(own, worn.pack().materials, fades=False), tracks

        with located("colors"):
            key = ("palettes", id(style), worn, frozenset(colors.items()))
            return Figure(self, worn, *self._shelf.get(key, palettes)[1:])


@dataclass(frozen=True, eq=False)
class Figure:
    """An actor with one shot's drawings and colors."""

    actor: Actor
    outfit: Outfit
    palette: Records
    track_palette: Records

    def tracks(self, contacts: Floats, time: float) -> list[Segments]:
        return [
            Segments(ends, material)
            for track, contact, material in zip(
                self.actor.tracks, contacts, self.track_palette, strict=False
            )
            for ends in track.up_to(time, contact)
        ]
