"""Which of a film's movers make a crowd, and the colors that set its people apart."""

from collections.abc import Sequence
from itertools import count

import numpy as np

from cinema.picture.style import Style, rgb
from cinema.rig.journey import Journey
from cinema.rig.people.casting import dealt

# In meters. A table's riders who all start this near each other are runs to compare, not traffic.
_SAME_START = 0.5
# Out of 255: hair is gray if its red, green and blue are this close together, and this light.
_GRAY_SPREAD, _GRAY_LIGHTNESS = 20, 100


def crowd_numbers(journeys: Sequence[Journey]) -> list[int | None]:
    """For each who is in a group, in traffic or one of several on foot: their number in it.

    Those on foot and those on wheels are counted apart, so that each are dealt their whole troupe.
    """
    tapes = [journey.tape for journey in journeys]
    starts = [(tape["x"][0], tape["y"][0]) for tape in tapes if tape.comes_and_goes]
    is_traffic = len(starts) > 1 and np.ptp(starts, axis=0).max() > _SAME_START
    several_walk = sum(tape.bicycle is None for tape in tapes) > 1
    on_foot, on_wheels = count(), count()
    numbers: list[int | None] = []
    for tape in tapes:
        is_in_traffic = is_traffic and tape.comes_and_goes
        if tape.bicycle is None:
            numbers.append(next(on_foot) if several_walk or is_in_traffic else None)
        else:
            is_in_group = tape.roadway is not None and len(tapes) > 1
            numbers.append(next(on_wheels) if is_in_group or is_in_traffic else None)
    return numbers


def crowd_colors(style: Style, number: int, seed: int, is_child: bool) -> dict[str, str]:
    """By material. Lists of one length are dealt together, so that fingers match the skin."""
    colors = {}
    for material, choices in style.people.items():
        if is_child and material == "hair":
            choices = tuple(color for color in choices if not _is_gray(color)) or choices
        colors[material] = choices[dealt(len(choices), number, seed, "colors")]
    return colors


def crowd_paint(style: Style, number: int, seed: int) -> str:
    return style.car_colors[dealt(len(style.car_colors), number, seed, "paint")]


def _is_gray(color: str) -> bool:
    return max(rgb(color)) - min(rgb(color)) < _GRAY_SPREAD and min(rgb(color)) > _GRAY_LIGHTNESS
