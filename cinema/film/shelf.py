"""Things that were costly to make, kept for as long as the files they came from stay the same."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

from cinema.files.stamps import Stamps, have_changed, note_reads, noting_reads

Thing = TypeVar("Thing")


class Shelf:
    """Reels that share one, as in the preview, read and fit only what has changed."""

    def __init__(self) -> None:
        self._things: dict[Hashable, tuple[Any, Stamps]] = {}
        self._used: set[Hashable] = set()

    def get(self, key: Hashable, make: Callable[[], Thing]) -> Thing:
        """The key must hold all that `make` depends on, apart from files."""
        if key not in self._things:
            with noting_reads() as stamps:
                self._things[key] = make(), stamps
        thing, stamps = self._things[key]
        note_reads(stamps)
        self._used.add(key)
        return cast(Thing, thing)

    def tidy(self) -> None:
        """Drop what is out of date, and what has not been asked for since the last time."""
        self._things = {
            key: (thing, stamps)
            for key, (thing, stamps) in self._things.items()
            if key in self._used and not have_changed(stamps)
        }
        self._used = set()
