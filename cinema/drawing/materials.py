"""The MTL files that go with an OBJ: finding them, and the colors of their materials."""

import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path, PureWindowsPath

from cinema.errors import InputError, printable
from cinema.files.parcels import files_in, is_file
from cinema.files.text import MEGABYTE, read_text

# Room for as many materials as a drawing may have shapes, at Blender's 200 bytes or so each.
_LARGEST_LIBRARY = 10 * MEGABYTE
# Names hold this sign too: 3ds Max calls its materials "Material #25" or "Material_#25".
_COMMENT = re.compile(r"\s#(?!\d).*")
_LISTED_NAME = re.compile(r'"[^"]+"|\S.*?\.mtl(?=\s|$)|\S+', re.IGNORECASE)
# A color is from 0 to 1, and a glowing one a little more. Whole numbers from here up are bytes.
_LEAST_BYTE_LEVEL = 2


def read_colors(model: Path, statements: Iterable[str]) -> dict[str, str]:
    """Each material's diffuse color, from the files that a model's `mtllib` statements name.

    The first file that has a material decides. Models are often passed on without these files.
    """
    colors: dict[str, str] = {}
    for statement in dict.fromkeys(statements):
        for library in _libraries(model, statement):
            colors = _library_colors(library) | colors
    return {_bare(name): color for name, color in colors.items()} | colors


def color_of(name: str, colors: Mapping[str, str]) -> str | None:
    """Of the material that a `usemtl` statement names."""
    return colors.get(_spaced(name)) or colors.get(_bare(name))


def _spaced(name: str) -> str:
    return " ".join(name.split())


def _bare(name: str) -> str:
    """A name without the differences that an OBJ and its MTL may have in spelling it."""
    return "_".join(_COMMENT.sub("", name).strip().strip('"').casefold().split())


def _libraries(model: Path, statement: str) -> list[Path]:
    """The format lists files with spaces between them, but Blender writes one name with spaces."""
    uncommented = _COMMENT.sub("", statement).strip()
    for names in ([statement], _LISTED_NAME.findall(uncommented), uncommented.split()):
        if found := [file for name in names if (file := _find_library(model.parent, name))]:
            return found
    renamed_with_model = _find_library(model.parent, f"{model.stem}.mtl")
    return [renamed_with_model] if renamed_with_model else []


def _find_library(folder: Path, name: str) -> Path | None:
    """The name may be from Windows: with backslashes, in another case, or on its author's disk."""
    written = PureWindowsPath(name.strip('"'))
    # Windows would go to the network for a name that begins with two slashes.
    if not written.drive.startswith("\\\\") and is_file(path := folder / written.as_posix()):
        return path
    try:
        neighbors = files_in(folder, ".mtl")
    except OSError:
        return None
    alike = (file for file in neighbors if file.name.casefold() == written.name.casefold())
    return next(filter(is_file, alike), None)


def _library_colors(path: Path) -> dict[str, str]:
    colors, name = {}, ""
    for number, line in enumerate(read_text(path, _LARGEST_LIBRARY).split("\n"), start=1):
        keyword, *words = line.split() or [""]
        if keyword.lower() == "newmtl":
            name = " ".join(words)
        elif keyword.lower() == "kd" and words[:1] not in (["spectral"], ["xyz"]):
            try:
                colors[name] = _color(" ".join(words).partition("#")[0].split())
            except ValueError:
                raise InputError(
                    f'{path}, line {number}: "{printable(line.strip())}" is not a color. '
                    "Write `Kd RED GREEN BLUE`, each from 0 to 1."
                ) from None
    return colors


def _color(words: list[str]) -> str:
    """One number is a gray, and a fourth is an opacity, which is not used."""
    levels = [float(word.rstrip(",").replace(",", ".")) for word in words[:3]]
    red, green, blue = levels * 3 if len(levels) == 1 else levels
    is_bytes = max(levels) >= _LEAST_BYTE_LEVEL and all(level.is_integer() for level in levels)
    scale = 1 if is_bytes else 255
    clipped = (min(max(scale * level, 0), 255) for level in (red, green, blue))
    return "#" + bytes(math.floor(level + 0.5) for level in clipped).hex()
