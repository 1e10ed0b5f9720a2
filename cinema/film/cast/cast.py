"""The riders of one setup: who is in view, at what level of detail, and where their parts are."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.camera.subjects import Subjects
from cinema.camera.view import View
from cinema.film.cast.actor import Figure
from cinema.film.cast.detail import Outfit
from cinema.geometry.vectors import length
from cinema.picture.canvas import Finish
from cinema.picture.kernels.records import PLACEMENT
from cinema.picture.pack import Records
from cinema.picture.scene import Placed, Segments
from cinema.picture.style import Style
from cinema.rig.chain import joined_motion, pose_rig
from cinema.rig.parts import part_opacity
from cinema.rig.skeleton import Pose

# Riders' places are noted this many seconds apart, or as near as keeps to this many in all.
_NOTED_EVERY, _MOST_NOTED = 0.25, 2_000_000
# A draft takes everything for this much smaller than it is, and so has less detail.
_DRAFT_DETAIL = 0.5


class Poses(Mapping[str, Pose]):
    """Each shown rider's whole pose at some readings of the clock, made if it is asked for."""

    def __init__(self, subjects: Subjects, clock: Floats) -> None:
        self._subjects, self._clock = subjects, clock
        self._made: dict[str, Pose] = {}

    def __getitem__(self, name: str) -> Pose:
        if name not in self._made:
            if name not in self:
                raise KeyError(name)
            self._made[name] = self._subjects.pose(name, self._clock)
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._subjects.shown

    def __iter__(self) -> Iterator[str]:
        return iter(self._subjects.shown)

    def __len__(self) -> int:
        return len(self._subjects.shown)


@dataclass(frozen=True, eq=False)
class _Troop:
    """Riders in one outfit, who are posed together and placed together."""

    outfit: Outfit
    is_ghost: bool
    members: list[int]
    palettes: Records


class Cast:
    def __init__(self, figures: Sequence[Figure], subjects: Subjects, style: Style) -> None:
        self._figures, self._subjects = figures, subjects
        alike: dict[tuple[Outfit, bool], list[int]] = {}
        for number, figure in enumerate(figures):
            alike.setdefault((figure.outfit, figure.actor.rider.ghost), []).append(number)
        self._troops = [
            _Troop(*key, members, np.concatenate([figures[n].palette for n in members]))
            for key, members in alike.items()
        ]
        rides = [figure.actor.ride for figure in figures]
        long, tall = np.reshape([ride.size for ride in rides], (-1, 2)).T
        shadow = tall / np.tan(np.radians(max(style.sun_elevation, 3))) * (style.shadow > 0)
        # From the ground under them, at any lean. A user's own drawing may reach much farther.
        own = [figure.outfit.pack().tables.drawings["bounds"] for figure in figures]
        reach = [np.max(np.linalg.norm(b[:, :3], axis=1) + b[:, 3], initial=0) for b in own]
        self._radii = np.maximum(np.hypot(long, tall), reach + tall / 2) + shadow
        spans = [(r.start, r.end) if r.tape.comes_and_goes else (-np.inf, np.inf) for r in rides]
        self._spans = np.reshape(spans, (-1, 2))

    def placed(
        self, clock: Floats, steps: Floats, views: Sequence[View], finish: Finish, headless: str
    ) -> list[tuple[list[Placed], list[Placed]]]:
        """For each frame, the solid riders and the ghosts.

        `steps` is the scene's time from each frame to the next, which blurs the spokes. The rider
        named `headless` has the camera in their head.
        """
        scales = self._scales(self._subjects.scene_times(clock), views)
        # A small picture is drawn like one of 1080p, but a draft by the pixels that it has.
        scales *= _DRAFT_DETAIL if finish.fast else max(1 / finish.pen, 1.0)
        placed: list[tuple[list[Placed], list[Placed]]] = [([], []) for _ in views]
        for troop in self._troops:
            seen = scales[troop.members]
            members, frames = np.nonzero(seen)
            if len(frames) == 0:
                continue
            levels = troop.outfit.levels(seen[members, frames])
            order = np.argsort(frames, kind="stable")
            rows = self._placements(troop, members, clock[frames], steps[frames], order, headless)
            rows["drawing"] += len(troop.outfit.parts) * levels[order]
            troop.outfit.still_wheels(rows["transform"], levels[order])
            pack, ends = troop.outfit.pack(int(levels.max())), np.cumsum(np.sum(seen > 0, axis=0))
            for own, some in zip(placed, np.split(rows, ends[:-1]), strict=True):
                own[troop.is_ghost].append(Placed(pack, troop.palettes, some.reshape(-1)))
        return placed

    def tracks(self, times: Floats) -> list[list[Segments]]:
        """For each frame."""
        tracks: list[list[Segments]] = [[] for _ in times]
        for figure in (figure for figure in self._figures if figure.actor.tracks):
            for frame, contacts in enumerate(figure.actor.ride.contacts(times)):
                tracks[frame] += figure.tracks(contacts, float(times[frame]))
        return tracks

    def roughly(self, time: float) -> tuple[Floats, Floats]:
        """(riders, 3): the ground under each; and (riders,): by how much that may be off."""
        noted, places = self._whereabouts
        row = min(max(int(noted.searchsorted(time)) - 1, 0), len(noted) - 2)
        share = min(max((time - noted[row]) / (noted[row + 1] - noted[row]), 0), 1)
        way = places[row + 1] - places[row]
        return places[row] + share * way, length(way) / 2

    def _scales(self, times: Floats, views: Sequence[View]) -> Floats:
        """(riders, frames): pixels to the meter, or 0 for one who is out of view or not there."""
        if not self._figures:
            return np.zeros((0, len(views)))
        scales = []
        for time, view in zip(times.tolist(), views, strict=True):
            places, doubt = self.roughly(time)
            is_there = (self._spans[:, 0] <= time) & (time <= self._spans[:, 1])
            scales.append(view.pixels_per_meter(places, self._radii + doubt) * is_there)
        return np.transpose(scales)

    @cached_property
    def _whereabouts(self) -> tuple[Floats, Floats]:
        """Times through all the rides, and (times, riders, 3) the ground under each rider."""
        rides = [figure.actor.ride for figure in self._figures]
        start, end = min(ride.start for ride in rides), max(ride.end for ride in rides) + 1e-3
        count = int(min((end - start) / _NOTED_EVERY, _MOST_NOTED / len(rides))) + 2
        times = np.linspace(start, end, count)
        return times, np.stack([figure.actor.terrain.places(times) for figure in self._figures], 1)

    def _placements(
        self, troop: _Troop, members: Ints, clock: Floats, steps: Floats, order: Ints, headless: str
    ) -> Records:
        """(n, parts), in this `order`, for n pairs of a member and a time, member by member."""
        subjects, parts = self._subjects, troop.outfit.parts
        times = subjects.scene_times(clock)
        present, firsts = np.unique(members, return_index=True)
        actors = [self._figures[troop.members[member]].actor for member in present]
        owns = list(zip(actors, np.split(np.arange(len(members)), firsts[1:]), strict=True))
        if (ride := actors[0].ride).has_bicycle:
            motions = [a.ride.motion(times[r], subjects.hunch(a.name, clock[r])) for a, r in owns]
            poses = [pose_rig(ride.fit, joined_motion(ride.fit, motions))]
            turns = np.concatenate([a.ride.wheel_turns(times[r], steps[r]) for a, r in owns])
        else:
            poses, turns = [a.ride.pose(times[r]) for a, r in owns], np.zeros((len(times), 2))
        is_headless = np.concatenate([np.full(len(r), a.name == headless) for a, r in owns])[order]
        rows = np.zeros((len(times), len(parts)), PLACEMENT)
        rows["drawing"] = np.arange(len(parts))
        rows["palette"] = members[order, None] * (len(troop.palettes) // len(troop.members))
        rows["ground"] = np.concatenate([a.terrain.planes(times[r]) for a, r in owns])[order, None]
        for number, part in enumerate(parts):
            rows["transform"][:, number] = np.concatenate([p.parts[part.link] for p in poses])[
                order
            ]
            is_drawn = ~(is_headless & (part.link == "head"))
            rows["opacity"][:, number] = part_opacity(part, turns[order]) * is_drawn
        return rows
