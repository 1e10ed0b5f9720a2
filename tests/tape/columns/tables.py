"""Tables for the steps that follow the formats, and following those steps' advice."""

import numpy as np
import pytest

from cinema.tape.columns.readings import bind_channels
from cinema.tape.findings import Refusal
from cinema.tape.formats.detect import read_table
from cinema.tape.settings import TapeSettings, parse_columns
from cinema.tape.table import Column, Table
from tests.support import CASES

TIME = np.arange(200) / 20
ROLL = 0.2 * np.sin(TIME)
# Most of a circle of 20 m.
YAW = 0.5 * TIME
X, Y = 20 * np.sin(YAW), 20 * (1 - np.cos(YAW))


def case(name):
    return read_table(CASES / name)


def table_of(columns):
    """From a dict, or from pairs where names repeat. Words become labels."""
    pairs = list(columns.items() if isinstance(columns, dict) else columns)
    rows = max(np.size(cells) for _, cells in pairs)
    made = []
    for name, given in pairs:
        cells = np.broadcast_to(given, rows)
        if cells.dtype.kind == "U":
            made.append(Column(name, np.full(rows, np.nan), "", (0, str(cells[0])), cells))
        else:
            made.append(Column(name, cells.astype(float)))
    return Table("t.csv", made)


def settings_of(*flags):
    pairs = list(zip(flags[::2], flags[1::2], strict=True))
    keys = {flag[2:]: value for flag, value in pairs if flag != "--column"}
    if "rate" in keys:
        keys["rate"] = float(keys["rate"])
    return TapeSettings(columns=parse_columns(v for f, v in pairs if f == "--column"), **keys)


def bound(table, *flags):
    return bind_channels(table, settings_of(*flags))


def sources(table, *flags):
    return {channel: r.column.name for channel, r in bound(table, *flags)[0].items()}


def refusal_of(step, *arguments):
    with pytest.raises(Refusal) as caught:
        step(*arguments)
    return caught.value


def kinds(findings):
    return [finding.kind for finding in findings]
