"""How to read a tape: the settings that come as header lines, script keys or flags."""

import difflib
import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Annotated, Any, Literal, get_args

import pydantic

from cinema.errors import InputError, located, printable, unknown
from cinema.files.builtin import builtin_files
from cinema.files.schema import FileName, Model, Number, between, form, told_apart, validate
from cinema.tape.channels import READABLE, SUSPENSION
from cinema.tape.table import Table
from cinema.vehicle.description import builtin_vehicles

Origin = Literal["cg", "rear-contact", "rear-hub"]
Axes = Literal["sae", "iso"]
Figure = Literal["rider", "pedestrian"]
ColumnSource = Annotated[
    Annotated[str, form("name")] | Annotated[Number, form("constant")],
    told_apart(lambda source: "name" if isinstance(source, str) else "constant"),
]
ASSIGNABLE = (*READABLE, *SUSPENSION, "id", "type")
"""What `columns` can name for any vehicle."""


class TapeSettings(Model):
    origin: Origin | None = None
    """The point that x, y and z locate. Default: rear-contact if z is absent or zero, else cg."""
    order: Literal["zyx", "zxy"] | None = None
    """The order of the Euler angles. Default: zyx."""
    axes: Axes | None = None
    """sae (y right, z down; the default) or iso (y left, z up)."""
    angles: Literal["rad", "deg"] | None = None
    """The unit of angles whose columns state none. Default: rad."""
    vehicle: FileName | None = None
    """bicycle, motorcycle, scooter, cargo-bike, robot, car, van, bus, truck, or a file."""
    bicycle: FileName | None = None
    """The vehicle's dimensions: a built-in bicycle or a parameter file."""
    figure: Figure | None = None
    """Who moves so. Default: as a table's `type` column says, or else a rider."""
    rate: Annotated[float, between(1e-3, 1e6)] | None = None
    """Rows or frames a second. It beats a time column that `columns` does not name."""
    id: Annotated[str, pydantic.BeforeValidator(str)] | None = None
    """Which riders to take from a table of many: an id, or a pattern such as "bike*"."""
    smooth: Annotated[float, between(0, 60)] | None = None
    """Seconds over which to calm noisy sensors. It adds no lag."""
    columns: dict[str, ColumnSource] = pydantic.Field(default_factory=dict)
    """For a channel or a joint's column, [-]SOURCE[:UNIT]: a name, #3 or a constant."""

    def over(self, weaker: "TapeSettings") -> "TapeSettings":
        """These settings, with those of `weaker` wherever these are silent."""
        merged = weaker.given() | self.given() | {"columns": weaker.columns | self.columns}
        return TapeSettings(**{k: v for k, v in merged.items() if k in TapeSettings.model_fields})


def parse_columns(assignments: Iterable[str]) -> dict[str, Any]:
    """Texts like `roll=-lean:deg` as a table of sources by channel.

    A source may come again with another sign or unit, as when advice is added to a command.
    """
    columns: dict[str, str] = {}
    for assignment in assignments:
        channel, equals, source = (part.strip() for part in assignment.partition("="))
        if not (equals and source):
            raise InputError(
                f'"{printable(assignment)}" is not CHANNEL=[-]SOURCE[:UNIT]. '
                "Write it like roll=lean_angle:deg."
            )
        if not _spellings(columns.get(channel.lower(), source)) & _spellings(source):
            raise InputError(f"{printable(channel)} is given two sources. Keep one.")
        columns[channel.lower()] = source
    return columns


def _spellings(source: str) -> set[str]:
    """Without its sign, and with and without what may be its unit."""
    unsigned = source.removeprefix("-")
    return {unsigned, unsigned.rsplit(":", 1)[0]}


_HEADER_LINE = re.compile(r"([A-Za-z]+)\s*[:=]\s*(.+)")
_REMARK = re.compile(r"\s+#(\s.*)?$")
_HEADER_KEYS = ("origin", "order", "axes", "angles", "bicycle", "figure", "rate", "column")


def header_settings(table: Table, overridden: TapeSettings) -> TapeSettings:
    """The settings in a table's `# key: value` lines. An overridden line may hold anything."""
    settings = TapeSettings()
    for place, comment in table.header:
        found = _HEADER_LINE.fullmatch(comment[:1000])
        if not found:
            continue
        key, value = found[1].lower(), _REMARK.sub("", found[2])
        if key == "figure" and value.lower() not in get_args(Figure):
            continue  # It is a caption.
        if key == "vehicle" and not _names_a_vehicle(value):
            continue  # It is a make and a model.
        if key in (*_HEADER_KEYS, "vehicle") and key not in overridden.given():
            with located(place):
                line = _setting(key, value)
                if key != "column" and getattr(settings, key) not in (None, getattr(line, key)):
                    raise InputError(f"{key} is set a second time, to another value. Keep one.")
            settings = line.over(settings)
        elif key not in (*_HEADER_KEYS, "vehicle") and _is_misspelled(key, value):
            raise InputError(f"{place}: {unknown('setting', key, _HEADER_KEYS)}")
    return settings


def _names_a_vehicle(text: str) -> bool:
    return text.lower().replace("_", "-") in builtin_vehicles() or text.lower().endswith(".toml")


def header_vehicle(table: Table) -> str:
    """The text of a `# vehicle:` line, be it a setting or only a remark."""
    for _, comment in table.header:
        found = _HEADER_LINE.fullmatch(comment[:1000])
        if found and found[1].lower() == "vehicle":
            return _REMARK.sub("", found[2])
    return ""


def header_width(table: Table) -> float | None:
    """A `# width:` right after `# vehicle:` is the vehicle's. Any other could be anything's."""
    lines = "\n".join(comment[:1000].strip() for _, comment in table.header)
    found = re.search(r"(?im)^vehicle:.*\nwidth: *(\d*\.?\d+)$", lines)
    if found and not 0.05 <= float(found[1]) <= 10:
        raise InputError(f"{table.source}: a width of {found[1]} is not possible. Give it in m.")
    return float(found[1]) if found else None


def header_rate(table: Table) -> float | None:
    """The rate in a `# rate:` line, if it is one that can be read."""
    for _, comment in table.header:
        found = _HEADER_LINE.fullmatch(comment[:1000])
        if found and found[1].lower() == "rate":
            with suppress(InputError):
                return _setting("rate", _REMARK.sub("", found[2])).rate
    return None


def header_height(table: Table) -> float | None:
    """A `# height:` right after `# figure:` is the person's. Any other could be anything's."""
    lines = "\n".join(comment[:100].strip() for _, comment in table.header)
    found = re.search(r"(?im)^figure: *(?:rider|pedestrian)\nheight: *(\d*\.?\d+)$", lines)
    if found and not 0.05 <= float(found[1]) <= 2.5:
        raise InputError(f"{table.source}: a height of {found[1]} is not possible. Give it in m.")
    return float(found[1]) if found else None


def header_fix(table: Table) -> tuple[float, float] | None:
    """In radians, the latitude and longitude that a `# first fix:` line gives in degrees."""
    for place, comment in table.header:
        found = re.fullmatch(r"first fix: *(-?\d*\.?\d+), *(-?\d*\.?\d+)", comment[:100].strip())
        if not found:
            continue
        latitude, longitude = float(found[1]), float(found[2])
        if abs(latitude) > 90 or abs(longitude) > 360:
            raise InputError(f"{place}: this is no place. Give latitude, longitude in degrees.")
        return math.radians(latitude), math.radians(longitude)
    return None


def _setting(key: str, text: str) -> TapeSettings:
    if key == "column":
        return validate(TapeSettings, {"columns": parse_columns([text])}, "")
    value: str | float = text if key in ("bicycle", "vehicle") else text.lower().replace("_", "-")
    if key == "angles":
        value = {"degrees": "deg", "radians": "rad"}.get(text.lower(), value)
    if key == "rate" and (found := re.fullmatch(r"(\d+([.,]\d*)?)\s*(hz)?", text.lower())):
        value = float(found[1].replace(",", "."))
    return validate(TapeSettings, {key: value}, "")


def _is_misspelled(key: str, value: str) -> bool:
    """Whether a comment is nearly a setting, both by its key and by its value."""
    for nearest in difflib.get_close_matches(key, _HEADER_KEYS, n=1, cutoff=0.72):
        if nearest == "bicycle":
            return value in builtin_files("dynamics/bicycles", ".txt") or "." in value
        try:
            _setting(nearest, value)
        except InputError:
            return False
        return nearest != "rate" or key != "date"
    return False
