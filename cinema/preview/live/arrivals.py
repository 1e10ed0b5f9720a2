"""Bytes and lines as they arrive, from standard input, a named pipe or a file that grows."""

import codecs
import io
import os
import queue
import sys
import threading
import time
from pathlib import Path
from typing import NamedTuple

from cinema.errors import InputError
from cinema.files.text import MEGABYTE, encoding_of

_LONGEST_LINE, _LARGEST_READ = MEGABYTE, 8 * MEGABYTE
# A file whose first so many bytes have changed has been started again.
_HEAD_BYTES = 4096
# So many bytes tell a text's encoding.
_MARK_BYTES = 4
# In seconds: a named pipe that has no writer is looked at this often.
_BETWEEN_WRITERS = 0.02


class Arrival(NamedTuple):
    data: bytes
    starts_over: bool = False
    """Whether the file has been begun anew."""
    has_ended: bool = False
    """Whether a pipe's writer has closed it after these bytes."""


class Arrivals:
    def __init__(self, path: Path) -> None:
        self.path = None if str(path) == "-" else path
        self._head, self._position = b"", 0
        self._piped: queue.Queue[bytes | OSError] = queue.Queue(maxsize=256)
        self._reader: threading.Thread | None = None

    def take(self) -> Arrival:
        """All that has come since the last call. It never waits."""
        try:
            if self.path and self.path.is_file():
                return self._from_file(self.path)
            return self._from_pipe()
        except OSError as error:
            name = self.path or "standard input"
            raise InputError(f"{name}: it cannot be read: {error.strerror}.") from None

    def _from_pipe(self) -> Arrival:
        if not self._reader and (self.path is None or self.path.is_fifo()):
            self._reader = threading.Thread(target=self._read_pipe, daemon=True)
            self._reader.start()
        pieces = []
        for _ in range(self._piped.qsize()):
            if isinstance(piece := self._piped.get_nowait(), OSError):
                raise piece
            pieces.append(piece)
            if not piece:
                break
        return Arrival(b"".join(pieces), has_ended=b"" in pieces)

    def _read_pipe(self) -> None:
        """A named pipe may have one writer after another."""
        try:
            if self.path is None:
                self._drain(sys.stdin.fileno())
                return
            with self.path.open("rb", buffering=0) as pipe:
                while self.path.is_fifo():
                    self._drain(pipe.fileno())
                    time.sleep(_BETWEEN_WRITERS)
        except OSError as error:
            self._piped.put(error)

    def _drain(self, descriptor: int) -> None:
        has_data = False
        while data := os.read(descriptor, 1 << 16):
            has_data = True
            self._piped.put(data)
        if has_data:
            self._piped.put(b"")

    def _from_file(self, path: Path) -> Arrival:
        with path.open("rb") as file:
            is_same = file.read(len(self._head)) == self._head
            if starts_over := not is_same or file.seek(0, os.SEEK_END) < self._position:
                self._head, self._position = b"", 0
            file.seek(self._position)
            data = file.read(_LARGEST_READ)
        self._head += data[: _HEAD_BYTES - len(self._head)]
        self._position += len(data)
        return Arrival(data, starts_over)


class WholeLines:
    def __init__(self, name: str) -> None:
        self._name, self._first, self._unfinished = name, b"", ""
        self._decoder: io.IncrementalNewlineDecoder | None = None

    def after(self, data: bytes) -> list[str]:
        """The lines that these bytes complete."""
        if self._decoder is None:
            data = self._first = self._first + data
            if len(data) < _MARK_BYTES:
                return []
            letters = codecs.getincrementaldecoder(encoding_of(data))("replace")
            self._decoder = io.IncrementalNewlineDecoder(letters, translate=True)
        text = self._unfinished + self._decoder.decode(data)
        *lines, self._unfinished = text.split("\n")
        if len(self._unfinished) > _LONGEST_LINE:
            self._unfinished = ""
            raise InputError(
                f"{self._name}: a line is longer than 1 MB. End each row with a newline."
            )
        return lines

    def rest(self) -> list[str]:
        """The last line, if no newline has ended it."""
        line, self._unfinished = self._unfinished, ""
        return [line] if line else []
