"""The results of Dymola and OpenModelica, which are matrices in a MAT-file of version 4."""

import re
from collections import Counter
from typing import Any

import numpy as np

from cinema.errors import InputError
from cinema.tape.columns.names import meaning_of
from cinema.tape.findings import Finding
from cinema.tape.formats.arrays.trees import array_column
from cinema.tape.formats.findings import Damage
from cinema.tape.table import MOST_COLUMNS, Column, Table, check_extent

# The first number of a variable's `dataInfo` says which matrix has it.
_PARAMETERS = 1
# A description ends with "[rad]", or with "[rad|deg]" if it is stored in rad and shown in deg.
_UNIT = re.compile(r"\[([^\[\]|:]*)(?:[|:][^\[\]]*)?\]$")


def read_result(matrices: dict[str, Any], source: str) -> Table:
    if "binTrans" in _texts(matrices["Aclass"]):
        matrices = {name: np.transpose(matrix) for name, matrix in matrices.items()}
    if {"names", "data"} <= matrices.keys():  # The layout's first version.
        return Table(source, list(map(array_column, _texts(matrices["names"]), matrices["data"].T)))
    if not {"name", "dataInfo", "data_2"} <= matrices.keys() or not matrices["data_2"].size:
        raise InputError(
            f"{source}: this Modelica file holds no trajectory. Simulate, and name the result."
        )
    names = _texts(matrices["name"])
    descriptions = _texts(matrices["description"]) if "description" in matrices else []
    units = dict(zip(names, map(_unit, descriptions), strict=False))
    blocks, places = matrices["dataInfo"][:, :2].astype(int).T
    parameters, variables = {}, {}
    for name, block, place in zip(names, blocks, places, strict=True):
        if block == _PARAMETERS:
            parameters[name] = float(_signed(matrices["data_1"], place)[0])
        else:
            variables[name] = place
    # An event has a row before it and one after it, at one time. The later holds.
    trajectory = matrices["data_2"]
    trajectory = trajectory[np.append(np.diff(trajectory[:, 0]) != 0, True)]
    kept, findings = _within_limit(list(variables))
    check_extent(source, len(trajectory), len(trajectory) * len(kept))
    columns = [_column(n, _signed(trajectory, variables[n]), units.get(n, "")) for n in kept]
    return Table(source, columns, findings=findings, facts=_facts(parameters))


def _texts(letters: Any) -> list[str]:
    rows = ("".join(row).strip("\0 ") for row in np.atleast_2d(letters).tolist())
    return [row.encode("latin-1", "replace").decode(errors="replace") for row in rows]


def _unit(description: str) -> str:
    found = _UNIT.search(description[-200:])
    return found[1] if found and found[1] != "1" else ""


def _signed(matrix: Any, place: int) -> Any:
    """Columns count from one, and an alias that is the negative of another has a minus."""
    return np.sign(place) * matrix[:, abs(place) - 1]


def _column(name: str, values: Any, unit: str) -> Column:
    if name.lower() == "time":
        return array_column(name, values, unit or "s")
    if name.endswith(("]", ")")):  # Or the end of r[1] or der(phi) would pass for its unit.
        return array_column(f"{name} ({unit or '-'})", values)
    return array_column(name, values, unit)


def _within_limit(names: list[str]) -> tuple[list[str], tuple[Finding, ...]]:
    if len(names) <= MOST_COLUMNS:
        return names, ()
    ranked = sorted(names, key=lambda name: (not meaning_of(name), name.count(".")))
    cause = (
        f"it has {len(names):,} variables. Only {MOST_COLUMNS:,} are read: those that are named "
        "for a channel, and those nearest to the top of the model."
    )
    return ranked[:MOST_COLUMNS], (Finding(Damage.PART_UNREAD, cause),)


def _facts(parameters: dict[str, float]) -> dict[str, float]:
    """Each under the last part of its name, unless others share that."""
    last = {name: name.rpartition(".")[2] for name in parameters}
    counts = Counter(last.values())
    return {last[n] if counts[last[n]] == 1 else n: value for n, value in parameters.items()}
