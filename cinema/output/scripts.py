"""Scripts as TOML files."""

from pathlib import Path

import tomlkit

from cinema.errors import InputError
from cinema.film.script import Script
from cinema.film.starter import starter_script
from cinema.output.files import check_target, saved_name, whole_file
from cinema.tape.settings import TapeSettings
from cinema.tape.tape import Tape


def write_script(script: Script, target: Path) -> Path:
    """Only what was given is written, and paths are made relative to the new file."""

    def relocated(name: str) -> str:
        file = script.folder / name
        return saved_name(target.parent, file) if file.is_file() else name

    table = script.model_dump(mode="json", exclude_unset=True, exclude_none=True, context=relocated)
    return _write(tomlkit.dumps(table), target)


def write_starter(tape: Tape, settings: TapeSettings, target: Path) -> Path:
    if target.is_file():
        raise InputError(f"{target}: it exists already, and would be lost. Choose another with -o.")
    rider = {"tape": saved_name(target.parent, tape.files[0])}
    rider |= {key: value for key, value in sorted(settings.given().items()) if value}
    if settings.bicycle:
        rider["bicycle"] = saved_name(target.parent, Path(settings.bicycle))
    return _write(starter_script(tape, rider), target)


def _write(text: str, target: Path) -> Path:
    check_target(target, (".toml",))
    with whole_file(target) as draft:
        draft.write_text(text, encoding="utf-8")
    return target
