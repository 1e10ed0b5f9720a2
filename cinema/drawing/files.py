"""Finding and reading a drawing, with the drawings that it has as parts."""

from functools import cache, partial
from pathlib import Path

import numpy as np

from cinema.drawing.cache import cached_drawing
from cinema.drawing.entries import FLIP_TO_ISO, Anchors, build_shapes
from cinema.drawing.form import DrawingForm, Part
from cinema.drawing.limits import DEEPEST_NESTING
from cinema.drawing.shapes import Drawing
from cinema.drawing.stl import read_stl
from cinema.drawing.wavefront import read_obj
from cinema.errors import InputError
from cinema.files.builtin import DATA, builtin_files, find_file, is_builtin
from cinema.files.schema import read_toml, validate
from cinema.geometry.fixed import axis_rotation
from cinema.geometry.vectors import X

MESH_SUFFIXES = (".obj", ".stl")
_SAE_FROM_UP = {"y": axis_rotation(X, -np.pi / 2), "z": FLIP_TO_ISO, "-z": np.eye(4)}


def builtin_drawings() -> dict[str, Path]:
    """Those of the other vehicles have their folder in their name, as `motorcycle/body` has."""
    return dict(_builtin_drawings())


@cache
def _builtin_drawings() -> dict[str, Path]:
    plain = {
        name: path
        for folder in ("scenery", "bicycle", "rider")
        for name, path in builtin_files(f"drawings/{folder}", ".toml").items()
    }
    of_vehicles = sorted(DATA.glob("drawings/vehicles/*/*.toml"))
    return plain | {f"{path.parent.name}/{path.stem}": path for path in of_vehicles}


def find_drawing(name: str | Path, beside: Path = Path()) -> Path:
    return find_file("drawing", name, beside, builtin_drawings())


def read_drawing(path: Path, anchors: Anchors | None = None) -> Drawing:
    """A TOML, OBJ or STL drawing, in SAE axes."""
    build = partial(_Reader(anchors or {}).read, path, up=None)
    return cached_drawing(path, anchors or {}, build) if is_builtin(path) else build()


class _Reader:
    """Reads each file once, and knows which files it is in the middle of."""

    def __init__(self, anchors: Anchors) -> None:
        self._anchors = anchors
        self._read: dict[tuple[Path, str | None], Drawing] = {}
        self._open: list[Path] = []

    def read(self, path: Path, up: str | None) -> Drawing:
        real = path.resolve()
        key = (real, up)
        if real in self._open:
            chain = " > ".join(file.name for file in [*self._open, path])
            raise InputError(f"the drawing includes itself: {chain}. Remove one of these parts.")
        if len(self._open) >= DEEPEST_NESTING:
            raise InputError(f"parts are nested more than {DEEPEST_NESTING} deep. Flatten them.")
        if key not in self._read:
            self._open.append(real)
            self._read[key] = self._read_new(path, up)
            self._open.pop()
        return self._read[key]

    def _read_new(self, path: Path, up: str | None) -> Drawing:
        suffix = path.suffix.lower()
        if suffix == ".toml":
            return self._read_form(path)
        if suffix not in MESH_SUFFIXES:
            raise InputError(f"{path}: a drawing is a .toml, .obj or .stl file. Export it as one.")
        shapes = read_obj(path) if suffix == ".obj" else read_stl(path)
        if not any(len(shape.faces) or len(shape.edges) for shape in shapes):
            raise InputError(f"{path}: it has no faces and no lines. Export it again with them.")
        turn = _SAE_FROM_UP[up or ("y" if suffix == ".obj" else "z")]
        return Drawing(str(path), shapes).transformed(turn)

    def _read_form(self, path: Path) -> Drawing:
        form = validate(DrawingForm, read_toml(path), str(path))

        def read_part(part: Part) -> Drawing:
            return self.read(find_drawing(part.drawing, path.parent), part.up)

        try:
            shapes = build_shapes(form, self._anchors, read_part)
        except InputError as error:
            raise InputError(f"{path}, {error}") from None
        return Drawing(str(path), shapes)
