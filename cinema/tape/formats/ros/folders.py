"""The folder that a ROS 2 bag is."""

import re
from collections.abc import Iterator
from pathlib import Path

from cinema.errors import InputError
from cinema.files.parcels import files_in, is_file
from cinema.files.stamps import stamp_of
from cinema.files.text import MEGABYTE, read_bytes
from cinema.tape.table import LARGEST_FILE

_SUFFIXES = (".db3", ".mcap", ".db3.zstd", ".mcap.zstd")
_METADATA = "metadata.yaml"


def bag_files(folder: Path) -> list[Path]:
    """The files that hold a bag's messages, in order. Empty if this is not a bag's folder.

    A recorder that was stopped hard leaves no metadata, but its files are named after the folder.
    A folder with CSV files in it stands for those.
    """
    files = [file for suffix in _SUFFIXES for file in files_in(folder, suffix)]
    if not files or files_in(folder, ".csv"):
        return []
    files = [file for file in files if file.with_suffix("") not in files]
    is_named = all(re.match(rf"{re.escape(folder.name)}_\d+\.", file.name) for file in files)
    is_bag = is_file(folder / _METADATA) or (is_named and any("_0." in f.name for f in files))
    return sorted(files, key=lambda file: (len(file.name), file.name)) if is_bag else []


def read_bag_files(files: list[Path], source: str) -> Iterator[bytes]:
    if sum(stamp[1] for file in files if (stamp := stamp_of(file))) > LARGEST_FILE:
        raise InputError(
            f"{source}: this bag is larger than {LARGEST_FILE // MEGABYTE} MB, which is the limit. "
            "Keep only the topics of the motion, as with `ros2 bag convert`."
        )
    if is_file(metadata := files[0].with_name(_METADATA)):
        read_bytes(metadata, LARGEST_FILE)  # So that it travels in a parcel, and marks the bag.
    return (read_bytes(file, LARGEST_FILE) for file in files)
