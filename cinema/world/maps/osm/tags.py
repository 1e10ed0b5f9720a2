"""What the values of tags mean. Anyone may write them, so nonsense counts as no value."""

import re

from cinema.world.maps.osm.elements import Tags

_NUMBER = r"(-?\d{1,6}(?:[.,]\d+)?|[.,]\d+)"
_FOOT, _INCH = 0.3048, 0.0254
_METERS_PER = {"": 1.0, "m": 1.0, "meter": 1.0, "metre": 1.0, "cm": 0.01, "km": 1000.0}
_METERS_PER |= {"ft": _FOOT, "feet": _FOOT, "foot": _FOOT, "'": _FOOT, "in": _INCH, '"': _INCH}


def number(tags: Tags, key: str, least: float, most: float) -> float | None:
    """A count, or a length in meters, from such as `3`, `7,5 m`, `20 ft` and `12'6"`."""
    text = tags.get(key, "").split(";")[0].strip().lower()
    found = re.fullmatch(rf"~?{_NUMBER} *([a-z'\"]*?)s? *(?:{_NUMBER} *(?:\"|in))?", text)
    if not found or found[2] not in _METERS_PER:
        return None
    whole, inches = (float((part or "0").replace(",", ".")) for part in (found[1], found[3]))
    value = whole * _METERS_PER[found[2]] + inches * _INCH
    return value if least <= value <= most else None


def is_set(tags: Tags, key: str) -> bool:
    return tags.get(key, "no") not in ("no", "none", "false", "0")


def on_side(tags: Tags, key: str, side: str) -> str | None:
    """The value for a way's left or right side."""
    return tags.get(f"{key}:{side}") or tags.get(f"{key}:both")


def is_underground(tags: Tags) -> bool:
    """A layer below zero alone may be open to the sky, as a street under a bridge is."""
    is_in_a_tunnel = is_set(tags, "tunnel") and tags["tunnel"] != "building_passage"
    is_covered = is_set(tags, "covered") and number(tags, "layer", -99, -1) is not None
    is_below = number(tags, "level", -99, -1) is not None
    places = (tags.get("location"), tags.get("parking"))
    return is_in_a_tunnel or is_covered or is_below or "underground" in places


def is_off_the_ground(tags: Tags) -> bool:
    """Whether a way or an area lies under the ground, indoors or on a roof."""
    is_upstairs = number(tags, "level", 1, 999) is not None and not is_set(tags, "bridge")
    is_on_a_roof = tags.get("location") in ("roof", "rooftop") or tags.get("parking") == "rooftop"
    return is_underground(tags) or is_set(tags, "indoor") or is_upstairs or is_on_a_roof
