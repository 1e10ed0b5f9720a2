"""A batch's output folder: its films, and what is remembered about each."""

import hashlib
import json
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock, Timeout

from cinema.errors import InputError
from cinema.output.files import draft_in, move
from cinema.output.interrupts import uninterrupted
from cinema.output.targets import TargetError, check_name, check_unlocked, reporting

REPORT, GALLERY = PAGES = ("report.json", "index.html")
SIGNATURE = "cinema batch"
"""Stands at the start of both pages, to tell them from a user's files of the same names."""
_SIGNED_WITHIN_BYTES = 200


@dataclass(frozen=True)
class Store:
    folder: Path

    @property
    def _memory(self) -> Path:
        return self.folder / ".cinema"

    @property
    def _drafts(self) -> Path:
        return self._memory / "drafts"

    def poster(self, film: str) -> Path:
        return self._memory / f"{film}.webp"

    def _record(self, film: str) -> Path:
        return self._memory / f"{film}.json"

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """For one batch at a time, which may therefore remove the drafts of a killed one."""
        with ExitStack() as stack:
            with reporting(self.folder):
                check_name(self.folder)
                self._check_pages()
                with draft_in(self.folder, self.folder) as trial:
                    trial.touch()
                self._memory.mkdir(parents=True, exist_ok=True)
                try:
                    stack.enter_context(FileLock(self._memory / "lock", timeout=0))
                except Timeout:
                    raise InputError(
                        f"{self.folder}: another batch is writing here. "
                        "Wait for it, or choose another folder."
                    ) from None
                self._remove_drafts()
                self._drafts.mkdir(exist_ok=True)
                stack.callback(self._remove_drafts)
            yield

    def _remove_drafts(self) -> None:
        with uninterrupted():
            shutil.rmtree(self._drafts, ignore_errors=True)

    def _check_pages(self) -> None:
        if self.folder.is_file():
            raise InputError(f"{self.folder}: this is a file. Name a folder for the films.")
        for page in (self.folder / name for name in PAGES):
            if page.exists():
                with page.open("rb") as file:
                    if SIGNATURE.encode() not in file.read(_SIGNED_WITHIN_BYTES):
                        raise _not_ours(page)

    def workplace(self) -> "TemporaryDirectory[str]":
        """For a film's drafts. It is on the films' disk, so that they can be renamed into place."""
        with reporting(self.folder):
            return TemporaryDirectory(dir=self._drafts, ignore_cleanup_errors=True)

    @contextmanager
    def drafting(self, draft: Path) -> Iterator[None]:
        """A failure inside names the film, and not its draft in a workplace."""
        try:
            yield
        except TargetError as error:
            if error.target != draft:
                raise
            raise TargetError(self.folder / draft.name, *error.wording) from None

    def is_current(self, film: str, digest: str) -> bool:
        """Whether the film is there, whole, and was made from what the digest stands for."""
        target = self.folder / film
        if target.exists() and not self._record(film).exists():
            raise _not_ours(target)
        try:
            record = json.loads(self._record(film).read_bytes())
            return self.poster(film).is_file() and record == _record_of(target, digest)
        except (OSError, ValueError):
            return False

    def keep(self, draft: Path, poster: bytes, digest: str) -> None:
        """Wherever this is cut short, the record fits the new film or none."""
        film = draft.name
        check_unlocked(self.folder / film)
        with reporting(self.folder / film):
            self._record(film).write_text("")
            self.poster(film).write_bytes(poster)
            self._record(film).write_text(json.dumps(_record_of(draft, digest)))
            move(draft, self.folder / film)


def _record_of(film: Path, digest: str) -> dict[str, str]:
    with film.open("rb") as file:
        return {"inputs": digest, "film": hashlib.file_digest(file, "sha256").hexdigest()}


def _not_ours(path: Path) -> InputError:
    return InputError(
        f"{path}: no batch wrote this file, and it would be lost. "
        "Move it, or choose another folder."
    )
