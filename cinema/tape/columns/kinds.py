"""Who a tape is of, and in what posture."""

import re
from dataclasses import replace

import numpy as np

from cinema.arrays import Ints
from cinema.errors import InputError, unknown
from cinema.tape.columns.names import meaning_of
from cinema.tape.settings import Figure
from cinema.tape.table import Column, Table

POSTURES = ("stand", "kneel", "prone", "crawl", "fallen")
"""A tape's `posture` column counts through these from 0. Its speed gives the gait."""
EFFORT, POSTURE = "rider_effort", "posture"
"""Other columns that the rig acts on."""

_KINDS: dict[Figure, re.Pattern[str]] = {
    "rider": re.compile(r"bi(cy|ke|ci)|cycl|velo|fahrrad|fiets|moped|scooter", re.IGNORECASE),
    "pedestrian": re.compile(r"pedes|\bped\b|person|people|walker|human|life ?form", re.IGNORECASE),
}
_SAME_AS = {"standing": "stand", "walk": "stand", "run": "stand", "kneeling": "kneel"}


def kind_column(table: Table) -> Column | None:
    return next((c for c in table.columns if meaning_of(c.name) == "kind" and c.first_text), None)


def figure_of(kinds: Column | None, row: int) -> Figure | None:
    """What a row's kind names; None for a car, or where there is no such column."""
    kind = "" if kinds is None or kinds.labels is None else kinds.labels[row]
    return next((figure for figure, words in _KINDS.items() if words.search(kind)), None)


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
