"""Files that appear whole or not at all."""

import os
import secrets
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from cinema.files.builtin import is_builtin
from cinema.files.names import free_name
from cinema.output.interrupts import uninterrupted
from cinema.output.targets import TargetError, check_replaceable, check_unlocked, reporting

# In seconds. On Windows, a virus scanner or an indexer holds a new file for a moment.
_PAUSES = (0.02, 0.1, 0.4)


@contextmanager
def draft_in(folder: Path, place: Path) -> Iterator[Path]:
    """A free name, under which nothing is left afterward. An error names `place` instead."""
    with reporting(place):
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder.absolute() / f".cinema-{secrets.token_hex(6)}.part"
        try:
            yield draft
        finally:
            with uninterrupted(), suppress(OSError):
                if draft.is_dir():
                    shutil.rmtree(draft, ignore_errors=True)
                else:
                    draft.unlink()


@contextmanager
def whole_file(target: Path) -> Iterator[Path]:
    """A draft to write to, which replaces the target only if the block ends well."""
    real = Path(os.path.realpath(target)) if os.path.islink(target) else target  # noqa: PTH114
    with draft_in(real.parent, target) as draft:
        draft.touch()
        check_unlocked(target)
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        with suppress(OSError):  # There is no earlier file, or its disk has no modes.
            shutil.copymode(real, draft)
        try:
            move(draft, real)
        except PermissionError:
            raise TargetError(
                target,
                "it is write-protected, or open in another program. The new file is "
                f"saved as {draft.rename(_spare_name(real))}. Unlock or close the old one.",
            ) from None


@contextmanager
def whole_files(folder: Path, place: Path, inputs: Sequence[Path]) -> Iterator[Path]:
    """A draft folder, whose files all move into `folder` if the block ends well."""
    with draft_in(folder, place) as draft:
        draft.mkdir()
        yield draft
        names = sorted(file.name for file in draft.iterdir())
        for name in names:
            check_replaceable(folder / name, inputs)
            check_unlocked(folder / name)
        with uninterrupted():
            for name in names:
                move(draft / name, folder / name)


def move(draft: Path, target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(pause)
    draft.replace(target)


def _spare_name(target: Path) -> Path:
    def is_taken(stem: str) -> bool:
        return stem == target.stem or os.path.lexists(target.with_stem(stem))

    return target.with_stem(free_name(target.stem, is_taken))


def saved_name(folder: Path, path: Path) -> str:
    """How a file that is saved in `folder` refers to `path`: by name if it is built in."""
    if is_builtin(path):
        return path.stem
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # On Windows, another drive.
        return path.resolve().as_posix()
