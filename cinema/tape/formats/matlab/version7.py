"""The plain variables of a MAT-file of version 7.3, which is HDF5."""

import io
from typing import Any

import numpy as np

from cinema.errors import InputError
from cinema.tape.formats.arrays.hdf5 import is_stored_array, stored_items
from cinema.tape.formats.arrays.trees import DEEPEST, as_text

_CLASS_LIST = "#subsystem#/MCOS"


def plain_variables(data: bytes, source: str) -> tuple[dict[str, Any], bytes]:
    """Structs as dicts, and cells as lists; and the bytes that name its objects' classes."""
    import h5py

    with h5py.File(io.BytesIO(data), "r") as file:
        items = stored_items(file, source)
        unread = {item.id: item for item in (file["/"], *items.values())}
        classes = b""
        if is_stored_array(items.get(_CLASS_LIST)):
            listed = file[items[_CLASS_LIST][()].flat[0]]
            classes = listed[()].tobytes() if is_stored_array(listed) else b""
        return _value(file["/"], unread, 0), classes


def refuse_links(data: bytes, source: str) -> None:
    """MATLAB writes none, and the library for objects would follow them."""
    import h5py

    with h5py.File(io.BytesIO(data), "r") as file:
        for item in (file, *stored_items(file, source).values()):
            if isinstance(item, h5py.Group):
                is_inside = len(_members(item)) == len(item)
            else:
                is_inside = is_stored_array(item)
            if not is_inside:
                raise InputError(f"{source}: it links to other data. Save it again from MATLAB.")


def _members(group: Any) -> list[str]:
    import h5py

    return [name for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink)]


def _value(item: Any, unread: dict[Any, Any], depth: int) -> Any:
    """Each item is read once, so that references cannot loop or multiply."""
    import h5py

    is_skipped = item.attrs.keys() & {"MATLAB_empty", "MATLAB_object_decode", "MATLAB_sparse"}
    if unread.pop(item.id, None) is None or is_skipped or depth > DEEPEST:
        return []
    if isinstance(item, h5py.Group):
        members = {name: item[name] for name in _members(item) if not name.startswith("#")}
        fields = {name: _value(member, unread, depth + 1) for name, member in members.items()}
        if depth and members and all(map(_is_field_of_many, members.values())):
            return [
                dict(zip(fields, row, strict=True)) for row in zip(*fields.values(), strict=True)
            ]
        return fields
    if not is_stored_array(item):
        return []
    values = np.asarray(item[()])
    if h5py.check_ref_dtype(item.dtype):
        return [_value(item.file[cell], unread, depth + 1) for cell in values.flat if cell]
    if as_text(item.attrs.get("MATLAB_class")) == "char":
        rows = np.atleast_2d(values.T).astype("<u2")
        texts = [row.tobytes().decode("utf-16-le", "replace") for row in rows]
        return texts[0] if len(texts) == 1 else texts
    return np.squeeze(values.T)


def _is_field_of_many(member: Any) -> bool:
    """An array of structs keeps each field as references that have no class."""
    is_references = is_stored_array(member) and member.dtype.kind == "O"
    return is_references and "MATLAB_class" not in member.attrs
