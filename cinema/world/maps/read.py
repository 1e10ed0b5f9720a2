"""From the files that a script names as its scenery to their plans."""

from collections.abc import Sequence
from pathlib import Path

from cinema.errors import InputError
from cinema.world.maps.plan import Plan
from cinema.world.maps.survey import Survey


def read_plans(paths: Sequence[Path], survey: Survey) -> list[Plan]:
    for path in paths:
        raise InputError(f"{path}: this is no map that cinema reads.")
    return []
