"""SUMO's floating car data: as XML, as its own CSV, and as the CSV that its xml2csv makes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from cinema.arrays import Floats
from cinema.errors import InputError
from cinema.tape.formats.text.cells import empty_column, filled_table, labels_of
from cinema.tape.formats.traffic.sumo_runs import Run, run_of
from cinema.tape.formats.traffic.sumo_types import defined_types, resolved_types
from cinema.tape.table import Column, Conventions, Table, check_extent

_ATTRIBUTES = ("id", "type", "x", "y", "z", "angle", "speed", "vehicle")
# The names by which its CSV is known when they do not start with their element's.
_PLAIN_NAMES = {"time", "id", "x", "y", "angle", "type", "speed", "pos", "slope"}
# A degree is some 100 km, so steps in degrees are far less than this share of the speed's meters.
_MOST_DEGREES_PER_METER = 1e-3


@dataclass(frozen=True)
class _Attributes:
    """A table's columns by attribute. Each row has a vehicle's or a person's, or neither."""

    table: Table

    def columns(self, attribute: str) -> list[Column]:
        names = (attribute, *(f"{tag}_{attribute}" for tag in ("timestep", "vehicle", "person")))
        return [column for column in self.table.columns if column.name in names]

    def numbers(self, attribute: str) -> Floats:
        values = np.full(self.table.rows, np.nan)
        for column in self.columns(attribute):
            values = np.where(np.isnan(values), column.values, values)
        return values

    def words(self, attribute: str) -> NDArray[np.str_]:
        words = np.full(self.table.rows, "")
        for column in self.columns(attribute):
            words = np.where(words == "", labels_of(column.values, column.labels), words)
        return words


def read_fcd(
    events: Iterator[tuple[str, Element]], source: str, header: str, folder: Path
) -> Table:
    """From the start and the end of each element. The `header` has the run's configuration."""
    rows = []
    for event, step in events:
        if event == "end" and step.tag == "timestep":
            time = {"time": step.get("time", "")}
            for one in step:
                if one.tag in ("vehicle", "person"):
                    rows.append(
                        one.attrib | time | ({"type": "person"} if one.tag == "person" else {})
                    )
            step.clear()
            check_extent(source, len(rows))
    if not rows:
        raise InputError(f"{source}: it has no vehicle elements. Give a recording or a route.")
    names = ("time", *_ATTRIBUTES)
    table = Table(source, list(map(empty_column, names)), lambda row: f"vehicle element {row + 1}")
    table = filled_table(table, [[row.get(name, "") for row in rows] for name in names])
    return traffic_table(table, run_of(header, folder))


def is_fcd(table: Table) -> bool:
    names = {column.name for column in table.columns}
    is_tagged = "timestep_time" in names and any(
        {f"{tag}_id", f"{tag}_x", f"{tag}_y"} <= names for tag in ("vehicle", "person")
    )
    return is_tagged or names >= _PLAIN_NAMES


def traffic_table(table: Table, run: Run | None = None) -> Table:
    """SUMO's x is east and its y north, and its angle is a compass's. Passengers are left out."""
    fcd, run = _Attributes(table), run or run_of()
    defined, of_files = defined_types(run)
    ids, time, x, y = fcd.words("id"), fcd.numbers("time"), fcd.numbers("x"), fcd.numbers("y")
    speed, angle, is_person = fcd.numbers("speed"), fcd.numbers("angle"), _is_person(fcd)
    _check_numbers(fcd)
    places = np.unique(np.column_stack([time, x, y]), axis=0, return_inverse=True)[1].ravel()
    is_carried = (fcd.words("vehicle") != "") | np.isin(places, places[~is_person])
    rows = np.flatnonzero((ids != "") & ~(is_person & is_carried))
    if len(rows) == 0:
        raise InputError(f"{table.source}: it has no vehicles or people. Simulate for longer.")
    if run.is_geographic or _is_in_degrees(ids, time, x, y, speed):
        place = {"longitude": x, "latitude": y}
    else:
        place, angle = {"x": x, "y": -y}, angle - 90
    numbers = {"time (s)": time, **place, "altitude": fcd.numbers("z"), "speed": speed}
    numbers["yaw (deg)"] = angle
    columns = [Column(name, v[rows]) for name, v in numbers.items() if np.isfinite(v[rows]).any()]
    types, of_types = resolved_types(
        np.where(is_person, "person", fcd.words("type"))[rows], defined
    )
    sizes = (Column("length", types.lengths, "m"), Column("width", types.widths, "m"))
    columns += [column for column in sizes if np.isfinite(column.values).any()]
    for name, labels in (("id", ids[rows]), ("type", types.names)):
        columns.append(Column(name, np.full(len(rows), np.nan), "", (0, str(labels[0])), labels))
    return replace(
        table,
        columns=columns,
        row_name=lambda row: table.row_name(int(rows[row])),
        findings=(*table.findings, *of_files, *of_types),
        maps=run.maps(),
        has_traffic=True,
        conventions=Conventions(is_iso=False, locates_front=True),
    )


def _check_numbers(fcd: _Attributes) -> None:
    for attribute in ("time", "x", "y", "z", "angle", "speed"):
        for column in fcd.columns(attribute):
            if column.first_text:
                raise InputError(
                    f'{fcd.table.place(column.first_text[0])}: "{column.name}" is not a number. '
                    "Correct it, or have SUMO write the file again."
                )


def _is_person(fcd: _Attributes) -> NDArray[np.bool_]:
    """SUMO's own CSV has people and vehicles in the same columns, but only vehicles have lanes."""
    ids = {column.name: labels_of(column.values, column.labels) for column in fcd.columns("id")}
    if {"vehicle_id", "person_id"} <= ids.keys():
        return np.asarray(ids["person_id"] != "")
    has_lane = fcd.words("lane") != ""
    if has_lane.any():
        return np.asarray(~has_lane & (fcd.words("edge") != ""))
    kinds = fcd.words("type")
    is_walking = "person_id" in ids and (kinds == "") | (fcd.words("edge") != "")
    return np.asarray(np.isin(kinds, ("person", "DEFAULT_PEDTYPE")) | is_walking)


def _is_in_degrees(
    ids: NDArray[np.str_], time: Floats, x: Floats, y: Floats, speed: Floats
) -> bool:
    """Whether the steps are far too short for the speeds, or for a walk where there are none."""
    if (np.abs(x) > 180).any() or (np.abs(y) > 90).any():
        return False
    order = np.argsort(ids, kind="stable")
    steps = np.hypot(np.diff(x[order]), np.diff(y[order]))
    meters = np.diff(time[order]) * np.nan_to_num(speed[order][1:], nan=1.0)
    moves = (ids[order][1:] == ids[order][:-1]) & (steps > 0) & (meters > 0)
    return bool(moves.any() and np.median(steps[moves] / meters[moves]) < _MOST_DEGREES_PER_METER)
