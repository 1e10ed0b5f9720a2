"""STL files, binary or text."""

import io
from pathlib import Path

import numpy as np

from cinema.drawing.limits import LARGEST_COORDINATE, LARGEST_MESH_FILE, check_size
from cinema.drawing.mesh import mesh
from cinema.drawing.shapes import Shape
from cinema.errors import InputError, located
from cinema.files.text import decode, read_bytes


def read_stl(path: Path) -> tuple[Shape, ...]:
    """In the file's own axes."""
    from trimesh.exchange import stl

    data = read_bytes(path, LARGEST_MESH_FILE)
    damaged = InputError(f"{path}: this is not a whole STL file. Export it again.")
    try:
        try:
            loaded = stl.load_stl_binary(io.BytesIO(data))
        except stl.HeaderError:
            loaded = stl.load_stl_ascii(io.BytesIO(decode(data, str(path)).encode()))
        bodies = loaded["geometry"].values() if "geometry" in loaded else [loaded]
        corners = np.concatenate([body["vertices"][body["faces"].ravel()] for body in bodies])
    except (ValueError, KeyError, IndexError):
        raise damaged from None
    if not (np.abs(corners) < LARGEST_COORDINATE).all():
        raise damaged
    with located(str(path)):
        check_size(faces=len(corners) // 3)
    faces = np.arange(len(corners)).reshape(-1, 3)[:, [0, 1, 2, 2]]
    return (mesh(corners.astype(float), faces, "object"),)
