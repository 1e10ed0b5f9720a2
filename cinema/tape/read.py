"""From a file or from arrays to complete tapes."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.errors import InputError, listing, located
from cinema.files.builtin import builtin_files, find_file
from cinema.files.stamps import noting_reads
from cinema.geometry.signal import Signal
from cinema.tape.channels import ANGLES, FLIPPED_IN_ISO, GEOGRAPHIC, QUANTITIES, SI_UNITS
from cinema.tape.checks.angles import check_angle_units
from cinema.tape.checks.evidence import Check
from cinema.tape.checks.origins import find_origin
from cinema.tape.checks.scales import check_pace, check_speed
from cinema.tape.checks.signs import check_signs, check_steepness
from cinema.tape.columns.ids import rider_rows, rows_of
from cinema.tape.columns.kinds import POSTURE, figure_of_rows, posture_column
from cinema.tape.columns.names import meaning_of
from cinema.tape.columns.readings import bind_channels
from cinema.tape.columns.units import split_unit
from cinema.tape.completion.channels import Completion, complete, complete_on_foot
from cinema.tape.findings import Finding, FindingKind
from cinema.tape.formats.detect import read_table, tape_name
from cinema.tape.movers import Mover, OnFoot, OnWheels
from cinema.tape.provenance import Method, Provenance
from cinema.tape.repair.clock import clock_zero, row_times
from cinema.tape.repair.fixes import between_fixes, on_the_map
from cinema.tape.repair.gaps import gap_notices
from cinema.tape.settings import Figure, TapeSettings, header_height, header_settings
from cinema.tape.table import Column, Reading, Table
from cinema.tape.tape import Tape
from cinema.vehicle.files import bicycle_from_facts, read_bicycle

_ON_FOOT = ("time", "x", "y", "z", "yaw", "speed", *GEOGRAPHIC)
_LEVEL = 0.3


def builtin_tapes() -> dict[str, Path]:
    """With the maneuvers, which stand wherever a tape can."""
    return builtin_files("dynamics", ".csv") | builtin_files("dynamics", ".toml")


def find_tape(name: str | Path, beside: Path = Path()) -> Path:
    return Path("-") if str(name) == "-" else find_file("tape", name, beside, builtin_tapes())


def read_tapes(path: Path, settings: TapeSettings) -> list[Tape]:
    """One tape for each rider in the file."""
    with noting_reads() as stamps:
        tapes = tapes_from_table(read_table(path), settings, tape_name(path))
    return [replace(tape, files=tuple(dict.fromkeys([path, *stamps]))) for tape in tapes]


def only_tape(tapes: list[Tape], source: str) -> Tape:
    if len(tapes) > 1:
        raise InputError(
            f"{source}: it holds {len(tapes)} riders. Choose one with --id, or in Python with id=. "
            f"Ids: {listing(tape.name for tape in tapes)}."
        )
    return tapes[0]


def tapes_from_table(table: Table, given: TapeSettings, name: str) -> list[Tape]:
    """`given` beats the table's own header. A bicycle's path in it is already resolved."""
    settings = given.over(header_settings(table, given))
    with located(table.source):
        stated = None if settings.bicycle else bicycle_from_facts(table.facts, name)
        beside = Path() if given.bicycle else table.folder
        bicycle = stated or read_bicycle(settings.bicycle or "default", beside)
    notices: list[Any] = list(table.findings)
    readings, told = bind_channels(table, settings)
    readings = {c: r for c, r in readings.items() if c in QUANTITIES | GEOGRAPHIC}
    notices += told
    for axis in readings.keys() & set(FLIPPED_IN_ISO):
        if settings.axes == "iso" and not (axis == "yaw" and "latitude" in readings):
            readings[axis] = replace(readings[axis], values=-readings[axis].values)
    readings = on_the_map(table, readings, notices)
    riders, told = rider_rows(table, settings)
    notices += told
    zero = clock_zero(readings.get("time"))
    if zero:
        notices.append(f"the clock starts at {zero:.10g} s; time counts from the first row.")
    tapes: list[Tape] = []
    for rider, rows in riders.items() or [(name, None)]:
        own, part = dict(readings), table
        if rows is not None:
            own = {channel: replace(r, values=r.values[rows]) for channel, r in readings.items()}
            own = {c: r for c, r in own.items() if c == "time" or np.isfinite(r.values).any()}
            part = rows_of(table, rows)
        figure = figure_of_rows(table, settings, rows) or "rider"
        if figure == "pedestrian":
            own = {channel: r for channel, r in own.items() if channel in _ON_FOOT}
        said = [] if tapes else list(notices)
        (time, kept), told = row_times(part, own.get("time"), settings.rate, zero)
        said += told
        channels = between_fixes(own, time, kept, said)
        for channel in (c for c in own if c in QUANTITIES and c not in ("time", *channels)):
            channels[channel] = bridged(part, channel, own[channel], time, kept, said)
        check = Check(table.source, time, channels, own, settings, bicycle, said)
        among = kept if rows is None else rows[kept]
        others = _other_columns(table, readings, among)
        if figure == "pedestrian" and (postures := posture_column(table, among)):
            others = {n: c for n, c in others.items() if n.lower() != POSTURE} | {POSTURE: postures}
        tape = _completed(check, part, kept, others, figure, bool(stated or settings.bicycle))
        tape = replace(tape, name=rider, rows_read=part.rows, comes_and_goes=len(riders) > 1)
        tapes.append(replace(tape, height=header_height(table)))
    return tapes


def _completed(
    check: Check,
    table: Table,
    rows: Ints,
    others: dict[str, Column],
    figure: Figure,
    is_bicycle_known: bool,
) -> Tape:
    check_steepness(check)
    check_speed(check)
    check_angle_units(check)
    check_pace(check)
    channels, time = check.channels, check.time
    channels.update({name: unwrapped(channels[name]) for name in channels.keys() & set(ANGLES)})
    check_signs(check)
    mover: Mover = OnFoot()
    if figure == "rider":
        origin = find_origin(check, is_bicycle_known)
        mover = OnWheels(check.bicycle, origin)
    elif np.ptp(channels.get("z", [0.0])) < _LEVEL:
        channels.pop("z", None)  # It is the height of a head or a hip.
    check.notices += gap_notices(table, time, rows, channels)
    settings = check.settings
    _smooth(time, channels, settings.smooth, is_altitude="altitude" in check.readings)
    completion, notices = Completion(time, channels), tuple(check.notices)
    if isinstance(mover, OnWheels):
        complete(completion, mover, settings.order or "zyx")
        notices += tuple(_inference_notices(completion.inferred, check.readings, others))
    else:
        complete_on_foot(completion)
    rate = f"{1 / np.diff(time)[0] if len(time) > 1 else 0:.6g} rows a second"
    provenance = {"time": Provenance(rate, "s", True)}
    provenance |= {c: Provenance(r.source, r.unit, False) for c, r in check.readings.items()}
    for channel, method in completion.inferred.items():
        provenance[channel] = Provenance(method.value, SI_UNITS[QUANTITIES[channel]], True, method)
    ordered = {channel: channels[channel] for channel in QUANTITIES if channel in channels}
    return Tape(
        "",
        time,
        ordered,
        mover,
        settings.axes or "sae",
        others,
        provenance,
        tuple(
            n if isinstance(n, Finding) else Finding(_Told.TEXT, n, subject=n)
            for n in list[Any](notices)
        ),
    )


class _Told(FindingKind):
    TEXT = 0


def _smooth(
    time: Floats, channels: dict[str, Floats], seconds: float | None, is_altitude: bool
) -> None:
    """As asked; and always an altitude, whose noise would otherwise rock the bicycle."""
    windows = dict.fromkeys(channels.keys() - {"cadence"}, seconds) if seconds else {}
    if is_altitude and seconds != 0 and "z" in channels:
        windows["z"] = max(seconds or 0, 4.0)
    for name, window in windows.items() if len(time) > 2 else ():
        channels[name] = Signal(time, channels[name]).smoothed(window, keep_curves=True).at(time)


LONGEST_BRIDGE = 2.0


def unwrapped(angles: Floats) -> Floats:
    return np.unwrap(angles) if np.abs(np.diff(angles)).max(initial=0) > np.pi else angles


def bridged(
    table: Table, channel: str, reading: Reading, time: Floats, rows: Ints, notices: list[str]
) -> Floats:
    """A channel's values on these rows, with short gaps filled in."""
    values = reading.values if len(rows) == len(reading.values) else reading.values[rows]
    known = ~np.isnan(values)
    if not known.any():
        raise InputError(
            f'{table.source}: column "{reading.source}" is empty. Name another with --column.'
        )
    if known.all():
        return values
    given = values[known]
    if channel in ANGLES:  # It may yet turn out to be in degrees, and wrap at 360.
        given = np.unwrap(given, period=360 if np.abs(given).max() > 2 * np.pi + 0.1 else 2 * np.pi)
    edges = np.concatenate([[0], np.flatnonzero(known), [len(time) - 1]])
    has_hole = ~known[np.minimum(edges[:-1] + 1, edges[1:])] | ~known[edges[:-1]]
    gaps = np.diff(time[edges]) * has_hole
    start = int(edges[gaps.argmax()])
    row = int(rows[min(start + known[start], len(rows) - 1)])
    # A ride's sensors come and go, and a receiver loses its fix under trees.
    may_lapse = channel == "cadence" or any(meaning_of(c.name) == "latitude" for c in table.columns)
    is_long = gaps.max() > max(LONGEST_BRIDGE, 3 * float(np.median(np.diff(time))))
    if is_long and not may_lapse:
        raise InputError(
            f'{table.place(row)}, column "{reading.source}": the cells '
            f"are empty for {gaps.max():.3g} s from here, and at most {LONGEST_BRIDGE:g} s are "
            "bridged. Fill them in, or remove those rows."
        )
    notices.append(
        f'{(~known).sum()} empty cells of "{reading.source}" were bridged'
        + (f", for {gaps.max():.3g} s from {table.row_name(row)}." if is_long else ".")
    )
    filled: Floats = np.interp(time, time[known], given)
    return filled


def _other_columns(table: Table, readings: dict[str, Reading], rows: Ints) -> dict[str, Column]:
    used = [reading.column for reading in readings.values()]
    others = {}
    for number, column in enumerate(table.columns, start=1):
        if column not in used and np.isfinite(values := column.values[rows]).any():
            name, unit = split_unit(column.name, suffixes=False)
            if name in others or name in QUANTITIES or not name:
                name = f"{name or 'column'}_{number}"
            others[name] = Column(name, values, unit or column.unit)
    return others


def _inference_notices(
    inferred: dict[str, Method], readings: dict[str, Reading], others: dict[str, Column]
) -> list[str]:
    """Say so where the film shows something that the file may hold under another name."""
    may_hold_it = others and "latitude" not in readings
    notices = [
        f"there is no {channel} column; "
        + (
            "it stays zero."
            if inferred[channel] is Method.ZERO
            else f"it is from {inferred[channel]}."
        )
        + (f" If the file has one, add --column {channel}=NAME." if may_hold_it else "")
        for channel in ("roll", "steer")
        if channel in inferred
    ]
    if inferred.get("x") is Method.ON_THE_SPOT:
        notices.append(
            "there is no position or speed, so the bicycle stands on the spot. "
            "To make it ride, add --column speed=NAME or a constant, as in --column speed=5."
        )
    return notices
