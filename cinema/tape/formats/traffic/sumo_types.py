"""The class and the size of each of SUMO's vehicle types, which floating car data only names."""

import re
from collections.abc import Mapping
from html import unescape
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cinema.arrays import Floats
from cinema.errors import InputError, listing
from cinema.files.parcels import is_file
from cinema.files.text import decode, read_bytes
from cinema.tape.columns.kinds import kind_named
from cinema.tape.findings import Finding
from cinema.tape.formats.findings import Assumption, Damage
from cinema.tape.formats.packing import unpacked
from cinema.tape.table import LARGEST_FILE

# SUMO's default length and width: of the classes that differ from their kind's, and of each kind.
_SIZES = {
    "coach": (14.0, 2.6),
    "trailer": (16.5, 2.55),
    "moped": (2.1, 0.78),
    "car": (5.0, 1.8),
    "van": (6.5, 2.16),
    "bus": (12.0, 2.5),
    "truck": (7.1, 2.4),
    "motorcycle": (2.2, 0.9),
}
_DEFAULT_CLASS = "passenger"
_INPUTS = re.compile(r'<(?:route|additional)-files\s+value="([^"]*)"')
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_TYPE = re.compile(r"<vType\s([^<>]*)>")
_ATTRIBUTE = re.compile(r"""\b(\w+)\s*=\s*(["'])(.*?)\2""")


class VehicleType(NamedTuple):
    vehicle_class: str = ""
    length: float | None = None
    width: float | None = None


class RowTypes(NamedTuple):
    """Each is (rows,)."""

    names: NDArray[np.str_]
    """Words that name a kind."""
    lengths: Floats
    widths: Floats


def defined_types(header: str, folder: Path) -> tuple[dict[str, VehicleType], list[Finding]]:
    """By id, from those of the run's route and additional files that lie beside its output."""
    types: dict[str, VehicleType] = {}
    findings = []
    for name in dict.fromkeys(unescape(",".join(_INPUTS.findall(header))).split(",")):
        if not (path := _beside(name.strip(), folder)):
            continue
        try:
            data = unpacked(read_bytes(path, LARGEST_FILE), str(path))[0]
            types |= _types_in(decode(data, str(path)))
        except InputError as error:
            findings.append(Finding(Damage.PART_UNREAD, f"some types are not read. {error}"))
    return types, findings


def _beside(name: str, folder: Path) -> Path | None:
    """A whole path is that of the machine which ran SUMO, so only its last part counts."""
    written = PureWindowsPath(name)
    places = [folder / written.name]
    if not written.anchor:
        places.insert(0, folder.joinpath(*written.parts))
    return next((place for place in places if written.name and is_file(place)), None)


def _types_in(text: str) -> dict[str, VehicleType]:
    types = {}
    for tag in _TYPE.findall(_COMMENT.sub("", text)):
        given = {key: unescape(value) for key, _, value in _ATTRIBUTE.findall(tag)}
        length, width = (_meters(given.get(key, "")) for key in ("length", "width"))
        types[given.get("id", "")] = VehicleType(given.get("vClass", ""), length, width)
    return types


def _meters(text: str) -> float | None:
    return float(text) if re.fullmatch(r"\d+\.?\d*|\.\d+", text.strip()) else None


def resolved_types(
    ids: NDArray[np.str_], defined: Mapping[str, VehicleType]
) -> tuple[RowTypes, list[Finding]]:
    """A type's class counts first, and then its own name. Any other type is a car."""
    unique, rows = np.unique(ids, return_inverse=True)
    names, sizes, unknown = [], [], []
    for type_id in unique.tolist():
        # SUMO gives a vehicle whose type was changed in the run the type "TYPE@VEHICLE".
        own = type_id.partition("@")[0]
        stated = defined.get(own, VehicleType())
        name = next(filter(kind_named, (stated.vehicle_class, own)), _DEFAULT_CLASS)
        if own and own not in defined and not kind_named(own):
            unknown.append(own)
        length, width = _SIZES.get(name) or _SIZES.get(kind_named(name) or "", (np.nan, np.nan))
        names.append(name)
        sizes.append((stated.length or length, stated.width or width))
    lengths, widths = np.array(sizes)[rows].T
    types = RowTypes(np.array(names)[rows], lengths, widths)
    if not unknown:
        return types, []
    cause = (
        f"these types are taken for cars: {listing(dict.fromkeys(unknown))}. For their classes "
        "and sizes, keep the run's route and additional files beside its XML output."
    )
    return types, [Finding(Assumption.UNKNOWN_TYPE, cause)]
