"""Tracks in XML: GPX and TCX rides, and SUMO's floating car data."""

import io
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from cinema.errors import InputError, printable
from cinema.tape.formats.cells import column_from_cells
from cinema.tape.table import Column, Table, check_extent

Row = dict[str, str]
# What GPX, TCX and their common extensions call each column.
_RIDE_FIELDS = {
    "time": ("time",),
    "latitude": ("lat", "latitudedegrees"),
    "longitude": ("lon", "longitudedegrees"),
    "altitude": ("ele", "altitudemeters"),
    "speed": ("speed",),
    "cadence": ("cad", "cadence"),
    "power": ("power", "watts"),
    "heart_rate": ("hr", "value"),
}
_RIDE_COLUMNS = {field: name for name, fields in _RIDE_FIELDS.items() for field in fields}


def read_xml(text: str, source: str) -> Table:
    events = iterparse(io.StringIO(text.lstrip()), ("start", "end"), forbid_dtd=True)
    try:
        root = _tag(next(events)[1])
        ended = (element for event, element in events if event == "end")
        if root in ("gpx", "trainingcenterdatabase"):
            return _ride(ended, source)
        if root == "fcd-export":
            return _sumo(
                ended, source, is_geographic='fcd-output.geo value="true"' in text[:20_000]
            )
    except DefusedXmlException:
        raise InputError(
            f"{source}: it declares a DTD or entities, which are not read. Remove its DOCTYPE."
        ) from None
    except ParseError as error:
        raise InputError(
            f"{source}: this is not whole XML: {error}. Save or copy it again."
        ) from None
    raise InputError(
        f'{source}: XML of the kind "{printable(root)}" is not a tape. '
        "Give GPX, TCX or SUMO's --fcd-output."
    )


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2].lower()


def _table(rows: list[Row], source: str, what: str) -> Table:
    if not rows:
        raise InputError(f"{source}: it has no {what}s. Give a recording or a route.")
    names = dict.fromkeys(name for row in rows for name in row)
    columns = [column_from_cells(name, [row.get(name, "") for row in rows]) for name in names]
    return Table(source, columns, lambda row: f"{what} {row + 1}")


def _ride(elements: Iterator[Element], source: str) -> Table:
    rows = []
    for element in elements:
        if _tag(element) in ("trkpt", "rtept", "trackpoint"):
            fields = element.attrib | {_tag(child): child.text or "" for child in element.iter()}
            rows.append(
                {_RIDE_COLUMNS[key]: text for key, text in fields.items() if key in _RIDE_COLUMNS}
            )
            element.clear()
            check_extent(source, len(rows))
    return _table(rows, source, "track point")


def _sumo(elements: Iterator[Element], source: str, is_geographic: bool) -> Table:
    """Its x is east and its y north, and its angle is a compass's."""
    rows = []
    place = {"longitude": "x", "latitude": "y"} if is_geographic else {"x": "x", "y": "y"}
    fields = {"id": "id", **place, "altitude": "z", "speed": "speed", "yaw (deg)": "angle"}
    for step in (element for element in elements if _tag(element) == "timestep"):
        seats = {(v.get("x"), v.get("y")) for v in step.iter("vehicle")}
        for one in step:
            is_person = _tag(one) == "person"
            is_carried = one.get("vehicle") or (one.get("x"), one.get("y")) in seats
            if _tag(one) == "vehicle" or (is_person and not is_carried):
                row = {name: one.attrib[key] for name, key in fields.items() if key in one.attrib}
                kind = "person" if is_person else f"{one.get('type')} {one.get('id')}"
                rows.append(row | {"time (s)": step.get("time", ""), "type": kind})
        step.clear()
        check_extent(source, len(rows))
    table = _table(rows, source, "vehicle element")
    columns = table.columns if is_geographic else list(map(_with_y_south, table.columns))
    return replace(table, columns=columns, has_traffic=True)


def _with_y_south(column: Column) -> Column:
    values = {"y": -column.values, "yaw (deg)": column.values - 90}.get(column.name, column.values)
    return replace(column, values=values)
