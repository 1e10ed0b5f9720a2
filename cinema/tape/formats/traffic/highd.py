"""The highD data set, whose boxes are given as those of a picture are."""

from dataclasses import replace

from cinema.tape.table import Table


def centered_boxes(table: Table) -> Table:
    """x and y are a box's upper left corner, its width is along the road, and its height across."""
    named = {column.name: column for column in table.columns}
    if not {"x", "y", "width", "height"} <= named.keys():
        return table
    x, y, along, across = (named[name] for name in ("x", "y", "width", "height"))
    changed = {
        "x": replace(x, values=x.values + along.values / 2),
        "y": replace(y, values=y.values + across.values / 2),
        "width": replace(along, name="length"),
        "height": replace(across, name="width"),
    }
    return replace(table, columns=[changed.get(column.name, column) for column in table.columns])
