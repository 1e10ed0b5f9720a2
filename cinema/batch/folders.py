"""Finding what can be filmed in a folder."""

import os
from collections.abc import Iterator
from pathlib import Path

from cinema.batch.store import PAGES
from cinema.errors import InputError
from cinema.files.schema import read_toml
from cinema.film.script.sources import is_drawing, is_tape
from cinema.tape.formats.packing import without_packing
from cinema.tape.formats.ros.folders import bag_files
from cinema.vehicle.files import read_bicycle

_TAPE_SUFFIXES = {
    *(".csv", ".tsv", ".txt", ".dat", ".log", ".json", ".jsonl", ".xlsx", ".xml"),
    *(".mat", ".npy", ".npz", ".h5", ".hdf5", ".gpx", ".tcx", ".fit", ".vbo"),
    *(".nc", ".parquet", ".feather", ".arrow", ".bag", ".mcap", ".db3"),
}


def files_in(folder: Path, output: Path) -> Iterator[Path]:
    """At any depth and in order, without what is hidden and what the batch writes."""

    def refuse(error: OSError) -> None:
        raise InputError(
            f"{error.filename}: it cannot be read: {error.strerror}. Check its permissions."
        )

    output = output.resolve()
    for name, folders, files in os.walk(folder, onerror=refuse):
        here = Path(name)
        folders[:] = sorted(f for f in folders if f[0] != "." and (here / f).resolve() != output)
        written = PAGES if here.resolve() == output else ()
        if bag := bag_files(here):
            yield here
            files = [file for file in files if here / file not in bag]
        for file in sorted(files):
            suffix = Path(without_packing(file.lower())).suffix
            if suffix in (*_TAPE_SUFFIXES, ".toml") and file[0] != "." and file not in written:
                yield here / file


def is_source(path: Path, with_scripts: bool) -> bool:
    """False for a style, drawing, bicycle or network. A damaged file counts, to tell its fault."""
    from cinema.world.maps.sumo.read import is_beside_traffic

    if not path.is_file():
        return True
    try:
        if path.suffix.lower() == ".txt":
            read_bicycle(path)
            return False
        if is_tape(path):
            return not is_beside_traffic(path)
        is_script = bool(read_toml(path).keys() & {"rider", "prop", "shot"})
        return with_scripts and is_script and not is_drawing(path)
    except InputError:
        return True
