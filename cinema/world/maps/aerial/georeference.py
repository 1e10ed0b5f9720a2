"""What a picture's world file, its .prj file or its GeoTIFF tags say of where it lies."""

import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PIL.Image import Image

from cinema.arrays import Floats
from cinema.errors import InputError, printable
from cinema.files.parcels import is_file
from cinema.files.text import MEGABYTE, read_text

if TYPE_CHECKING:
    from pyproj import CRS

# The tags and the keys of OGC GeoTIFF 1.1, and two of the keys' values.
_PIXEL_SCALE, _TIE_POINTS, _TRANSFORMATION, _KEY_DIRECTORY = 33550, 33922, 34264, 34735
_MODEL_TYPE, _RASTER_TYPE, _GEOGRAPHIC_SYSTEM, _PROJECTED_SYSTEM = 1024, 1025, 2048, 3072
_IS_GEOGRAPHIC, _PIXEL_IS_POINT = 2, 2
# A world file's numbers, and a GeoTIFF's whose pixels are points, start at a pixel's middle.
_MIDDLE_FROM_CORNER = np.array([[1, 0, -0.5], [0, 1, -0.5], [0, 0, 1]])
_WORLD_FILE_FORM = (
    "It must have six numbers, one on each line: the steps in x and y from one column to the next, "
    "those from one row to the next, and the x and y of the top left pixel's middle."
)


class Georeference(NamedTuple):
    source: Path
    """The file that says so."""
    map_from_pixel: Floats
    """(2, 3), which gives x and y for (column, row, 1). The picture's top left corner is (0, 0)."""
    system: "CRS | None"


def world_file_suffixes(path: Path) -> list[str]:
    suffix = path.suffix.lower()
    return [f".{suffix[1]}{suffix[-1]}w", f"{suffix}w", ".wld"]


def find_georeference(path: Path, image: Image) -> Georeference | None:
    """A world file overrules a GeoTIFF's tags, and so does a .prj file."""
    tags = dict(getattr(image, "tag_v2", {}))
    directory = _numbers(tags, _KEY_DIRECTORY)
    # After a header, each entry has a key, the tag that holds its value or 0, a count and a value.
    entries = directory[4 : len(directory) // 4 * 4].reshape(-1, 4).astype(int).tolist()
    keys = {key: value for key, tag, _, value in entries if tag == 0}
    if source := _beside(path, world_file_suffixes(path)):
        matrix = _read_world_file(source)
    elif (tagged := _tagged_matrix(tags)) is not None:
        is_point = keys.get(_RASTER_TYPE) == _PIXEL_IS_POINT
        source, matrix = path, tagged @ _MIDDLE_FROM_CORNER if is_point else tagged
    else:
        return None
    if not (np.isfinite(matrix).all() and np.linalg.det(matrix[:, :2])):
        raise InputError(
            f"{source}: its numbers give the picture's pixels no area. "
            f"Correct them in a world file. {_WORLD_FILE_FORM}"
        )
    prj = _beside(path, [".prj"])
    return Georeference(source, matrix, _read_prj(prj) if prj else _tagged_system(keys))


def _beside(path: Path, suffixes: list[str]) -> Path | None:
    """As photo.wld or photo.png.wld, with its suffix in small letters or in capitals."""
    spellings = [spelling for suffix in suffixes for spelling in (suffix, suffix.upper())]
    names = (stem + suffix for stem in (path.stem, path.name) for suffix in spellings)
    return next(filter(is_file, map(path.with_name, names)), None)


def _read_world_file(path: Path) -> Floats:
    numbers = []
    for number, line in enumerate(read_text(path, MEGABYTE).split("\n"), start=1):
        for word in line.split():
            try:
                value = float(word.replace(",", ".").replace("\u2212", "-"))
            except ValueError:
                value = math.nan
            if not math.isfinite(value):
                raise InputError(
                    f'{path}, line {number}: "{printable(word)}" is not a number. '
                    f"{_WORLD_FILE_FORM}"
                )
            numbers.append(value)
    if len(numbers) != 6:
        raise InputError(f"{path}: this world file has {len(numbers)} numbers. {_WORLD_FILE_FORM}")
    matrix: Floats = np.reshape(numbers, (3, 2)).T @ _MIDDLE_FROM_CORNER
    return matrix


def _read_prj(path: Path) -> "CRS":
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    text = read_text(path, MEGABYTE).strip()
    code = re.fullmatch(r"EPSG:\s*(\d{1,9})", text, re.IGNORECASE)
    try:
        return CRS.from_epsg(code[1]) if code else CRS.from_wkt(text)
    except CRSError:
        raise InputError(
            f"{path}: it names no coordinate system that cinema knows. "
            "Write the system's WKT in it, or its code, such as EPSG:25832."
        ) from None


def _numbers(tags: dict[int, object], tag: int) -> Floats:
    values = tags.get(tag)
    return np.array(values if isinstance(values, tuple) else (), float)


def _tagged_matrix(tags: dict[int, object]) -> Floats | None:
    if len(whole := _numbers(tags, _TRANSFORMATION)) == 16:
        return whole.reshape(4, 4)[:2, [0, 1, 3]]
    scale, tie = _numbers(tags, _PIXEL_SCALE), _numbers(tags, _TIE_POINTS)
    if len(scale) < 2 or len(tie) < 6:
        return None
    (width, height), (column, row, _, x, y) = scale[:2], tie[:5]
    return np.array([[width, 0, x - column * width], [0, -height, y + row * height]])


def _tagged_system(keys: dict[int, int]) -> "CRS | None":
    """None also for a system that has no EPSG code."""
    is_geographic = keys.get(_MODEL_TYPE) == _IS_GEOGRAPHIC
    if not (code := keys.get(_GEOGRAPHIC_SYSTEM if is_geographic else _PROJECTED_SYSTEM)):
        return None
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        return CRS.from_epsg(code)
    except CRSError:
        return None
