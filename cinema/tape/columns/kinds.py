"""What a table's types say that moves, and in what posture."""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from cinema.arrays import Ints
from cinema.errors import InputError, unknown
from cinema.tape.columns.names import meaning_of
from cinema.tape.columns.sources import assigned_source, quoted
from cinema.tape.settings import TapeSettings
from cinema.tape.table import Column, Table

POSTURES = ("stand", "kneel", "prone", "crawl", "fallen")
"""A tape's `posture` column counts through these from 0. Its speed gives the gait."""
EFFORT, POSTURE = "rider_effort", "posture"
"""Other columns that the rig acts on."""

PEDESTRIAN, UNDRAWN = "pedestrian", "undrawn"
"""The kinds that are no vehicle's name."""

# The words for each kind. The first that fits counts, so a motor bike is no bicycle.
_WORDS = {
    UNDRAWN: "rack|tram|streetcar|strassenbahn|rail(type)?|train|subway|cable car|ship|boat"
    "|aircraft|drone|container(type)?|wheelchair|tank|munition",
    "motorcycle": "motor ?(bike|cycle|cycling|cyclist|scooter)|moped|mofa|motorrad|motorfiets"
    "|bromfiets|moto(cicleta|cicletta|cross)?|ptw",
    "cargo-bike": "cargo ?(bike|bicycle|cycle)|bakfiets|lasten(fahr)?rad|tricycle",
    "scooter": "(e|kick)?scooter|trottinette|patinete|monopattino|tretroller",
    "truck": "truck|lorry|trailer|semitrailer|hgv|lkw|lastwagen|camion|vrachtwagen",
    "bus": "(auto|omni|trolley)?bus(es)?|coach",
    "van": "van|minibus|lieferwagen|transporter|bestelwagen|furgoneta|furgone|camionnette",
    "car": "car|taxi(type)?|vehtype|suv|sedan|pkw|automobile|voiture|coche",
    "bicycle": "(e|road|city|mountain|race)?bike(r|type)?|biking|(bi)?cycl(e|ist|ing)|pedelec|velo"
    "|bici(cleta|cletta)?|fahrrad|radfahrer|fiets(er)?",
    PEDESTRIAN: "pedestrian|ped(type)?|person|people|walker|human|life ?form",
}
# These yield to all of the above, as in delivery_bike and vehicle.bicycle.
_VAGUE_WORDS = {
    "van": "delivery|emergency",
    "car": "passenger|private|authority|army|vip|hov|e?vehicle|veh|auto|driving",
}
_KINDS = [
    (kind, re.compile(rf"\b({words})s?\b"))
    for kind, words in (*_WORDS.items(), *_VAGUE_WORDS.items())
]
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


def type_of_rows(kinds: Column | None, rows: Ints | None = None) -> str:
    """The first that is given."""
    if kinds is None or kinds.labels is None:
        return ""
    return str(next(filter(None, kinds.labels if rows is None else kinds.labels[rows]), ""))


def kind_named(text: str, is_alone: bool = False) -> str | None:
    """By its whole words: a built-in vehicle, PEDESTRIAN or UNDRAWN.

    With `is_alone`, the text may have no other words.
    """
    plain = unicodedata.normalize("NFKD", text[:200].replace("\u00df", "ss"))
    plain = plain.encode("ascii", "ignore").decode()
    words = " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", plain)).lower()
    if is_alone:
        words = words.removeprefix("e ")
        return next((kind for kind, names in _KINDS if names.fullmatch(words)), None)
    return next((kind for kind, names in _KINDS if names.search(words)), None)


def posture_column(table: Table, rows: Ints) -> Column | None:
    """As numbers, whether it has those or their words. An empty cell changes nothing."""
    column = next((c for c in table.columns if meaning_of(c.name) == "posture"), None)
    if column is None:
        return None
    values = column.values[rows]
    words = (
        np.full(len(rows), "")
        if column.labels is None
        else np.char.lower(column.labels[rows].astype(str))
    )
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
