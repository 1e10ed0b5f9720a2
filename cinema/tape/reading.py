"""From a file or from arrays to a complete tape."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.bicycle.files import find_bicycle, read_bicycle
from cinema.builtin import builtin_files, find_file
from cinema.errors import InputError, listing, located
from cinema.tape.binding import Reading, bind_channels
from cinema.tape.channels import ANGLES, QUANTITIES, SI_UNITS
from cinema.tape.clock import bridged, row_times
from cinema.tape.completion import Completion, complete
from cinema.tape.readers.delimited import read_delimited
from cinema.tape.settings import Origin, TapeSettings, header_settings
from cinema.tape.table import Column, Table
from cinema.tape.tape import Provenance, Tape
from cinema.tape.units import split_unit
from cinema.textfile import MEGABYTE, read_text

LARGEST_TAPE = 1000 * MEGABYTE
# A z within this of zero, in meters, is a contact point's.
_ON_THE_GROUND = 0.02


def builtin_tapes() -> dict[str, Path]:
    return builtin_files("dynamics", ".csv")


def find_tape(name: str | Path, beside: Path = Path()) -> Path:
    return find_file("tape", name, beside, builtin_tapes())


def read_tape_file(path: Path, settings: TapeSettings) -> Tape:
    table = read_delimited(read_text(path, LARGEST_TAPE), str(path), path.parent)
    tape = tape_from_table(table, settings, path.stem)
    return replace(tape, files=(path, *tape.files))


def tape_from_table(table: Table, given: TapeSettings, name: str) -> Tape:
    """`given` beats the table's own header. A bicycle's path in it is already resolved."""
    settings = given.over(header_settings(table, given))
    with located(table.source):
        beside = Path() if given.bicycle else table.folder
        bicycle_file = find_bicycle(settings.bicycle or "default", beside)
        bicycle = read_bicycle(bicycle_file)
    notices = list(table.notices)
    readings = bind_channels(table, settings)
    time, rows = row_times(table, readings.get("time"), settings.rate, notices)
    _require_motion(table, readings)
    _require_possible_angles(table, readings, settings)
    channels = {
        channel: bridged(table, reading, time, rows, channel in ANGLES, notices)
        for channel, reading in readings.items()
        if channel != "time"
    }
    origin = settings.origin or _default_origin(channels)
    completion = Completion(time, channels, bicycle, origin)
    complete(completion, settings.order or "zyx")
    others = _other_columns(table, readings, rows)
    notices += _inference_notices(completion.inferred, others)
    provenance = {"time": Provenance(f"{settings.rate or 0:g} rows a second", "s", True)}
    provenance |= {c: Provenance(r.source, r.unit, False) for c, r in readings.items()}
    for channel, method in completion.inferred.items():
        provenance[channel] = Provenance(method, SI_UNITS[QUANTITIES[channel]], True)
    ordered = {channel: channels[channel] for channel in QUANTITIES if channel in channels}
    axes, files = settings.axes or "sae", (bicycle_file,)
    return Tape(
        name, time, ordered, bicycle, origin, axes, others, provenance, tuple(notices), files
    )


def _default_origin(channels: dict[str, Floats]) -> Origin:
    z = np.abs(channels.get("z", np.zeros(1)))
    return "rear-contact" if min(z[0], np.median(z)) < _ON_THE_GROUND else "cg"


def _require_motion(table: Table, readings: dict[str, Reading]) -> None:
    names = listing(column.name for column in table.columns)
    has_others = len(table.columns) > len(readings)
    if not readings.keys() & {"roll", "steer", "yaw", "x"} and (has_others or len(readings) < 2):
        raise InputError(
            f"{table.source}: no column is named roll, steer, yaw or x. Say which is which, as "
            f"with --column roll=NAME --column steer=NAME. Columns: {names}."
        )
    if "y" in readings and not readings.keys() & {"x", "speed"}:
        raise InputError(
            f"{table.source}: there is a y but no x. Name it with --column x=NAME, or give the "
            f"speed with --column speed=5. Columns: {names}."
        )


def _require_possible_angles(
    table: Table, readings: dict[str, Reading], settings: TapeSettings
) -> None:
    """Refuse degrees that were about to be taken for radians by default."""
    for channel in ("roll", "steer", "rider_lean", "pitch"):
        reading = readings.get(channel)
        is_stated = settings.angles or ":" in str(settings.columns.get(channel, ""))
        if reading is None or reading.unit != "rad" or is_stated:
            continue
        rows = np.flatnonzero(~np.isnan(reading.values))
        values = reading.values[rows]
        # Small angles that were wrapped into 0 to 2 pi are still radians.
        is_wrapped = (values >= 0) & (values <= 2 * np.pi) & (np.cos(values) > 0)
        impossible = np.abs(values) > (np.pi + 1e-3 if channel in ("steer", "pitch") else 1.8)
        if impossible.any() and not is_wrapped.all():
            row = int(rows[impossible.argmax()])
            raise InputError(
                f'{table.place(row)}, column "{reading.source}": a {channel} of '
                f"{reading.values[row]:.4g} radians is hardly possible. If the angles are in "
                "degrees, add --angles deg; if it is true, add --angles rad."
            )


def _other_columns(table: Table, readings: dict[str, Reading], rows: Ints) -> dict[str, Column]:
    used = [reading.column for reading in readings.values()]
    others = {}
    for number, column in enumerate(table.columns, start=1):
        if column not in used and np.isfinite(values := column.values[rows]).any():
            name, unit = split_unit(column.name, suffixes=False)
            if name in others or name in QUANTITIES or not name:
                name = f"{name} #{number}".strip()
            others[name] = Column(name, values, unit or column.unit)
    return others


def _inference_notices(inferred: dict[str, str], others: dict[str, Column]) -> list[str]:
    """Say so where the film shows something that the file may hold under another name."""
    notices = [
        f"there is no {channel} column; "
        + ("it stays zero." if inferred[channel] == "zero" else f"it is from {inferred[channel]}.")
        + (f" If the file has one, add --column {channel}=NAME." if others else "")
        for channel in ("roll", "steer")
        if channel in inferred
    ]
    if inferred.get("x") == "standing on the spot":
        notices.append(
            "there is no position or speed, so the bicycle stands on the spot. "
            "To make it ride, add --column speed=NAME or a constant, as in --column speed=5."
        )
    return notices
