"""Long tables, in which an id column tells many riders apart."""

from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from cinema.arrays import Ints
from cinema.errors import InputError, listing, located, unknown
from cinema.tape.columns.kinds import figure_of, kind_column
from cinema.tape.columns.names import match_name
from cinema.tape.table import Column, Table

MOST_RIDERS = 1000


def rider_rows(table: Table, wanted: str | None, notices: list[str]) -> dict[str, Ints]:
    """Each chosen rider's rows, in the order in which they appear; nothing if there are no ids."""
    ids = [
        (match, c) for c in table.columns if (match := match_name(c.name)) and match.meaning == "id"
    ]
    for _, column in sorted(ids, key=lambda pair: pair[0]):
        groups = _groups(column)
        # An id that is new on every row only counts the rows.
        if 1 < len(groups) <= table.rows / 2 or wanted or table.has_traffic:
            return _chosen(table, groups, wanted, notices)
    if wanted:
        raise InputError(f"{table.source}: it has no id column, so --id has no use. Leave it out.")
    return {}


def _groups(column: Column) -> dict[str, Ints]:
    ids = column.values if column.labels is None else column.labels
    names, first, numbers = np.unique(ids, return_index=True, return_inverse=True)
    rows = np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])
    labels = [name if isinstance(name, str) else f"{name:.15g}" for name in names.tolist()]
    return {labels[n]: rows[n] for n in np.argsort(first) if labels[n] not in ("", "nan")}


def named(wanted: str, names: list[str]) -> list[str]:
    """The one of that name, or else all that fit it as a pattern."""
    fitting = [wanted] if wanted in names else [name for name in names if fnmatchcase(name, wanted)]
    if not fitting:
        raise InputError(f"id: {unknown('rider', wanted, names)}")
    return fitting


def _chosen(
    table: Table, groups: dict[str, Ints], wanted: str | None, notices: list[str]
) -> dict[str, Ints]:
    if wanted:
        with located(table.source):
            names = named(wanted, list(groups))
    else:
        kinds = kind_column(table)
        names = [name for name, rows in groups.items() if figure_of(kinds, rows[0])]
        if names and len(names) < len(groups):
            notices.append(
                "what is neither a bicycle nor a pedestrian is left out: "
                f"{len(groups) - len(names)} of {len(groups)}. --id '*' takes all."
            )
        if not names and table.has_traffic:
            raise InputError(
                f"{table.source}: none of its vehicles has a bicycle's type. Choose some with "
                f"--id NAME, or all with --id '*'. Ids: {listing(groups)}."
            )
        names = names or list(groups)
    if len(names) > MOST_RIDERS:
        raise InputError(
            f"{table.source}: it has {len(names):,} riders, and the limit is {MOST_RIDERS:,}. "
            "Choose some, as with --id 'bike1*'."
        )
    return {name: groups[name] for name in names}


def rows_of(table: Table, rows: Ints) -> Table:
    columns = [replace(column, values=column.values[rows], labels=None) for column in table.columns]
    return replace(table, columns=columns, row_name=lambda row: table.row_name(int(rows[row])))
