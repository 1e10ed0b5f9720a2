"""From the files that a script names as its scenery to their plans."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from cinema.errors import InputError, listing
from cinema.world.maps.aerial.read import is_picture, read_pictures
from cinema.world.maps.lanelet.read import is_lanelet_map, read_lanelet_maps
from cinema.world.maps.osm.read import is_openstreetmap, read_openstreetmap
from cinema.world.maps.plan import Plan
from cinema.world.maps.sumo.read import is_sumo, read_sumo
from cinema.world.maps.survey import Survey


class MapFormat(NamedTuple):
    name: str
    """For messages."""
    is_one: Callable[[Path], bool]
    read: Callable[[Sequence[Path], Survey], tuple[list[Plan], Survey]]
    """Takes all files of its format. One that knows its place on the Earth adds to the survey."""


# They are read in this order.
_FORMATS: tuple[MapFormat, ...] = (
    MapFormat("a SUMO network, additional file or .sumocfg", is_sumo, read_sumo),
    MapFormat("Lanelet2 (.osm)", is_lanelet_map, read_lanelet_maps),
    MapFormat("OpenStreetMap (.osm or .pbf)", is_openstreetmap, read_openstreetmap),
    MapFormat("an aerial picture (.png, .jpg, .tif, .webp)", is_picture, read_pictures),
)


def read_plans(paths: Sequence[Path], survey: Survey) -> list[Plan]:
    formats = {path: _format_of(path) for path in paths}
    plans: list[Plan] = []
    for form in _FORMATS:
        if files := [path for path in formats if formats[path] is form]:
            more, survey = form.read(files, survey)
            plans += more
    return plans


def _format_of(path: Path) -> MapFormat:
    if form := next((form for form in _FORMATS if form.is_one(path)), None):
        return form
    raise InputError(
        f"{path}: this is no map that cinema reads. "
        f"Give one of these: {listing(form.name for form in _FORMATS)}."
    )
