"""HDF5 and NetCDF 4 files. No link out of them is followed."""

import io
import re
from typing import Any

import numpy as np

from cinema.tape.formats.arrays.trees import as_text, table_from_tree
from cinema.tape.table import Table, check_extent

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_UNIT_KEY = re.compile(r"(?i)(phys\w*|eng\w*|data)?[ _]?units?[ _]?(name|string|label)?|uom")
_NAME_KEYS = ("columns", "names", "column_names", "labels")
# NetCDF stores a dimension that has no values as a dataset of zeros with this name.
_BARE_DIMENSION = "This is a netCDF dimension but not"
# From the spellings of UDUNITS and the CF conventions to those of a table's header.
_RESPELLINGS = (
    (r"\s+since\s.*", ""),
    (r"^(degrees?)[_ ]?(north|east|true|[NET])$", r"\1"),
    (r"^(1|none|unitless|dimensionless|n/a)$", ""),
    (r"[ _]per[ _]", "/"),
    (r"[ .*](s|sec|seconds?|h|hours?)(\^|\*\*)?-1$", r"/\1"),
    (r"/(sec|second)s?$", "/s"),
    (r"/hours?$", "/h"),
    (r"^kilomet(er|re)s?\b", "km"),
    (r"^met(er|re)s?/", "m/"),
    (r"^(rad|deg)(ian|ree)s?/", r"\1/"),
    (r"^(micro|nano)second$|^(minute|day)$", r"\g<0>s"),
)
_HOURS, _SECONDS_AN_HOUR = (["h"], ["hr"], ["hour"], ["hours"]), 3600.0


def is_hdf5(data: bytes) -> bool:
    return any(data.startswith(_SIGNATURE, start) for start in (0, 512, 1024, 2048, 4096))


def read_hdf5(data: bytes, source: str) -> Table:
    import h5py

    tree: dict[str, Any] = {}
    units: dict[str, list[str]] = {}
    with h5py.File(io.BytesIO(data), "r") as file:
        items = stored_items(file, source)
        for name, item in items.items():
            if not is_stored_array(item) or _attribute(item, "NAME").startswith(_BARE_DIMENSION):
                continue
            *groups, leaf = name.split("/")
            branch = tree
            for group in groups:
                branch = branch.setdefault(group, {})
            branch[leaf], units[name] = _values(item), _units(item)
            if leaf in ("data", "values") and not units[name]:
                units[name] = _units(item.parent)
            if units[name] in _HOURS and item.dtype.kind in "iuf":
                branch[leaf], units[name] = branch[leaf] * _SECONDS_AN_HOUR, ["s"]
            if len(fields := item.dtype.names or ()) == len(units[name]):
                units |= {f"{name}/{f}": [u] for f, u in zip(fields, units[name], strict=True)}
        for item in (file, *items.values()):
            for key, value in item.attrs.items():
                if key in _NAME_KEYS or np.size(value) == 1:
                    is_list = key in _NAME_KEYS and np.size(value) > 1
                    tree.setdefault(key, _texts(value) if is_list else value)
    return table_from_tree(tree, source, units)


def stored_items(file: Any, source: str) -> dict[str, Any]:
    """Every group and dataset by its path, if together they are within the limit."""
    items: dict[str, Any] = {}
    file.visititems(items.__setitem__)  # It follows hard links only.
    arrays = filter(is_stored_array, items.values())
    check_extent(source, cells=sum(item.size * item.dtype.itemsize // 8 for item in arrays))
    return items


def is_stored_array(item: Any) -> bool:
    """Whether it is a dataset whose values are in this file."""
    return getattr(item, "shape", None) is not None and not (item.external or item.is_virtual)


def _texts(value: Any) -> list[str]:
    return [as_text(text).strip("\0 ") for text in np.ravel(value).tolist()]


def _attribute(item: Any, key: str) -> str:
    return "".join(_texts(item.attrs.get(key, "")))


def _values(item: Any) -> Any:
    """With NetCDF's marks for missing values and its scaling applied."""
    values, attributes = item[()], item.attrs
    if item.dtype.kind not in "iuf":
        return values
    for key in ("_FillValue", "missing_value"):
        if key in attributes:
            values = np.where(np.isin(values, attributes[key]), np.nan, values)
    if "scale_factor" in attributes:
        values = values * float(np.ravel(attributes["scale_factor"])[0])
    if "add_offset" in attributes:
        values = values + float(np.ravel(attributes["add_offset"])[0])
    return values


def _units(item: Any) -> list[str]:
    key = next(filter(_UNIT_KEY.fullmatch, item.attrs), None)
    if key is None or getattr(item.attrs[key], "shape", ()) is None:
        return []
    return [_respelled(unit) for text in _texts(item.attrs[key]) for unit in text.split(",")]


def _respelled(unit: str) -> str:
    unit = unit[:100].strip("[]() ")
    for pattern, replacement in _RESPELLINGS:
        unit = re.sub(pattern, replacement, unit, flags=re.IGNORECASE)
    return unit
