"""Things that were costly to make, kept for as long as the files they came from stay the same."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

from cinema.files.stamps import Stamps, have_changed, note_reads, noting_reads

Thing = TypeVar("Thing")


class Shelf:
    """Reels that share one, as in the preview, read and fit only what has changed."""

    def __init__(self) -> None:
        self._things: dict[Hashable, tuple[Any, Stamps]] = {}
        self._used: set[Hashable] = set()
        self._room: int | None = None
        self._recent: Shelf | None = None
        self._changing = threading.Lock()  # The preview poses frames on several threads.

    def get(self, key: Hashable, make: Callable[[], Thing]) -> Thing:
        """The key must hold all that `make` depends on, apart from files."""
        with self._changing:
            kept = self._things.get(key)
        if kept is None:
            with noting_reads() as stamps:
                kept = make(), stamps
        with self._changing:
            thing, stamps = self._things[key] = self._things.pop(key, kept)
            self._used.add(key)
            while self._room and len(self._things) > self._room:
                del self._things[oldest := next(iter(self._things))]
                self._used.discard(oldest)
        note_reads(stamps)
        return cast(Thing, thing)

    def recent(self, room: int) -> "Shelf":
        """A part of it that keeps only so many things: those that were asked for last."""
        self._recent = self._recent or Shelf()
        self._recent._room = room
        return self._recent

    def tidy(self) -> None:
        """Drop what is out of date, and what has not been asked for since the last time."""
        with self._changing:
            self._things = {
                key: (thing, stamps)
                for key, (thing, stamps) in self._things.copy().items()
                if key in self._used and not have_changed(stamps)
            }
            self._used = set()
        if self._recent:
            self._recent.tidy()
