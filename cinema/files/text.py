"""Reading a user's file, in whichever encoding their editor saved it."""

import codecs
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from cinema.errors import InputError
from cinema.files.parcels import is_packing, pack, packed, unpacked
from cinema.files.stamps import note_reads, stamp_of

MEGABYTE = 1_000_000
# How much of a file without a mark is searched for the zero bytes that UTF-16 has in Latin text.
_SNIFFED_BYTES = 400

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content, refused if it is longer than `limit` bytes."""
    with _reading(path):
        if (content := packed(path)) is not None:
            return content
        _check_size(path, path.stat().st_size, limit)
        with path.open("rb") as file:
            # A pipe or a device has no size, so the read itself is bounded too.
            data = file.read() if path.is_file() else file.read(limit + 1)
    _check_size(path, len(data), limit)
    pack(path, data)
    return data


@contextmanager
def opened(path: Path, limit: int) -> Iterator[BinaryIO]:
    """An ordinary file, to be read bit by bit. A parcel still needs the whole of it."""
    if is_packing():
        yield io.BytesIO(read_bytes(path, limit))
        return
    with _reading(path):
        _check_size(path, path.stat().st_size, limit)
        file = path.open("rb")
    with file:
        yield file


def on_disk(path: Path, packed_limit: int) -> Path:
    """An ordinary file for another program to read. Only one that goes in a parcel has a limit."""
    with _reading(path):
        if packed(path) is None:
            if path.exists() and not (path.is_file() or path.is_dir()):
                raise InputError(f"{path}: this is a pipe or a device. Name an ordinary file.")
            path.open("rb").close()
    if is_packing():
        if size_of(path) > packed_limit:
            raise InputError(
                f"{path}: it is larger than {packed_limit // MEGABYTE} MB, the limit in a batch. "
                "Cut out the part that you need, or film it with `cinema render`."
            )
        read_bytes(path, packed_limit)
    return unpacked(path)


def size_of(path: Path) -> int:
    """In bytes."""
    with _reading(path):
        content = packed(path)
        return path.stat().st_size if content is None else len(content)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    note_reads({path: stamp_of(path)})
    try:
        yield
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the path.") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder. Name a file in it.") from None
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be read: {error.strerror}. Check the path and its permissions."
        ) from None


def _check_size(path: Path, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"{path}: it is larger than {limit // MEGABYTE} MB, the limit for this kind of file. "
            "Split it or thin it out."
        )


def decode(data: bytes, source: str, only_unicode: bool = False) -> str:
    """The text in `data`, with every line ending in a bare newline.

    Numbers read the same in every code page, so one is assumed; but not where words are shown.
    """
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError as error:
        if only_unicode:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{source}, line {line}: a letter here is in an old code page, and could be "
                "misread. Save the file as UTF-8."
            ) from None
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        text = text.rstrip("\0")  # Loggers that reserve space on a card leave zeros at the end.
        if "\0" in text:
            raise InputError(f"{source}: this is not a text file. Save it as plain text or CSV.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.removesuffix("\x1a").lstrip("\ufeff")


def read_text(path: Path, limit: int, only_unicode: bool = False) -> str:
    return decode(read_bytes(path, limit), str(path), only_unicode)


def encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SNIFFED_BYTES]
    if head[1::2].count(0) > len(head) // 3 and not head[::2].count(0):
        return "utf-16-le"
    if head[::2].count(0) > len(head) // 3 and not head[1::2].count(0):
        return "utf-16-be"
    return "utf-8"
