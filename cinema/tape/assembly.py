"""One rider's interpreted recording as a complete and audited tape."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.signal import Signal
from cinema.tape.channels import GYRO, QUANTITIES, SI_UNITS
from cinema.tape.checks.audit import audited
from cinema.tape.checks.lookalikes import inference_findings
from cinema.tape.checks.origins import Located, find_origin, from_the_front, without
from cinema.tape.columns.kinds import POSTURE, posture_column
from cinema.tape.columns.quaternions import find_quaternion
from cinema.tape.columns.units import split_unit
from cinema.tape.completion.channels import Completion, complete, complete_on_foot
from cinema.tape.findings import Finding
from cinema.tape.movers import Mover, OnFoot, OnWheels
from cinema.tape.provenance import Provenance
from cinema.tape.repair.gaps import gap_findings
from cinema.tape.repair.recording import Recording
from cinema.tape.repair.rows import channels_on_rows
from cinema.tape.settings import Figure, TapeSettings, header_height
from cinema.tape.table import Column, Table
from cinema.tape.tape import Tape
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.files import read_bicycle

# A pedestrian's z that changes by fewer meters than this is the height of a head or a hip.
_LEVEL = 0.3


@dataclass(frozen=True, eq=False)
class Share:
    """One rider's share of a file."""

    table: Table
    recording: Recording
    figure: Figure
    findings: tuple[Finding, ...]
    is_route: bool
    """Whether the file has no times."""


def assembled(share: Share, settings: TapeSettings, bicycle: Bicycle | None) -> Tape:
    """`bicycle` is the one that the file or a setting states. The tape has no name yet."""
    gaps = gap_findings(share.table, share.recording)
    tape = _MAKERS[share.figure](share, settings, bicycle)
    unused = _unused_columns(share)
    findings = (*share.findings, *gaps, *tape.findings, *inference_findings(tape, unused))
    return replace(tape, findings=(*findings, *audited(tape, share.recording.is_satellite)))


def _on_wheels(share: Share, settings: TapeSettings, stated: Bicycle | None) -> Tape:
    bicycle, recording = stated or read_bicycle(), share.recording
    if share.table.conventions.locates_front and not settings.origin:
        located = Located(OnWheels(bicycle), from_the_front(recording, bicycle))
    else:
        located = find_origin(recording, bicycle, settings.origin, stated is not None)
    completion = _completion(located.recording, settings.smooth)
    complete(completion, located.mover, settings.order or "zyx")
    tape = _tape(replace(share, recording=located.recording), completion, located.mover, settings)
    return replace(tape, findings=located.findings)


def _on_foot(share: Share, settings: TapeSettings, _: Bicycle | None) -> Tape:
    recording = share.recording
    if "z" in recording.samples and np.ptp(recording.samples["z"].values) < _LEVEL:
        recording = without(recording, "z")
    completion = _completion(recording, settings.smooth)
    complete_on_foot(completion)
    tape = _tape(share, completion, OnFoot(), settings)
    if postures := posture_column(share.table, recording.rows):
        others = {name: column for name, column in tape.others.items() if name.lower() != POSTURE}
        tape = replace(tape, others=others | {POSTURE: postures})
    return tape


_MAKERS = {"rider": _on_wheels, "pedestrian": _on_foot}


def _completion(recording: Recording, smooth: float | None) -> Completion:
    time, channels, samples = recording.time, channels_on_rows(recording), recording.samples
    fixes = None
    if smooth and len(time) > 2:
        for name in channels.keys() - {"cadence"}:
            channels[name] = Signal(time, channels[name]).smoothed(smooth, True).at(time)
    elif {"x", "y"} <= samples.keys() and len(samples["x"].time) < len(time):
        x, y = samples["x"], samples["y"]
        fixes = Signal(x.time, np.column_stack([x.values, y.values]))
    return Completion(
        time,
        channels,
        fixes=fixes,
        is_satellite=recording.is_satellite,
        has_altitude=recording.has_altitude and smooth != 0,
    )


def _tape(share: Share, completion: Completion, mover: Mover, settings: TapeSettings) -> Tape:
    time, readings = completion.time, share.recording.readings
    rate = f"{1 / np.diff(time[:2])[0] if len(time) > 1 else 0:.6g} rows a second"
    provenance = {"time": Provenance(rate, "s", True)}
    provenance |= {name: Provenance(r.source, r.unit, False) for name, r in readings.items()}
    for name, method in completion.inferred.items():
        provenance[name] = Provenance(method.value, SI_UNITS[QUANTITIES[name]], True, method)
    channels: dict[str, Floats] = completion.channels
    return Tape(
        "",
        time,
        {name: channels[name] for name in QUANTITIES if name in channels},
        mover,
        settings.axes or "sae",
        _other_columns(share),
        provenance,
        rows_read=share.table.rows,
        height=header_height(share.table),
        from_satellites=completion.is_satellite,
    )


def _spare_columns(share: Share) -> list[tuple[int, Column]]:
    """Those that hold numbers and are no channel themselves, with their numbers from 1."""
    readings, rows = share.recording.readings, share.recording.rows
    used = {r.reference for name, r in readings.items() if name not in GYRO}
    spare = (
        (number, replace(column, values=column.values[rows]))
        for number, column in enumerate(share.table.columns, start=1)
        if not used & {column.name, f"#{number}"}
    )
    return [(number, column) for number, column in spare if np.isfinite(column.values).any()]


def _other_columns(share: Share) -> dict[str, Column]:
    others: dict[str, Column] = {}
    for number, column in _spare_columns(share):
        name, unit = split_unit(column.name, suffixes=False)
        if name in others or name in QUANTITIES or not name:
            name = f"{name or 'column'}_{number}"
        others[name] = Column(name, column.values, unit or column.unit)
    return others


def _unused_columns(share: Share) -> dict[str, Column]:
    """By what selects each in `--column`. A twin of a column in use is in use too."""
    if not (spare := _spare_columns(share)):
        return {}
    taken = [reading.column for reading in share.recording.readings.values()]
    taken += find_quaternion(share.table, {})[0].values()
    sizes = [np.abs(column.values[share.recording.rows]) for column in taken]
    counts = Counter(column.name for column in share.table.columns)
    return {
        column.name if counts[column.name] == 1 else f"#{number}": column
        for number, column in spare
        if not column.first_text
        and not any(np.array_equal(np.abs(column.values), size, equal_nan=True) for size in sizes)
    }
