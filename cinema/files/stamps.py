"""Knowing which files something was made from, and whether they have changed since."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

Stamp = tuple[int, int, int] | None
"""A file's time, size and identity, which a save by renaming changes; None if it is missing."""
Stamps = dict[Path, Stamp]

_NOTED: ContextVar[Stamps | None] = ContextVar("noted", default=None)


def stamp_of(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def have_changed(stamps: Stamps) -> bool:
    return any(stamp_of(path) != stamp for path, stamp in stamps.items())


def note_reads(stamps: Stamps) -> None:
    if (noted := _NOTED.get()) is not None:
        noted.update(stamps)


@contextmanager
def noting_reads() -> Iterator[Stamps]:
    """Collects every file that is read inside, or tried; an enclosing block gets them too."""
    stamps: Stamps = {}
    token = _NOTED.set(stamps)
    try:
        yield stamps
    finally:
        _NOTED.reset(token)
        note_reads(stamps)
