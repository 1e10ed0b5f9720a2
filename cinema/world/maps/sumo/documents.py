"""SUMO's XML files, which are parsed piece by piece, since a city's is too large to hold."""

import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from xml.parsers import expat

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError, printable
from cinema.files.text import MEGABYTE, encoding_of, read_bytes
from cinema.tape.formats.packing import too_large, unpacking_limit

Attributes = Mapping[str, str]

_LARGEST_FILE = 1000 * MEGABYTE
_PIECE = 1 << 18
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
# No map's coordinate is as many meters as this.
_FARTHEST = 1e9


def opening_of(path: Path) -> str:
    """Its first text, which has SUMO's header."""
    start = next(_pieces(path), b"")
    return start.decode(encoding_of(start), errors="replace")


def tags_in(opening: str) -> list[str]:
    """The root's comes first."""
    return re.findall(r"<([A-Za-z][\w.-]*)", _COMMENT.sub("", opening))


def parse(path: Path, take: Callable[[str, Attributes], None], may_be_cut: bool = False) -> None:
    """Gives each element to `take`, whose KeyError or ValueError is a fault of that element."""
    parser = expat.ParserCreate()

    def start(tag: str, attributes: Attributes) -> None:
        try:
            take(tag, attributes)
        except InputError:
            raise
        except (KeyError, ValueError) as error:
            fault = f"has no {error}" if isinstance(error, KeyError) else "has a bad value"
            detail = "" if isinstance(error, KeyError) else f" ({printable(str(error), 80)})"
            raise InputError(
                f"{path}, line {parser.CurrentLineNumber}: this <{printable(tag)}> {fault}{detail}."
                " Correct it, or have SUMO write the file again."
            ) from None

    def refuse_entity(*_: object) -> None:
        raise InputError(f"{path}: it declares entities, which are not read. Remove its DOCTYPE.")

    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse_entity
    try:
        for number, piece in enumerate(_pieces(path)):
            is_padded = number == 0 and encoding_of(piece) == "utf-8"
            parser.Parse(piece.lstrip() if is_padded else piece)
        parser.Parse(b"", not may_be_cut)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:  # The last two: its encoding.
        raise InputError(
            f"{path}: this is not whole XML: {error}. Save or copy it again."
        ) from None


def number(text: str) -> float:
    if not abs(value := float(text)) < _FARTHEST:
        raise ValueError(f"{text} is out of range")
    return value


def seconds(text: str) -> float:
    """From seconds, or from SUMO's days:hours:minutes:seconds."""
    parts = map(number, reversed(text.split(":")))
    return sum(part * unit for part, unit in zip(parts, (1, 60, 3600, 86_400), strict=False))


def point(text: str) -> tuple[float, float]:
    """Without its z."""
    x, y, *_ = text.split(",")
    return number(x), number(y)


def points(shape: str) -> Floats:
    """(n, 2)"""
    return np.array([point(one) for one in shape.split()]).reshape(-1, 2)


def is_true(text: str) -> bool:
    return text.lower() in ("1", "true", "yes", "on", "x")


def _pieces(path: Path) -> Iterator[bytes]:
    data = read_bytes(path, _LARGEST_FILE)
    stream = gzip.open(io.BytesIO(data)) if data.startswith(b"\x1f\x8b") else io.BytesIO(data)  # noqa: SIM115
    try:
        while piece := stream.read(_PIECE):
            if stream.tell() > (limit := unpacking_limit(len(data))):
                raise too_large(str(path), limit)
            yield piece
    except (EOFError, OSError, zlib.error):
        raise InputError(f"{path}: the compressed file is cut short. Copy it again.") from None
