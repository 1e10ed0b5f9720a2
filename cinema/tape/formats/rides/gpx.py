"""Rides and routes in GPX and TCX."""

from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from cinema.errors import InputError
from cinema.tape.findings import Finding
from cinema.tape.formats.findings import Damage
from cinema.tape.formats.rides.tracks import RecordedTrack, ride_table
from cinema.tape.formats.text.cells import Cell
from cinema.tape.table import Table, check_extent

# What GPX, TCX and their extensions call each column, in lower case and without underscores.
_FIELDS = {
    "time": "time",
    "latitude": "lat latitudedegrees",
    "longitude": "lon longitudedegrees",
    "altitude": "ele altitudemeters",
    "speed": "speed velocity",
    "course": "course bearing cog",
    "cadence": "cad cadence bikecadence",
    "power": "power watts powerinwatts pwr bikepower",
    "heart_rate": "hr heartrate heartratebpm pulse",
    "distance": "distancemeters distance",
}
_COLUMNS = {field: name for name, fields in _FIELDS.items() for field in fields.split()}
POINT_TAGS = ("trkpt", "rtept", "trackpoint")
_RECORDED, _PLANNED = ("trk", "activity"), ("rte", "course")


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2].lower().replace("_", "")


def read_ride(events: Iterator[tuple[str, Element]], source: str) -> Table:
    """From the start and the end of each element. What was recorded beats what was planned."""
    parents: list[tuple[Element, dict[int, dict[str, Cell]]]] = [(Element("trk"), {})]
    count, is_in_point = 0, False
    for event, element in events:
        tag = tag_of(element)
        if tag in POINT_TAGS:
            is_in_point = event == "start"
            if event == "end":
                check_extent(source, count := count + 1)
                parents[-1][1][count] = _point(element)
                element.clear()
        elif event == "start" and tag in _RECORDED + _PLANNED and not is_in_point:
            parents.append((element, {}))
    recorded, planned = (
        [
            RecordedTrack(_name(e), points, _sport(e))
            for e, points in parents
            if points and tag_of(e) in tags
        ]
        for tags in (_RECORDED, _PLANNED)
    )
    if not count:
        raise InputError(f"{source}: it has no track points. Give a recording or a route.")
    table = ride_table(recorded or planned, source, "track point")
    if not (recorded and planned):
        return table
    finding = Finding(Damage.PART_UNREAD, "it has a track and a route, and only the track is read.")
    return replace(table, findings=(*table.findings, finding))


def _name(track: Element) -> str:
    names = (child.text or "" for child in track if tag_of(child) in ("name", "id"))
    return " ".join(next(names, "").split())


def _sport(track: Element) -> str:
    types = (child.text or "" for child in track if tag_of(child) == "type")
    return track.get("Sport") or next(types, "").strip()


def _point(element: Element) -> dict[str, Cell]:
    """Its own fields come first, and so beat those of an extension."""
    fields = dict(element.attrib)
    for child in element.iter():
        if (tag := tag_of(child)) in _COLUMNS or tag == "fix":
            fields.setdefault(tag, "".join(child.itertext()).strip())
    point: dict[str, Cell] = {}
    for key, text in fields.items():
        if key in _COLUMNS:
            point.setdefault(_COLUMNS[key], text)
    return point | {"latitude": 0.0, "longitude": 0.0} if fields.get("fix") == "none" else point
