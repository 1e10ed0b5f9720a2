"""Wavefront OBJ files: their lines and their faces."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cinema.drawing.limits import LARGEST_COORDINATE, LARGEST_MESH_FILE, check_size
from cinema.drawing.materials import color_of, read_colors
from cinema.drawing.mesh import mesh, triangulate
from cinema.drawing.shapes import Shape, stroke
from cinema.errors import InputError, located, printable
from cinema.files.text import read_text


def read_obj(path: Path) -> tuple[Shape, ...]:
    """In the file's own axes."""
    vertices: list[list[float]] = []
    lines: list[tuple[str, list[int]]] = []
    polygons: list[tuple[str, list[int]]] = []
    libraries: list[str] = []
    material, faces = "", 0
    for number, keyword, rest in _statements(read_text(path, LARGEST_MESH_FILE)):
        words = rest.partition("#")[0].split()
        try:
            if keyword == "v":
                vertices.append(_vertex(words))
            elif keyword == "l":
                lines.append((material, _corners(words, len(vertices), fewest=2)))
            elif keyword == "f":
                polygons.append((material, _corners(words, len(vertices), fewest=3)))
                faces += len(words) - 2
            elif keyword == "mtllib":
                libraries.append(rest)
            elif keyword == "usemtl":
                material = rest
            check_size(len(lines), len(vertices), faces)
        except InputError as error:
            raise InputError(f"{path}, line {number}: {error}") from None
    colors = read_colors(path, libraries)
    used = {name for name, _ in (*polygons, *lines)}
    fills = {name: color_of(name, colors) or "object" for name in used}
    surfaces: dict[str, list[list[int]]] = {}
    for name, ring in polygons:
        surfaces.setdefault(fills[name], []).append(ring)
    with located(str(path)):
        check_size(len(surfaces))
    points = np.array(vertices)
    solids = [
        mesh(points, [face for ring in rings for face in triangulate(points, ring)], fill)
        for fill, rings in surfaces.items()
    ]
    return (*solids, *(stroke(points[corners], fills[name]) for name, corners in lines))


def _statements(text: str) -> Iterator[tuple[int, str, str]]:
    """Each one's line number, its keyword, and the rest, in which a # may be part of a name."""
    pieces: list[str] = []
    for number, line in enumerate(f"{text}\n".split("\n"), start=1):
        # A comment may end in a Windows folder, whose backslash continues nothing.
        if line.rstrip().endswith("\\") and "#" not in line:
            pieces.append(line.rstrip()[:-1])
            continue
        keyword, *rest = " ".join([*pieces, line]).strip().split(maxsplit=1) or [""]
        pieces.clear()
        yield number, keyword.lower(), "".join(rest)


def _vertex(words: list[str]) -> list[float]:
    try:
        vertex = [float(word.replace(",", ".")) for word in words[:3]]
    except ValueError:
        vertex = []
    if len(vertex) < 3 or not all(abs(value) < LARGEST_COORDINATE for value in vertex):
        raise InputError(f'"v {printable(" ".join(words))}" is not a vertex. Write `v X Y Z`.')
    return vertex


def _corners(words: list[str], vertices: int, fewest: int) -> list[int]:
    try:
        numbers = [int(word.partition("/")[0]) for word in words]
    except ValueError:
        numbers = []
    if len(numbers) < fewest:
        raise InputError(
            f"this needs at least {fewest} vertex numbers. Correct or remove the line."
        )
    for number in numbers:
        if not 0 < abs(number) <= vertices:
            raise InputError(f"there is no vertex {number}. Count from 1 to {vertices}.")
    return [number - 1 if number > 0 else vertices + number for number in numbers]
