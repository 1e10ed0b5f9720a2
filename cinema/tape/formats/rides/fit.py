"""Garmin's FIT, which most ride computers write."""

import io
import warnings
from dataclasses import replace
from typing import Any

from cinema.errors import InputError
from cinema.tape.findings import Finding
from cinema.tape.formats.findings import LEAST_RECORDS, Damage, cut_short
from cinema.tape.formats.rides.tracks import RecordedTrack, ride_table
from cinema.tape.formats.text.cells import Cell
from cinema.tape.table import Table, check_extent

_SEMICIRCLE = 180 / 2**31
# Each column's fields in a record, the better first, and the size of their unit.
_FIELDS = {
    "latitude": (("position_lat",), _SEMICIRCLE),
    "longitude": (("position_long",), _SEMICIRCLE),
    "altitude": (("enhanced_altitude", "altitude"), 1),
    "speed": (("enhanced_speed", "speed"), 1),
    "cadence": (("cadence",), 1),
    "power": (("power",), 1),
    "heart_rate": (("heart_rate",), 1),
    "distance": (("distance",), 1),
}
_WITH_A_SPORT = ("sport", "session")
_BAD_CHECKSUM = Finding(
    Damage.BAD_CHECKSUM,
    "the file's checksum is wrong, so a record may be damaged. Copy the file again if you can.",
    is_doubt=True,
)


def read_fit(data: bytes, source: str) -> Table:
    """Each of the files that are chained in it is a track."""
    import fitdecode

    tracks: list[RecordedTrack] = []
    findings: list[Finding] = []
    count, file = 0, io.BytesIO(_with_size(data))
    with (
        warnings.catch_warnings(action="ignore"),
        fitdecode.FitReader(file, check_crc=fitdecode.CrcCheck.READONLY) as reader,
    ):
        try:
            for frame in reader:
                if frame.frame_type == fitdecode.FIT_FRAME_HEADER:
                    tracks.append(RecordedTrack("", {}))
                elif frame.frame_type == fitdecode.FIT_FRAME_CRC and not frame.matched:
                    findings = [_BAD_CHECKSUM]
                elif frame.frame_type == fitdecode.FIT_FRAME_DATA and frame.name == "record":
                    check_extent(source, count := count + 1)
                    tracks[-1].points[count] = _point(frame)
                elif frame.frame_type == fitdecode.FIT_FRAME_DATA and frame.name in _WITH_A_SPORT:
                    sport = frame.get_value("sport", fallback=None) or tracks[-1].sport
                    tracks[-1] = replace(tracks[-1], sport=str(sport))
        # The library asserts that a record ends within its file.
        except (fitdecode.FitError, AssertionError):
            unread = len(data[file.tell() :].rstrip(b"\0\xff"))
            if count < LEAST_RECORDS or unread > file.tell():
                raise
            findings.append(_broken_off(count, unread))
    if not count:
        raise InputError(
            f"{source}: this FIT file has no records. Give an activity, not a workout."
        )
    table = ride_table([_native(track) for track in tracks], source, "record")
    return replace(table, findings=(*findings, *table.findings))


def _with_size(data: bytes) -> bytes:
    """A device writes the size into the header last, so a recording that broke off has none."""
    if any(data[4:8]):
        return data
    return data[:4] + len(data).to_bytes(4, "little") + data[8:]


def _broken_off(count: int, unread: int) -> Finding:
    if not unread:
        return cut_short(f"record {count}")
    cause = f"the file is damaged after record {count}, and its last {unread:,} bytes are not read."
    return Finding(Damage.PART_UNREAD, cause)


def _point(frame: Any) -> dict[str, Cell]:
    """A cell from a field that an app added has "app" before its name."""
    values = {
        (field.field_type == "devfield", str(field.name).lower()): field.value
        for field in frame.fields
        if isinstance(field.value, int | float)
    }
    point: dict[str, Cell] = {}
    if isinstance(time := frame.get_raw_value("timestamp", fallback=None), int):
        point["time"] = float(time)
    for name, (fields, size) in _FIELDS.items():
        for is_added, key in ((False, name), (True, f"app {name}")):
            if found := [values[is_added, f] for f in fields if (is_added, f) in values]:
                point[key] = float(found[0] * size)
    return point


def _native(track: RecordedTrack) -> RecordedTrack:
    """An app's field may mean anything, and serves only where the device never has its own."""
    present = {name for point in track.points.values() for name in point}
    stand_ins = {f"app {name}": name for name in _FIELDS if name not in present}
    points = {
        number: {stand_ins.get(name, name): cell for name, cell in point.items()}
        for number, point in track.points.items()
    }
    return replace(track, points=points)
