"""A DIS exercise as it goes on: entities come, are dead reckoned between their packets, and go."""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase

import numpy as np

from cinema.errors import InputError
from cinema.film.cast.actor import Actor
from cinema.film.script.form import Script
from cinema.film.shelf import Shelf
from cinema.preview.live.chase import on_tape, outlook_of
from cinema.preview.live.entity import Entity, Report
from cinema.preview.live.show import Outlook, continued
from cinema.preview.playback import Playback
from cinema.rig.journey import Journey
from cinema.tape.formats.traffic.dis import ROAD_USERS, Clocks, entity_name, entity_type
from cinema.tape.settings import TapeSettings

MOST_ENTITIES = 200
# In seconds: between reels, and until a packet is in the picture, with more for each entity.
_BETWEEN_REELS, _DELAY, _DELAY_EACH = 0.25, 0.2, 0.01
# In seconds. The picture skips to a packet that is this far ahead of it, and a sender whose packet
# is this far behind has started their clock again.
_AHEAD, _BEHIND = 1.0, 3.0
# In seconds: a reel serves this long at least, while packets only confirm it.
_STILL_GOOD = 1.2
_ENDLESS = 1e9


class Exercise:
    """A `Happening`."""

    end = _ENDLESS

    def __init__(self, script: Script, shelf: Shelf, settings: TapeSettings, source: str) -> None:
        self.shelf, self._script, self._settings, self._source = shelf, script, settings, source
        self._clocks, self._latest, self._looked = Clocks(), 0.0, -math.inf
        self._shown = -math.inf
        self._last: dict[str, Report] = {}
        self._left_out: set[str] = set()
        self._news: deque[Report] = deque()
        self._faults: deque[str] = deque()
        self._entities: list[Entity] = []
        """One who has gone keeps their place for a newcomer, so the others keep their looks."""
        self._subject: Entity | None = None

    def hear(self, pdus: Sequence[np.void], playback: Playback) -> list[str]:
        """Gives what there is to tell."""
        now = playback.now()
        for pdu in pdus:
            if self._is_wanted(pdu) and (report := self._report(pdu, now)):
                self._last[report.name] = report
                self._news.append(report)
                self._latest = max(self._latest, report.sent)
        if self._latest > now + _AHEAD:
            playback.seek(self._latest)
        return [self._faults.popleft() for _ in range(len(self._faults))]

    def _is_wanted(self, pdu: np.void) -> bool:
        name, kind = entity_name(pdu), entity_type(pdu)
        if self._settings.id:
            return fnmatchcase(name, self._settings.id)
        if kind not in ROAD_USERS and kind not in self._left_out:
            self._left_out.add(kind)
            self._faults.append(
                f"{self._source}: {name} ({kind}) is no road user, and is left out with its like. "
                f"To see it, add --id {name}."
            )
        return kind in ROAD_USERS

    def _report(self, pdu: np.void, now: float) -> Report | None:
        """None for a packet that a later one has overtaken."""
        arrival = max(now, self._latest)
        last = self._last.get(name := entity_name(pdu))
        if last and last.pdu["stamp"] == pdu["stamp"]:
            is_copy = last.pdu == pdu and arrival - last.sent < _AHEAD
            return None if is_copy else Report(name, pdu, arrival)
        sent = self._clocks.time_of(pdu, arrival)
        if sent < arrival - _BEHIND:
            sent = self._clocks.restarted(pdu, arrival)
        return None if last and sent < last.sent else Report(name, pdu, sent)

    def has_news(self, now: float) -> bool:
        return bool(self._news) and (self._subject is None or now - self._looked >= _BETWEEN_REELS)

    def outlook(self, now: float, actors: Mapping[str, Actor]) -> Outlook | None:
        self._looked = now
        reports = [self._news.popleft() for _ in range(len(self._news))]
        heard = now + _DELAY + _DELAY_EACH * len(self._entities)
        for report in {report.name: report for report in reports}.values():
            try:
                if entity := self._entity(report, reports[0], now):
                    entity.latest = report
            except InputError as error:
                self._faults.append(str(error))
        changed = [entity for entity in self._entities if entity.catch_up(heard)]
        for entity in changed:
            entity.tape = continued(entity.tape, actors.get(entity.name))
        if not changed and now - self._shown < _STILL_GOOD:
            return None
        self._shown = now
        present = [entity for entity in self._entities if entity.tape.end > now]
        if present and self._subject not in present:
            self._subject = present[0]
        if self._subject is None:
            return None
        rider, tapes = self._script.rider[0], [entity.tape for entity in self._entities]
        riders = [on_tape(rider, tape, tape.name) for tape in tapes] if present else []
        span = min(tape.start for tape in tapes), max(tape.end for tape in tapes)
        subject, camera = Journey(self._subject.tape), self._script.camera
        return outlook_of(self._script, riders, subject, span, now, camera)

    def close(self) -> None:
        """It has no thread of its own."""

    def _entity(self, report: Report, first: Report, now: float) -> Entity | None:
        """The one whom the report is of, who may be new. None if they have gone already."""
        if known := next((one for one in self._entities if one.name == report.name), None):
            return known
        if report.end <= now:
            return None
        gone = [
            n for n, one in enumerate(self._entities) if max(one.tape.end, one.latest.end) < now
        ]
        if len(self._entities) - len(gone) >= MOST_ENTITIES:
            raise InputError(
                f"{self._source}: {report.name} is left out, since {MOST_ENTITIES} entities are "
                'there already. Choose some with --id, such as --id "1:1:*".'
            )
        origin = self._entities[0].origin if self._entities else first.pdu["location"]
        entity = Entity(report, origin, now, self._settings, self._source)
        alike = [n for n in gone if self._entities[n].tape.figure == entity.tape.figure]
        if alike:
            self._entities[alike[0]] = entity
        else:
            self._entities.append(entity)
        return entity
