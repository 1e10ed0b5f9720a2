"""Bicycle parameter files: a `name = value` or `name: value` on each line."""

import difflib
import math
import re
from pathlib import Path

from cinema.bicycle.parameters import Bicycle, check_dimension
from cinema.builtin import builtin_files, find_file
from cinema.errors import InputError, located, printable, unknown
from cinema.textfile import MEGABYTE, read_text

# The symbols of Meijaard, Papadopoulos, Ruina and Schwab (2007).
_SYMBOLS = {
    "w": "wheelbase",
    "c": "trail",
    "lam": "caster",
    "rR": "rear_radius",
    "rF": "front_radius",
    "xB": "cg_x",
    "zB": "cg_z",
}
_NAMES = {symbol.lower(): name for symbol, name in _SYMBOLS.items()} | {
    name: name for name in (*_SYMBOLS.values(), "gear_ratio")
}
_LINE = re.compile(r"""["']?(\w+)["']?\s*[=:]\s*(.*)""")
# The benchmark's c.g. as shares of its wheelbase, for files that give none.
_CG_SHARES = {"cg_x": 0.3 / 1.02, "cg_z": -0.9 / 1.02}


def find_bicycle(name: str | Path, beside: Path = Path()) -> Path:
    return find_file("bicycle", name, beside, builtin_files("dynamics/bicycles", ".txt"))


def read_bicycle(name: str | Path = "default", beside: Path = Path()) -> Bicycle:
    """A built-in bicycle, or the one in a parameter file."""
    path = find_bicycle(name, beside)
    values: dict[str, float] = {}
    for number, line in enumerate(read_text(path, MEGABYTE).split("\n"), start=1):
        with located(f"{path}, line {number}"):
            _read_line(re.split("[#%]", line)[0].strip(), values)
    with located(str(path)):
        for symbol, field in _SYMBOLS.items():
            if field not in values and field not in _CG_SHARES:
                raise InputError(f"it does not give the {field}. Add a line `{symbol} = ...`.")
        for field, share in _CG_SHARES.items():
            values.setdefault(field, max(-3.0, share * values["wheelbase"]))
        return Bicycle(path.stem, **values)


def _read_line(line: str, values: dict[str, float]) -> None:
    if line in ("", "---"):
        return
    found = _LINE.fullmatch(line)
    if not found:
        raise InputError(f'"{printable(line)}" is not `name = value`. Start a comment with #.')
    key = found[1].lower()
    if key not in _NAMES:
        if len(key) > 4 and difflib.get_close_matches(key, _NAMES, cutoff=0.85):
            raise unknown("parameter", found[1], _NAMES.values())
        return  # Masses and inertias do not show in a picture.
    field, value = _NAMES[key], _number(found[2])
    if key == "caster":
        value = math.radians(value)
    if values.get(field, value) != value:
        raise InputError(f"the {field} is given a second time, with another value. Remove one.")
    check_dimension(field, value)
    values[field] = value


def _number(text: str) -> float:
    nominal = re.split(r"\+/-|±", text)[0].strip(" \t;,\"'")
    try:
        return float(nominal.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        raise InputError(
            f'"{printable(text)}" is not a number. Write it like 1.02, with no unit.'
        ) from None
