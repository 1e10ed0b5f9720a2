"""One of a script's riders, made ready: their tape read, their bicycle fitted and drawn."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats
from cinema.bicycle.files import locate_bicycle
from cinema.drawing.files import find_drawing
from cinema.errors import InputError, located, unknown
from cinema.film.scenery.terrain import Terrain
from cinema.film.scenery.tracks import Track, tire_tracks
from cinema.film.script import Rider, Script
from cinema.film.shelf import Shelf
from cinema.geometry.fixed import fixed_mount
from cinema.motion.sources import load_tapes
from cinema.picture.packing import Pack, Records, make_palette, pack_drawings
from cinema.picture.scene import Placed, Segments, make_placements
from cinema.picture.style import Style, recolored
from cinema.rig.fit import fit_rider
from cinema.rig.parts import PARTS, Fitted, fitted_drawings, part_opacity
from cinema.rig.ride import Ride
from cinema.rig.skeleton import Pose
from cinema.rig.walk import Walk
from cinema.tape.reading import find_tape
from cinema.tape.settings import TapeSettings
from cinema.tape.tape import Tape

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
        if rider.tracks and not is_walker:
            self.tracks = shelf.get(
                ("tracks", self.ride), lambda: tire_tracks(self.ride, self.terrain)
            )

    def color(self, style: Style) -> str | None:
        """None for a lone rider who has none of their own, and so wears the style's."""
        if self.rider.color or self._turn is None:
            return self.rider.color
        return style.riders[self._turn % len(style.riders)]

    def figure(self, style: Style, drawings: Mapping[str, str]) -> "Figure":
        """`drawings` are a shot's, and may name props too."""
        chosen = self.rider.drawings | {k: v for k, v in drawings.items() if k in PARTS}
        build = self.ride.fit, self.ride.has_rider, self.ride.has_bicycle

        def outfit() -> tuple[list[Fitted], Pack]:
            paths = {
                part: None if name == NO_DRAWING else find_drawing(name, self._folder)
                for part, name in chosen.items()
            }
            parts = fitted_drawings(*build, paths)
            return parts, pack_drawings([part.drawing for part in parts])

        with located("drawings" if chosen else ""):
            key = ("outfit", build, frozenset(chosen.items()), self._folder)
            parts, pack = self._shelf.get(key, outfit)
        color = self.color(style)
        with located("colors"):
            colors = dict.fromkeys(_IN_RIDERS_COLOR, color) if color else {}
            if self._turn and not self.ride.has_bicycle and style.fills:
                colors |= {name: own[self._turn % len(own)] for name, own in style.people.items()}
            style = recolored(style, colors | self.rider.colors)
        palette = make_palette(style, pack.materials, fades=False)
        track_palette = make_palette(style, dict.fromkeys(_TRACKS, "tracks"), fades=True)
        return Figure(self, parts, pack, palette, track_palette)


@dataclass(frozen=True, eq=False)
class Figure:
    """An actor with one shot's drawings and colors."""

    actor: Actor
    parts: list[Fitted]
    pack: Pack
    palette: Records
    track_palette: Records

    def placed(self, pose: Pose, times: Floats, steps: Floats, left_out: str = "") -> list[Placed]:
        """For each frame. `steps` is the scene's time from each frame to the next."""
        ride = self.actor.ride
        turns = ride.wheel_angles(times + steps / 2) - ride.wheel_angles(times - steps / 2)
        covered = ride.tape_times(times + steps / 2) - ride.tape_times(times - steps / 2)
        turns *= np.clip(steps / np.where(covered == 0, 1.0, covered), -2, 2)[:, None]
        transforms = np.zeros((len(times), len(self.parts), 4, 4))
        opacity = np.zeros((len(times), len(self.parts)))
        for number, part in enumerate(self.parts):
            transforms[:, number] = pose.parts[part.link]
            opacity[:, number] = part_opacity(part, turns) * (part.part != left_out)
        if ride.tape.comes_and_goes:
            opacity *= ((ride.start <= times) & (times <= ride.end))[:, None]
        ground = self.actor.terrain.planes(times)[:, None]
        rows = make_placements(np.arange(len(self.parts)), transforms, ground, opacity)
        return [Placed(self.pack, self.palette, placements) for placements in rows]

    def tracks(self, pose: Pose, frame: int, time: float) -> list[Segments]:
        if not self.actor.tracks:
            return []
        contacts = (pose.landmarks[name][frame] for name in ("rear_contact", "front_contact"))
        return [
            Segments(ends, material)
            for track, contact, material in zip(
                self.actor.tracks, contacts, self.track_palette, strict=False
            )
            for ends in track.up_to(time, contact)
        ]
