"""MATLAB, NumPy and HDF5 files. Nothing is unpickled, and no link out of them is followed."""

import io
import math
import zipfile
from typing import Any

import numpy as np

from cinema.errors import InputError
from cinema.tape.formats.arrays import table_from_tree
from cinema.tape.table import Table, check_extent


def read_npy(data: bytes, source: str) -> Table:
    return table_from_tree(_array(data, source), source)


def read_npz(data: bytes, source: str) -> Table:
    archive = zipfile.ZipFile(io.BytesIO(data))
    arrays = {
        name.removesuffix(".npy"): _array(archive.read(name), source) for name in archive.namelist()
    }
    return table_from_tree(arrays, source)


def _array(data: bytes, source: str) -> Any:
    file = io.BytesIO(data)
    is_first_version = np.lib.format.read_magic(file) == (1, 0)
    read_header = (
        np.lib.format.read_array_header_1_0
        if is_first_version
        else np.lib.format.read_array_header_2_0
    )
    shape, _, kind = read_header(file)
    if kind.hasobject:
        raise InputError(
            f"{source}: it holds pickled objects, which could run code. "
            "Save plain arrays, as with numpy.savez(path, time=t, roll=roll)."
        )
    if math.prod(shape) * kind.itemsize > len(data):
        raise InputError(f"{source}: it is shorter than its header says. Save or copy it again.")
    return np.load(io.BytesIO(data), allow_pickle=False)


def read_mat(data: bytes, source: str) -> Table:
    from scipy.io import loadmat

    _check_mat_size(data, source)
    file: Any = io.BytesIO(data)
    variables = loadmat(file, simplify_cells=True)
    return table_from_tree({k: v for k, v in variables.items() if not k.startswith("__")}, source)


def _check_mat_size(data: bytes, source: str) -> None:
    """Each compressed variable says in its first bytes how long it is unpacked."""
    import zlib

    order, at, total = "<u4" if data[126:128] == b"IM" else ">u4", 128, 0
    while at + 8 <= len(data):
        kind, size = np.frombuffer(data, order, 2, at).tolist()
        if kind == 15:
            total += int(
                np.frombuffer(zlib.decompressobj().decompress(data[at + 8 : at + 4096], 8), order)[
                    1
                ]
            )
        at += 8 + size
    check_extent(source, cells=total // 8)


def read_hdf5(data: bytes, source: str) -> Table:
    """Also MATLAB's version 7.3."""
    import h5py

    tree: dict[str, Any] = {}
    units: dict[str, str] = {}
    found: list[tuple[str, Any]] = []
    with h5py.File(io.BytesIO(data), "r") as file:
        file.visititems(lambda name, item: found.append((name, item)))  # Hard links only.
        datasets = [(name, item) for name, item in found if _is_plain(name, item)]
        check_extent(
            source, cells=sum(item.size * item.dtype.itemsize // 8 for _, item in datasets)
        )
        for name, item in datasets:
            *groups, leaf = name.split("/")
            branch = tree
            for group in groups:
                branch = branch.setdefault(group, {})
            branch[leaf] = item[()]
            unit = item.attrs.get("units", item.attrs.get("unit", ""))
            units[name] = unit.decode(errors="replace") if isinstance(unit, bytes) else str(unit)
        for item in (file, *(item for _, item in found)):
            for key, value in item.attrs.items():
                if not key.startswith("MATLAB") and (
                    np.size(value) == 1 or key in ("columns", "names")
                ):
                    tree.setdefault(key, value)
    return table_from_tree(tree, source, units)


def _is_plain(name: str, item: Any) -> bool:
    if (
        not hasattr(item, "dtype")
        or not hasattr(item, "shape")
        or item.shape is None
        or name.startswith("#")
    ):
        return False
    is_text = item.attrs.get("MATLAB_class") in (b"char", b"cell") or "MATLAB_empty" in item.attrs
    return not (is_text or item.external or item.is_virtual)
