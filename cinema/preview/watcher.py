"""Noticing that files have been saved, by polling, which works with every editor and disk."""

from pathlib import Path

from cinema.files.stamps import Stamps, stamp_of


class Watcher:
    def __init__(self) -> None:
        self._read: Stamps = {}
        self._seen: Stamps = {}

    def watch(self, stamps: Stamps) -> None:
        """Add files, as they were when they were read."""
        self._read |= stamps

    def saved(self) -> set[Path]:
        """The files that have changed, once they have stayed the same from one call to the next."""
        before, self._seen = self._seen, {path: stamp_of(path) for path in self._read}
        changed = {path for path, stamp in self._seen.items() if stamp != self._read[path]}
        if any(before.get(path, self._read[path]) != self._seen[path] for path in changed):
            return set()
        self._read |= {path: self._seen[path] for path in changed}
        return changed
