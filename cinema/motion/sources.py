"""Tapes from any source: a recording, or a maneuver that is simulated."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cinema.bicycle.files import changed_bicycle, read_bicycle
from cinema.errors import InputError, located
from cinema.motion.form import Maneuver
from cinema.schema import read_toml, validate
from cinema.stamps import noting_reads
from cinema.tape.reading import read_tapes
from cinema.tape.settings import TapeSettings
from cinema.tape.tape import Tape


def is_maneuver(table: Mapping[str, Any]) -> bool:
    rider = table.get("rider")
    if isinstance(rider, list) or (isinstance(rider, Mapping) and "tape" in rider):
        return False
    return bool(table.keys() & Maneuver.model_fields.keys())


def load_tapes(path: Path, settings: TapeSettings) -> list[Tape]:
    """Of the settings, only `bicycle` means anything to a maneuver."""
    if path.suffix.lower() != ".toml":
        return read_tapes(path, settings)
    with noting_reads() as stamps:
        table = read_toml(path)
        if not is_maneuver(table):
            raise InputError(f"{path}: this is not a maneuver or a tape. Name one that is.")
        maneuver = validate(Maneuver, table, str(path))
        with located(str(path)):
            for key in sorted({k for k, v in settings.given().items() if v} - {"bicycle", "axes"}):
                raise InputError(
                    f"`{key}` says how to read a file, and this is a maneuver. Leave it out."
                )
            tape = simulate(maneuver, path.stem, path.parent, settings.bicycle)
    return [replace(tape, files=tuple(dict.fromkeys([path, *stamps])))]


def simulate(
    maneuver: Maneuver, name: str, folder: Path = Path(), other_bicycle: str | None = None
) -> Tape:
    from cinema.motion.bodies import build_bodies
    from cinema.motion.recording import record
    from cinema.motion.simulator import Simulator

    changes: dict[str, Any] = dict(maneuver.bicycle)
    base = str(changes.pop("base", "default"))
    with located("bicycle"):
        bicycle = changed_bicycle(read_bicycle(other_bicycle or base, folder), changes)
        build = build_bodies(bicycle, maneuver.rider.mass)
    return record(Simulator(maneuver, build).run(), bicycle, name, build.notices)
