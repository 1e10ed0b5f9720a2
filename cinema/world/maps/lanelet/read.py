"""From Lanelet2's files to plans."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cinema.world.maps.lanelet.grid import lay
from cinema.world.maps.lanelet.lanes import lanes_plan
from cinema.world.maps.osm.markup import MARKUP_SUFFIXES, Markup, read_markup
from cinema.world.maps.plan import Plan
from cinema.world.maps.survey import Survey

_A_LANELET = re.compile(rb"""v\s*=\s*["']lanelet["']""")


def is_lanelet_map(path: Path) -> bool:
    is_markup = path.name.lower().endswith(MARKUP_SUFFIXES)
    return is_markup and _A_LANELET.search(read_markup(path)) is not None


def read_lanelet_maps(paths: Sequence[Path], survey: Survey) -> tuple[list[Plan], Survey]:
    plans = []
    for path in paths:
        elements, to_world, survey = lay(path, Markup(path), survey)
        with np.errstate(invalid="ignore"):
            ways = {
                number: way._replace(places=to_world(way.places))
                for number, way in elements.ways.items()
            }
        plans.append(lanes_plan(replace(elements, ways=ways), survey.area))
    return plans, survey
