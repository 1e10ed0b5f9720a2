"""The files that a film is made from, packed so that another machine can read them instead."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Parcel:
    """While one is in use, each file that is read is taken from it, or else added to it."""

    folder: Path
    """With `home` and `data`: the current, home and built-in folders where it was packed."""
    home: Path
    data: Path
    files: dict[Path, bytes] = field(default_factory=dict)
    """By absolute path, as it was spelled, in the order of first reading."""
    local_data: Path | None = None
    """Once it has traveled: the built-in folder here, and the only one still read from disk."""
    scratch: Path | None = None
    """Once it has traveled: a folder for the files that another program has to read."""

    def key(self, path: Path) -> Path:
        whole = self.folder / path
        if whole not in self.files and self.local_data and path.is_relative_to(self.local_data):
            return self.data / path.relative_to(self.local_data)
        return whole

    def hides(self, path: Path) -> bool:
        """Whether this machine's own file of that name must be ignored."""
        return self.local_data is not None and not path.is_relative_to(self.local_data)


_IN_USE: ContextVar[Parcel | None] = ContextVar("parcel", default=None)


@contextmanager
def reading_through(parcel: Parcel) -> Iterator[None]:
    token = _IN_USE.set(parcel)
    try:
        yield
    finally:
        _IN_USE.reset(token)


def is_packing() -> bool:
    return _IN_USE.get() is not None


def packed(path: Path) -> bytes | None:
    """The file's content, or None if it is to be read from disk."""
    if (parcel := _IN_USE.get()) is None:
        return None
    content = parcel.files.get(parcel.key(path))
    if content is None and parcel.hides(path):
        raise FileNotFoundError(path)
    return content


def pack(path: Path, content: bytes) -> None:
    if parcel := _IN_USE.get():
        parcel.files[parcel.key(path)] = content


def unpacked(path: Path) -> Path:
    """The file itself; or if it has traveled here, a copy of it in the scratch folder."""
    parcel = _IN_USE.get()
    if parcel is None or parcel.scratch is None:
        return path.absolute()
    key = parcel.key(path)
    copy = parcel.scratch / f"unpacked-{list(parcel.files).index(key)}"
    if not copy.exists():
        copy.write_bytes(parcel.files[key])
    return copy.absolute()


def exists(path: Path) -> bool:
    try:
        return packed(path) is not None or path.exists()
    except OSError:
        return False


def is_file(path: Path) -> bool:
    return exists(path) and (packed(path) is not None or path.is_file())


def files_in(folder: Path, suffix: str) -> list[Path]:
    """Its files with that suffix, without hidden ones. Empty if it is not a folder."""
    if (parcel := _IN_USE.get()) and parcel.hides(folder):
        names = [path.name for path in parcel.files if path.parent == parcel.key(folder)]
    else:
        names = os.listdir(folder) if os.path.isdir(folder) else []  # noqa: PTH112, PTH208
    return [folder / n for n in sorted(names) if n.lower().endswith(suffix) and n[0] != "."]


def absolute(path: Path) -> Path:
    parcel = _IN_USE.get()
    return parcel.folder / path if parcel else path.absolute()


def home() -> Path:
    parcel = _IN_USE.get()
    return parcel.home if parcel else Path.home()
