"""NumPy's .npy and .npz files. Nothing is unpickled."""

import io
import math
import zipfile
from typing import Any

import numpy as np

from cinema.errors import InputError
from cinema.tape.formats.arrays.trees import table_from_tree
from cinema.tape.table import Table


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
