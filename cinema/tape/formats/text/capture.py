"""The rigid bodies of motion capture systems, as poses with y to the left and z up."""

import re
from dataclasses import replace

import numpy as np

from cinema.tape.columns.units import UNITS
from cinema.tape.table import Column, Table

_LENGTH_UNITS = {"Meters": "m", "Centimeters": "cm", "Millimeters": "mm"}


def vicon_poses(table: Table) -> Table:
    """Its rate has a line of its own, and RX, RY and RZ are a rotation vector."""
    lines = (text.strip(" ,;\t") for _, text in table.header)
    if rate := next((line for line in lines if re.fullmatch(r"\d+(\.\d+)?", line)), None):
        table = replace(table, facts=table.facts | {"frame rate": float(rate)})
    turns = [column for column in table.columns if column.name in ("RX", "RY", "RZ")]
    if len(turns) != 3 or any(column.unit not in UNITS["angle"] for column in turns):
        return table
    vector = np.array([column.values * UNITS["angle"][column.unit] for column in turns])
    angle = np.linalg.norm(vector, axis=0)
    parts = (np.cos(angle / 2), *(vector * np.sinc(angle / (2 * np.pi)) / 2))
    quaternion = [Column(f"q{name}", part) for name, part in zip("wxyz", parts, strict=True)]
    return replace(table, columns=[*table.columns, *quaternion])


def optitrack_poses(table: Table) -> Table:
    """Its y is up. The columns of its one body repeat their names, and so go by their numbers."""
    names = [column.name for column in table.columns]
    if names[2:9] != list("XYZWXYZ") or names.count("W") > 1:
        return table
    stated = re.search(r"Length Units,(\w+)", " ".join(text for _, text in table.header))
    unit = _LENGTH_UNITS.get(stated[1], stated[1]) if stated else ""
    qx, qy, qz, qw, x, y, z = (column.values for column in table.columns[2:9])
    pose = [Column(name, values, unit) for name, values in (("x", x), ("y", -z), ("z", y))]
    pose += [Column("qw", qw), Column("qx", qx), Column("qy", -qz), Column("qz", qy)]
    columns = [
        replace(column, name=f"#{number}") if column.name in ("X", "Y", "Z", "W") else column
        for number, column in enumerate(table.columns, start=1)
    ]
    conventions = replace(table.conventions, is_iso=True)
    return replace(table, columns=[*columns, *pose], conventions=conventions)
