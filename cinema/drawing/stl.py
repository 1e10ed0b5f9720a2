"""STL files, binary or text."""

import re
from pathlib import Path

import numpy as np

from cinema.arrays import Floats
from cinema.drawing.limits import LARGEST_COORDINATE, LARGEST_MESH_FILE, check_size
from cinema.drawing.mesh import mesh
from cinema.drawing.shapes import Shape
from cinema.errors import InputError, located, printable
from cinema.files.text import decode, read_bytes

_HEADER = np.dtype([("title", "S80"), ("facets", "<u4")])
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
# Normals are not used, and those of facets without area may be anything, such as -1.#IND00.
_OPENING = r"facet(?:\s+normal(?:\s+\S+){0,3}?)?\s+outer\s*loop"
_CORNER = r"\s+vertex\s+(\S+)\s+(\S+)\s+(\S+)"
# A solid's name is free text. It ends with its line, or where a facet opens on the same line.
_STATEMENT = re.compile(
    rf"\s*(?:{_OPENING}{_CORNER * 3}\s+end\s*loop\s+end\s*facet"
    rf"|(?P<mark>solid|end\s*solid)(?:(?!{_OPENING}\s+vertex\s).)*)",
    re.IGNORECASE,
)
# Decimal commas, and Fortran's exponents.
_PLAIN_NUMBER = str.maketrans(",dD", ".ee")
_AGAIN = "Export it again."


def read_stl(path: Path) -> tuple[Shape, ...]:
    """In the file's own axes."""
    data = read_bytes(path, LARGEST_MESH_FILE)
    # The size decides first, since SolidWorks begins a binary file with "solid" too.
    corners = _binary_corners(data)
    if corners is None:
        corners = _text_corners(_stl_text(data, path), path)
    if not (np.abs(corners) < LARGEST_COORDINATE).all():
        raise InputError(f"{path}: a vertex is not a number, or is far too large. {_AGAIN}")
    with located(str(path)):
        check_size(faces=len(corners) // 3)
    faces = np.arange(len(corners)).reshape(-1, 3)[:, [0, 1, 2, 2]]
    return (mesh(corners, faces, "object"),)


def _binary_corners(data: bytes) -> Floats | None:
    """(3 * facets, 3), or None if the file's size does not suit its count of facets."""
    room, spare = divmod(len(data) - _HEADER.itemsize, _FACET.itemsize)
    if room < 0:
        return None
    count = int(np.frombuffer(data, _HEADER, 1)["facets"][0])
    if count == 0 and not spare:  # A writer that streams cannot go back to fill in the count.
        count = room
    rest = data[_HEADER.itemsize + count * _FACET.itemsize :]
    if count > room or len(rest.rstrip(b"\0")) >= _FACET.itemsize:
        return None
    corners = np.frombuffer(data, _FACET, count, _HEADER.itemsize)["corners"]
    with np.errstate(invalid="ignore"):  # Damaged bytes may spell a signaling NaN.
        return corners.reshape(-1, 3).astype(float)


def _stl_text(data: bytes, path: Path) -> str:
    try:
        text = decode(data, str(path)).rstrip()
    except InputError:
        text = ""
    if not _STATEMENT.match(text):
        raise InputError(f"{path}: this is not a whole STL file. {_AGAIN}")
    return text


def _text_corners(text: str, path: Path) -> Floats:
    """(3 * facets, 3), from all the solids in the file."""
    numbers: list[float] = []
    position, is_ended = 0, False
    while statement := _STATEMENT.match(text, position):
        *words, mark = statement.groups("")
        if not mark:
            try:
                numbers += map(float, " ".join(words).translate(_PLAIN_NUMBER).split())
            except ValueError:
                break
        position, is_ended = statement.end(), mark.lower().startswith("end")
    if rest := text[position:].lstrip():
        line = text.count("\n", 0, len(text) - len(rest)) + 1
        shown = printable(rest.partition("\n")[0].strip())
        raise InputError(
            f'{path}, line {line}: "{shown}" does not begin a whole facet of three vertices, '
            f"each of three numbers. {_AGAIN}"
        )
    if not is_ended:
        raise InputError(f'{path}: it stops before "endsolid", so it is not whole. {_AGAIN}')
    return np.array(numbers).reshape(-1, 3)
