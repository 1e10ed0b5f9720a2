"""Bicycle parameter files: a `name = value` or `name: value` on each line."""

import difflib
import math
import re
from collections.abc import Mapping
from pathlib import Path

from cinema.errors import InputError, located, printable, unknown
from cinema.files.builtin import builtin_files, find_file
from cinema.files.parcels import absolute
from cinema.files.text import MEGABYTE, read_text
from cinema.vehicle.bicycle import MASS_SYMBOLS, Bicycle, check_dimension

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
_MASSES = {symbol.lower(): symbol for symbol in MASS_SYMBOLS}
_IS_INLINE = re.compile(r"\w+\s*=[^=]+=")
_LINE = re.compile(r"""["']?(\w+)["']?\s*[=:]\s*(.*)""")
# The benchmark's c.g. as shares of its wheelbase, for files that give none.
_CG_SHARES = {"cg_x": 0.3 / 1.02, "cg_z": -0.9 / 1.02}


def locate_bicycle(name: str, beside: Path = Path()) -> str:
    """A bicycle's setting in a form that holds in any folder."""
    if _IS_INLINE.match(name):
        return name
    return str(absolute(find_file("bicycle", name, beside, builtin_bicycles())))


def builtin_bicycles() -> dict[str, Path]:
    return builtin_files("dynamics/bicycles", ".txt")


def read_bicycle(name: str | Path = "default", beside: Path = Path()) -> Bicycle:
    """A built-in bicycle, the one in a parameter file, or `w=1.02 c=0.08 ...` itself."""
    values: dict[str, float] = {}
    if _IS_INLINE.match(str(name)):
        with located("bicycle"):
            for pair in re.findall(r"\w+\s*=\s*\S*", str(name)):
                _read_line(pair, values)
            return _bicycle("inline", values)
    path = Path(locate_bicycle(str(name), beside))
    for number, line in enumerate(read_text(path, MEGABYTE).split("\n"), start=1):
        line = re.split("[#%]", line)[0].strip()
        # YAML may hold prose, on lines that name nothing.
        if path.suffix.lower() not in (".yml", ".yaml") or _LINE.fullmatch(line):
            with located(f"{path}, line {number}"):
                _read_line(line, values)
    with located(str(path)):
        return _bicycle(path.stem, values)


def changed_bicycle(bicycle: Bicycle, changes: Mapping[str, float]) -> Bicycle:
    """With other values for some of the names that a parameter file can have."""
    values: dict[str, float] = {}
    for name, value in changes.items():
        if name.lower() not in _NAMES | _MASSES:
            raise unknown(
                "parameter", name, dict.fromkeys([*_SYMBOLS, *_NAMES.values(), *MASS_SYMBOLS])
            )
        with located(name):
            _read_line(f"{name} = {value!r}", values)
    own = {field: getattr(bicycle, field) for field in _NAMES.values()} | dict(bicycle.masses)
    return _bicycle(bicycle.name, own | values)


def bicycle_from_facts(facts: Mapping[str, float], name: str) -> Bicycle | None:
    """The bicycle whose dimensions are stored with a tape, if they all are."""
    values = {field: facts[symbol] for symbol, field in _SYMBOLS.items() if symbol in facts}
    return (
        _bicycle(name, values)
        if values.keys() >= set(_SYMBOLS.values()) - _CG_SHARES.keys()
        else None
    )


def bicycle_setting(bicycle: Bicycle) -> str:
    """What reads back as this bicycle: a built-in's name, or else its dimensions."""
    if bicycle.name in builtin_bicycles() and read_bicycle(bicycle.name) == bicycle:
        return bicycle.name
    pairs = {**_SYMBOLS, "gear_ratio": "gear_ratio"}.items()
    return " ".join(f"{symbol}={getattr(bicycle, field):.12g}" for symbol, field in pairs)


def guessed_cg(wheelbase: float) -> dict[str, float]:
    return {field: max(-3.0, share * wheelbase) for field, share in _CG_SHARES.items()}


def _bicycle(name: str, values: dict[str, float]) -> Bicycle:
    for symbol, field in _SYMBOLS.items():
        if field not in values and field not in _CG_SHARES:
            raise InputError(f"it does not give the {field}. Add `{symbol} = ...`.")
    cg = guessed_cg(values["wheelbase"])
    masses = tuple((symbol, values[symbol]) for symbol in MASS_SYMBOLS if symbol in values)
    dimensions = {key: value for key, value in values.items() if key not in MASS_SYMBOLS}
    return Bicycle(name, **cg | dimensions, masses=masses)


def _read_line(line: str, values: dict[str, float]) -> None:
    if line in ("", "---"):
        return
    found = _LINE.fullmatch(line)
    if not found:
        raise InputError(f'"{printable(line)}" is not `name = value`. Start a comment with #.')
    key = found[1].lower()
    if key in _MASSES:
        values[_MASSES[key]] = _number(found[2])
        return
    if key not in _NAMES:
        if len(key) > 4 and difflib.get_close_matches(key, _NAMES, cutoff=0.85):
            raise unknown("parameter", found[1], _NAMES.values())
        return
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
