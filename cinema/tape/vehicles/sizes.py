"""The length and the width that a table gives a road user."""

from typing import NamedTuple

import numpy as np

from cinema.tape.columns.names import words_in
from cinema.tape.columns.units import UNITS, stated_unit
from cinema.tape.table import Table

# Each one's names, and the meters between which it can be that of a car, a van, a bus or a truck.
_LENGTH = (("length", "len", "dimension x", "size x", "laenge"), (2.0, 30.0))
_WIDTH = (("width", "dimension y", "size y", "breite"), (1.0, 4.0))
# A box of at least so many meters is of this kind.
_BY_LENGTH = ((7.5, "truck"), (5.6, "van"), (3.0, "car"))
_OWNERS = ("vehicle", "veh", "v", "object", "obj", "agent", "box", "bbox")


class Size(NamedTuple):
    length: float | None
    width: float | None

    @property
    def kind(self) -> str | None:
        """The vehicle that a box of this size is, if nothing else tells."""
        length = self.length if self.length and self.width else 0.0
        return next((kind for least, kind in _BY_LENGTH if length >= least), None)


def size_in(table: Table) -> Size:
    """Of one rider's rows."""
    return Size(_usual(table, *_LENGTH), _usual(table, *_WIDTH))


def _usual(table: Table, names: tuple[str, ...], bounds: tuple[float, float]) -> float | None:
    for column in table.columns:
        if " ".join(word for word in words_in(column.name) if word not in _OWNERS) not in names:
            continue
        known = column.values[np.isfinite(column.values)]
        unit = UNITS["length"].get(stated_unit(column) or "m")
        if len(known) and unit and bounds[0] <= (meters := unit * np.median(known)) <= bounds[1]:
            return float(meters)
    return None
