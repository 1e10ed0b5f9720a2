"""Named arrays, however they are nested, as one table."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cinema.errors import InputError, listing, printable
from cinema.tape.channels import NINE
from cinema.tape.columns.names import meaning_of
from cinema.tape.formats.cells import column_from_cells
from cinema.tape.table import MOST_COLUMNS, Column, Table, check_extent

_DEEPEST = 16


def table_from_arrays(arrays: Any, source: str) -> Table:
    """From a dict or a DataFrame in Python, where one number stands for a constant."""
    named = [(str(name), np.asarray(values)) for name, values in arrays.items()]
    rows = max((values.size for _, values in named), default=0)
    if rows == 0:
        raise InputError(f"{source}: there are no values. Give at least time and roll.")
    for name, values in named:
        if values.size not in (1, rows) or values.squeeze().ndim > 1:
            raise InputError(
                f'{source}: "{printable(name)}" has shape {values.shape}, but the longest column '
                f"has {rows} values. Give each a flat array of that length, or one number."
            )
    return Table(
        source, [array_column(n, np.broadcast_to(values.ravel(), rows)) for n, values in named]
    )


def array_column(name: str, values: Any, unit: str = "") -> Column:
    if values.dtype.kind in "Mm":
        seconds = (
            values - (values[0] if values.dtype.kind == "M" else np.timedelta64(0))
        ) / np.timedelta64(1, "s")
        return Column(name, seconds, is_clock=True)
    if values.dtype.kind in "biuf":
        with np.errstate(all="ignore"):
            return Column(name, values.astype(float), unit)
    cells = [
        "" if v is None else v.decode(errors="replace") if isinstance(v, bytes) else str(v)
        for v in values.tolist()
    ]
    return column_from_cells(name, cells, unit=unit)


def table_from_tree(tree: Any, source: str, units: Mapping[str, str] | None = None) -> Table:
    """From a file's variables. Those as long as the channels are columns, and numbers are facts."""
    leaves = dict(_leaves(tree, ()))
    facts = {
        path[-1]: float(v.item())
        for path, v in leaves.items()
        if path and v.size == 1 and v.dtype.kind in "iuf"
    }
    series = {
        path: values for path, values in leaves.items() if values.size > 1 and values.ndim <= 2
    }
    votes: Counter[int] = Counter()
    for path, values in series.items():
        is_named = bool(path and meaning_of(path[-1]))
        votes[_rows_of(values)] += values.size * (1000 if is_named else 1)
    if not votes:
        raise InputError(
            f"{source}: it holds no array of numbers. Save time and roll as arrays in it."
        )
    rows = votes.most_common(1)[0][0]
    check_extent(source, rows=rows)
    fitting = {path: values for path, values in series.items() if rows in values.shape}
    if sum(values.size for values in fitting.values()) > MOST_COLUMNS * rows:
        raise InputError(
            f"{source}: it has more than {MOST_COLUMNS} columns, which is the limit. Keep fewer."
        )
    counts = Counter(path[-1:] for path in fitting)
    has_one_matrix = sum(values.ndim == 2 for values in fitting.values()) == 1
    columns = []
    for path, values in fitting.items():
        is_clear = counts[path[-1:]] == 1 and path[-1:] not in (
            ("x",),
            ("y",),
            ("z",),
            ("data",),
            ("values",),
        )
        name = ".".join(
            path[-1:]
            if is_clear
            else [p for p in path[-2:] if p not in ("data", "values")] or path[-1:]
        )
        unit = (units or {}).get("/".join(path), "")
        if values.ndim == 1:
            columns.append(array_column(name, values, unit))
            continue
        matrix = values if len(values) == rows else values.T
        labels = [
            v for v in leaves.values() if v.dtype.kind in "US" and v.shape == matrix.shape[1:]
        ]
        names = _matrix_names(
            name, matrix.shape[1], len(fitting) == 1, labels if has_one_matrix else []
        )
        columns += [
            array_column(n, column, unit) for n, column in zip(names, matrix.T, strict=True)
        ]
    others = [path[-1] for path in series.keys() - fitting.keys() if path and meaning_of(path[-1])]
    if others:
        raise InputError(
            f"{source}: {listing(sorted(others))} should have {rows:,} rows, as the other "
            "channels do. Resample them to one clock, or save one run in each file."
        )
    return Table(source, columns, facts=facts)


def _rows_of(values: Any) -> int:
    is_nine_wide = values.ndim == 2 and len(NINE) in values.shape
    return int(values.size // len(NINE) if is_nine_wide else max(values.shape))


def _matrix_names(name: str, width: int, is_alone: bool, labels: list[Any]) -> list[str]:
    if labels:
        return [
            text.decode(errors="replace") if isinstance(text, bytes) else text
            for text in labels[0].tolist()
        ]
    if is_alone:
        return list(NINE) if width == len(NINE) else [f"#{n + 1}" for n in range(width)]
    if name.lower() in ("pos", "position", "xy", "xyz") and width <= 3:
        return list("xyz"[:width])
    return [f"{name} column {n + 1}" for n in range(width)]


def _leaves(node: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    if len(path) > _DEEPEST:
        return
    if isinstance(node, np.ndarray) and node.dtype.names:
        node = {name: node[name] for name in node.dtype.names}
    if (
        isinstance(node, list | np.ndarray)
        and np.ndim(node[:0] if isinstance(node, list) else node) == 1
        and len(node)
        and isinstance(node[0], Mapping)
    ):
        keys = dict.fromkeys(key for record in node for key in record)
        node = {key: [record.get(key) for record in node] for key in keys}
    if isinstance(node, Mapping):
        for key, child in node.items():
            yield from _leaves(child, (*path, str(key)))
        return
    try:
        values = np.squeeze(np.asarray(node))
    except ValueError:  # Lists of unequal lengths are no column.
        return
    is_text = values.dtype.kind == "O" and all(isinstance(item, str) for item in values.flat)
    yield path, values.astype(str) if is_text else values
