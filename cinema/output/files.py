"""Files that appear whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from cinema.builtin import is_builtin
from cinema.errors import InputError, OutputError, listing


def check_target(target: Path, suffixes: Iterable[str], inputs: Iterable[Path] = ()) -> str:
    """The target's suffix, once it is known to be one of these and no input of the same run."""
    suffix, known = target.suffix.lower(), list(suffixes)
    with reporting(target):
        if target.is_dir():
            raise InputError(
                f"{target}: this is a folder. Name a file in it, such as out{known[0]}."
            )
        if suffix not in known:
            raise InputError(f"{target}: the name must end in one of: {listing(known)}.")
        if target.exists() and any(path.exists() and target.samefile(path) for path in inputs):
            raise InputError(
                f"{target}: this is also an input, and would be lost. Choose another name."
            )
    return suffix


@contextmanager
def reporting(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(
            f"{target}: it cannot be written: {error.strerror or error}. "
            "Check the folder, its permissions and its free space."
        ) from None


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    """A free name in the target's folder. Whatever is left under it afterward is removed."""
    with reporting(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.absolute().with_name(f".cinema-{secrets.token_hex(6)}.part")
        try:
            yield draft
        finally:
            if draft.is_dir():
                shutil.rmtree(draft, ignore_errors=True)
            elif draft.exists():
                draft.unlink()


@contextmanager
def whole_file(target: Path) -> Iterator[Path]:
    """A draft to write to, which replaces the target only if the block ends well."""
    real = Path(os.path.realpath(target)) if target.is_symlink() else target
    with _draft_beside(real) as draft:
        draft.touch()
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        if real.is_file():
            shutil.copymode(real, draft)
        draft.replace(real)


@contextmanager
def whole_files(example: Path) -> Iterator[Path]:
    """A draft folder, whose files move in beside `example` only if the block ends well."""
    with _draft_beside(example) as draft:
        draft.mkdir()
        yield draft
        for file in sorted(draft.iterdir()):
            file.replace(example.with_name(file.name))


def saved_name(folder: Path, path: Path) -> str:
    """How a file that is saved in `folder` refers to `path`: by name if it is built in."""
    if is_builtin(path):
        return path.stem
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # On Windows, another drive.
        return path.resolve().as_posix()
