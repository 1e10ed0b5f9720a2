"""Wavefront OBJ files: their lines, their faces, and the colors in their material files."""

import math
from pathlib import Path

import numpy as np

from cinema.drawing.limits import LARGEST_COORDINATE, LARGEST_MESH_FILE, check_size
from cinema.drawing.mesh import mesh, triangulate
from cinema.drawing.shapes import Shape, stroke
from cinema.errors import InputError, located, printable
from cinema.files.parcels import is_file
from cinema.files.text import MEGABYTE, read_text


def read_obj(path: Path) -> tuple[Shape, ...]:
    """In the file's own axes."""
    vertices: list[list[float]] = []
    lines: list[tuple[str, list[int]]] = []
    polygons: dict[str, list[list[int]]] = {}
    colors: dict[str, str] = {}
    material, faces = "object", 0
    text = read_text(path, LARGEST_MESH_FILE)
    continued = ""
    for number, line in enumerate(text.split("\n"), start=1):
        if line.endswith("\\"):
            continued += line[:-1] + " "
            continue
        keyword, *words = (continued + line).partition("#")[0].split() or [""]
        continued = ""
        try:
            if keyword == "v":
                vertices.append(_vertex(words))
            elif keyword == "l":
                lines.append((material, _corners(words, len(vertices), fewest=2)))
            elif keyword == "f":
                polygons.setdefault(material, []).append(_corners(words, len(vertices), fewest=3))
                faces += len(words) - 2
            elif keyword == "mtllib":
                colors |= _read_colors(path.parent / " ".join(words))
            elif keyword == "usemtl":
                material = colors.get(" ".join(words), "object")
            check_size(len(polygons), len(vertices), faces)
        except InputError as error:
            raise InputError(f"{path}, line {number}: {error}") from None
    points = np.array(vertices)
    with located(str(path)):
        check_size(len(lines))
    solids = [
        mesh(points, [face for ring in rings for face in triangulate(points, ring)], name)
        for name, rings in polygons.items()
    ]
    return (*solids, *(stroke(points[corners], name) for name, corners in lines))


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


def _read_colors(path: Path) -> dict[str, str]:
    """Each material's diffuse color. Models are often passed on without this file."""
    if not is_file(path):
        return {}
    colors, name = {}, ""
    try:
        for line in read_text(path, MEGABYTE).split("\n"):
            keyword, *words = line.split() or [""]
            if keyword == "newmtl":
                name = " ".join(words)
            elif keyword == "Kd" and len(words) == 3:
                levels = (math.floor(255 * min(max(float(w), 0), 1) + 0.5) for w in words)
                colors[name] = "#" + bytes(levels).hex()
    except (ValueError, OSError):
        raise InputError(f"{path} is not a material file. Mend it, or remove this line.") from None
    return colors
