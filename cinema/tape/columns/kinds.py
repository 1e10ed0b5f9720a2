"""Whether a rider or a pedestrian moves, and in what posture."""

import re
from dataclasses import replace

import numpy as np

from cinema.arrays import Ints
from cinema.errors import InputError, unknown
from cinema.tape.columns.names import meaning_of
from cinema.tape.columns.sources import assigned_source, quoted
from cinema.tape.settings import Figure, TapeSettings
from cinema.tape.table import Column, Table

POSTURES = ("stand", "kneel", "prone", "crawl", "fallen")
"""A tape's `posture` column counts through these from 0. Its speed gives the gait."""
EFFORT, POSTURE = "rider_effort", "posture"
"""Other columns that the rig acts on."""

_KINDS: dict[Figure, re.Pattern[str]] = {
    "rider": re.compile(
        r"\b((e|cargo|road|city|mountain|race)?bike(r|type)?|(bi)?cycl(e|ist|ing)|pedelec|velo"
        r"|bici(cleta|cletta)?|fahrrad|radfahrer|fiets(er)?|moped|e?scooter)s?\b"
    ),
    "pedestrian": re.compile(
        r"\b(pedestrian|ped(type)?|person|people|walker|human|life ?form)s?\b"
    ),
}
# Beside one of these, a word for a bicycle or a person is only part of another thing's name.
_NEITHER = re.compile(r"\b(motor|rack|car|truck|bus|van)\b")
_SAME_AS = {"standing": "stand", "walk": "stand", "run": "stand", "kneeling": "kneel"}


def kind_column(table: Table, settings: TapeSettings) -> Column | None:
    if "type" in settings.columns:
        return worded_column(table, settings, "type")
    return next((c for c in table.columns if meaning_of(c.name) == "kind" and c.first_text), None)


def worded_column(table: Table, settings: TapeSettings, key: str) -> Column:
    """The column that a setting names for the ids or the types."""
    column = assigned_source(table, settings, key).column
    if column.first_text and column.labels is None:
        raise InputError(
            f"{table.source}: the words in column {quoted(column)} cannot be read as the {key}. "
            f"Rename it to {key}."
        )
    return column


def figure_of_rows(table: Table, settings: TapeSettings, rows: Ints | None) -> Figure | None:
    """The figure that is set, or else the one that the type of these rows names."""
    return settings.figure or figure_named(kind_column(table, settings), rows)


def figure_named(kinds: Column | None, rows: Ints | None) -> Figure | None:
    """By the whole words of the first type that is given. A car has none."""
    if kinds is None or kinds.labels is None:
        return None
    kind = next(filter(None, kinds.labels if rows is None else kinds.labels[rows]), "")
    words = " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", kind)).lower()
    if _NEITHER.search(words):
        return None
    return next((figure for figure, names in _KINDS.items() if names.search(words)), None)


def posture_column(table: Table, rows: Ints) -> Column | None:
    """As numbers, whether it has those or their words. An empty cell changes nothing."""
    column = next((c for c in table.columns if meaning_of(c.name) == "posture"), None)
    if column is None:
        return None
    values = column.values[rows]
    words = np.full(len(rows), "") if column.labels is None else np.char.lower(column.labels[rows])
    for word in np.unique(words[np.isnan(values) & (words != "") & (words != "nan")]).tolist():
        if (posture := _SAME_AS.get(word, word)) not in POSTURES:
            row = int(rows[np.argmax(words == word)])
            raise InputError(f"{table.place(row)}: {unknown('posture', word, POSTURES)}")
        values[words == word] = POSTURES.index(posture)
    is_given = ~np.isnan(values)
    if (is_wrong := is_given & ~np.isin(values, range(len(POSTURES)))).any():
        raise InputError(
            f"{table.place(int(rows[is_wrong.argmax()]))}: there is no posture "
            f"{values[is_wrong][0]:g}. Count from 0 through {', '.join(POSTURES)}."
        )
    latest = np.maximum.accumulate(np.arange(len(rows)) * is_given)
    return replace(column, name=POSTURE, values=np.nan_to_num(values[latest]), first_text=None)
