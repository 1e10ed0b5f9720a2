"""The units in which a column may come, and their sizes in SI."""

import math
import re

import numpy as np

from cinema.arrays import Floats
from cinema.tape.table import Column

_TURN = 2 * math.pi
_SPELLINGS = {
    "time": {
        1.0: "s sec secs second seconds",
        1e-3: "ms msec millis millisecond milliseconds",
        1e-6: "us \u00b5s \u03bcs usec micros microseconds",
        1e-9: "ns nanoseconds",
        60.0: "min minutes",
        86_400.0: "days",
    },
    "length": {
        1.0: "m meter meters metre metres",
        1e-2: "cm",
        1e-3: "mm",
        1e3: "km",
        0.3048: "ft feet foot",
        0.0254: "in inch inches",
    },
    "angle": {
        1.0: "rad rads radian radians",
        _TURN / 360: "deg degs degree degrees ° º degrees_north degrees_east °n °e",
        1e-3: "mrad",
        _TURN / 21600: "arcmin",
        _TURN / 36_000: "cdeg",
        _TURN / 360e6: "e6 dege6",
        _TURN / 360e7: "e7 dege7",
        _TURN / 2**32: "semicircles",
    },
    "speed": {
        1.0: "m/s mps m/sec ms",
        1e-2: "cm/s",
        1e-3: "mm/s",
        1 / 3.6: "km/h kmh kph kmph km/hr",
        0.44704: "mph mi/h",
        0.3048: "ft/s",
        1852 / 3600: "kn knots kt",
    },
    "turn rate": {
        1.0: "rad/s rad/sec",
        _TURN / 60: "rpm 1/min rev/min",
        _TURN / 360: "deg/s °/s deg/sec dps",
        _TURN: "hz rev/s",
    },
    "angular rate": {
        1.0: "rad/s rad/sec rads/s radians/s",
        1e-3: "mrad/s",
        _TURN / 360: "deg/s °/s º/s deg/sec °/sec degrees/s dps",
    },
}
UNITS = {
    quantity: {word: size for size, words in sizes.items() for word in words.split()}
    for quantity, sizes in _SPELLINGS.items()
}
# How people like to see what is kept in SI: the factor, and the unit.
SHOWN_AS = {f"rad{per}": (360 / _TURN, f"deg{per}") for per in ("", "/s", "/s^2")}
_BRACKETED = re.compile(r"(.*?)\s*[(\[{]\s*([^()\[\]{}]*?)\s*[)\]}]")
_SUBSCRIPTED = re.compile(r"(.*\w)\[\d+\]")
_CAMEL = re.compile(r"(.*[a-z])(Deg|Degrees|Rad|Radians|Ms|MS|Us|US|Kmh|Kph|Mph|Mps|Mm|E6|E7)")
_PER_SECOND = re.compile(r"(.+?)[_ ]+(rad|deg|m|cm|mm|km|ft)(?:_per_|_|/|p)(s|h)", re.IGNORECASE)
_INVERSE = re.compile(r"(\w+?)[ .*\u00b7]?(s|h|min)(?:\^?\{?[-\u2212]1\}?|\u207b\u00b9)")
# What stands where a unit would, but names a datum or a sensor.
_REMARK = re.compile(
    r"(?i)\b(wgs|etrs|nad|egm|gda|itrf|epsg)[ :-]?\d+\b|\b(a?msl|decimal|gps|gnss|imu|obd|calc)\b"
)
# After several words, "in" or "min" is a word, and a letter is a unit only of a place or a time.
_LAST_WORD = re.compile(r"(?i)(.+)[_ ](?!in$|min$|foot$)([^_ ]{2,}|(?<=[xyz].)m|(?<=time.)s)")
_SUFFIXED = re.compile(r"(.+?)[_ /]+(\S+)")


def is_unit(text: str) -> bool:
    return any(bare_unit(text).lower() in units for units in UNITS.values())


def bare_unit(text: str) -> str:
    """`[deg]` as `deg`, and `km h-1` as `km/h`. A dash, which marks a pure number, is no unit."""
    text = text.strip("()[]{} -")
    return f"{found[1]}/{found[2]}" if (found := _INVERSE.fullmatch(text[:40])) else text


def split_unit(name: str, suffixes: bool = True) -> tuple[str, str]:
    """`Roll (deg)` or `roll_deg` as its name and its unit, which is empty if there is none."""
    name = name.strip()[:200]
    if found := _SUBSCRIPTED.fullmatch(name):
        return name if suffixes else found[1], ""
    if found := _BRACKETED.fullmatch(name):
        return found[1], bare_unit(_REMARK.sub("", found[2]).strip(" ,"))
    if suffixes and (found := _CAMEL.fullmatch(name)):
        return found[1], found[2]
    if suffixes and (found := _PER_SECOND.fullmatch(name)):
        return found[1], f"{found[2]}/{found[3]}"
    if suffixes and (found := _SUFFIXED.fullmatch(name)) and is_unit(found[2]):
        return found[1], bare_unit(found[2])
    if suffixes and (found := _LAST_WORD.fullmatch(name)) and is_unit(found[2]):
        return found[1], found[2]
    return name, ""


def stated_unit(column: Column) -> str:
    """The unit in its name, or else the one that the file gives it, in lower case."""
    return (split_unit(column.name)[1] or _REMARK.sub("", column.unit).strip(" ,")).lower()


def from_nmea(values: Floats) -> Floats:
    """Degrees and minutes written as one number, ddmm.mmmm, in radians."""
    degrees = np.trunc(values / 100)
    radians: Floats = np.radians(degrees + (values - 100 * degrees) / 60)
    return radians
