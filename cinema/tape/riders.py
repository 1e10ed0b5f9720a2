"""Long tables, in which an id column tells many riders apart."""

from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from cinema.arrays import Ints
from cinema.errors import InputError, listing, unknown
from cinema.tape.names import match_name
from cinema.tape.table import Column, Table

MOST_RIDERS = 1000


def rider_rows(table: Table, wanted: str | None) -> dict[str, Ints]:
    """Each chosen rider's rows, in the order in which they appear; nothing if there are no ids."""
    named = [
        (match, c) for c in table.columns if (match := match_name(c.name)) and match.meaning == "id"
    ]
    for _, column in sorted(named, key=lambda pair: pair[0]):
        groups = _groups(column)
        # An id that is new on every row only counts the rows.
        if (len(groups) > 1 and len(groups) <= table.rows / 2) or (
            wanted or table.usual_ids is not None
        ):
            return _chosen(table, groups, wanted)
    if wanted:
        raise InputError(f"{table.source}: it has no id column, so --id has no use. Leave it out.")
    return {}


def _groups(column: Column) -> dict[str, Ints]:
    ids = column.values if column.labels is None else column.labels
    names, first, numbers = np.unique(ids, return_index=True, return_inverse=True)
    rows = np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])
    labels = [name if isinstance(name, str) else f"{name:.15g}" for name in names.tolist()]
    return {labels[n]: rows[n] for n in np.argsort(first) if labels[n] not in ("", "nan")}


def _chosen(table: Table, groups: dict[str, Ints], wanted: str | None) -> dict[str, Ints]:
    if wanted:
        names = [wanted] if wanted in groups else [n for n in groups if fnmatchcase(n, wanted)]
        if not names:
            raise InputError(f"{table.source}: id: {unknown('rider', wanted, groups)}")
    else:
        names = [name for name in groups if table.usual_ids is None or name in table.usual_ids]
        if not names:
            raise InputError(
                f"{table.source}: none of its vehicles has a bicycle's type. Choose some with "
                f"--id NAME, or all with --id '*'. Ids: {listing(groups)}."
            )
    if len(names) > MOST_RIDERS:
        raise InputError(
            f"{table.source}: it has {len(names):,} riders, and the limit is {MOST_RIDERS:,}. "
            "Choose some, as with --id 'bike1*'."
        )
    return {name: groups[name] for name in names}


def rows_of(table: Table, rows: Ints) -> Table:
    columns = [replace(column, values=column.values[rows], labels=None) for column in table.columns]
    return replace(table, columns=columns, row_name=lambda row: table.row_name(int(rows[row])))
