"""From sources and flags to a tape or a reel."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cinema.bicycle.files import locate_bicycle
from cinema.builtin import find_file
from cinema.camera.form import preset_cameras
from cinema.cli.messages import tell
from cinema.cli.options import PictureFlags, TapeFlags
from cinema.errors import InputError, located, unknown
from cinema.film.actor import rider_tapes
from cinema.film.overlays.form import Overlay
from cinema.film.overrides import Overrides
from cinema.film.reel import Reel
from cinema.film.script import Paced, Rider, Script, Shot
from cinema.film.shelf import Shelf
from cinema.film.sources import (
    drawing_script,
    find_source,
    is_drawing,
    is_tape,
    read_script,
    side_by_side,
)
from cinema.motion.sources import load_tapes
from cinema.picture.style import builtin_styles
from cinema.schema import Model, validate
from cinema.tape.readers.formats import tape_name
from cinema.tape.reading import builtin_tapes, find_tape, only_tape
from cinema.tape.settings import TapeSettings, parse_columns
from cinema.tape.tape import Tape

if TYPE_CHECKING:
    from cinema.preview.editor import Editor


def _checked(model: type[Model], flags: dict[str, Any], **required: Any) -> dict[str, Any]:
    """The flags that were given, once the model has accepted each."""
    given = {key: value for key, value in flags.items() if value is not None and value is not False}
    try:
        validate(model, given | required, "")
    except InputError as error:
        raise InputError(f"--{error}".replace("--columns", "--column")) from None
    return given


def tape_settings(flags: TapeFlags) -> TapeSettings:
    given = asdict(flags)
    with located("--column"):
        given["columns"] = parse_columns(given.pop("column") or ())
    if flags.bicycle is not None:
        with located("--bicycle"):
            given["bicycle"] = locate_bicycle(flags.bicycle)
    return TapeSettings(**_checked(TapeSettings, given))


def tapes_in(source: str, flags: TapeFlags) -> list[Tape]:
    return load_tapes(find_tape(source), tape_settings(flags))


def load_tape(source: str, flags: TapeFlags) -> Tape:
    return only_tape(tapes_in(source, flags), source)


def load_maneuver(source: str, bicycle: str | None) -> Tape:
    if find_tape(source).suffix.lower() != ".toml":
        raise InputError(f"{source}: a maneuver is a .toml file. Name one, such as slalom.")
    return load_tape(source, TapeFlags(bicycle=bicycle))


def tapes_and_channels(names: list[str], flags: TapeFlags) -> tuple[list[Tape], list[str]]:
    """The first name is a tape, and so is any other that is a file or a built-in one."""
    sources = [names[0], *(n for n in names[1:] if n in builtin_tapes() or os.path.isfile(n))]  # noqa: PTH113
    tapes = [tape for source in sources for tape in tapes_in(source, flags)]
    return tapes, [name for name in names if name not in sources] or ["roll", "steer"]


def load_reel(sources: list[str], tape_flags: TapeFlags, flags: PictureFlags) -> tuple[Reel, str]:
    """The reel, and a name for its files."""
    shelf = Shelf()
    script, overrides, name = load_script(sources, tape_flags, flags, shelf)
    reel = Reel(overrides.applied_to(script), flags.fast, shelf=shelf)
    tell(reel.notices)
    return reel, name


def load_editor(
    sources: list[str], tape_flags: TapeFlags, flags: PictureFlags, follow: bool
) -> "Editor":
    from cinema.preview.editor import Editor
    from cinema.preview.live import LiveTape

    shelf = Shelf()
    if not follow:
        script, overrides, name = load_script(sources, tape_flags, flags, shelf)
        return Editor(script, overrides, name, shelf, is_example=not Path(sources[0]).is_file())
    if len(sources) > 1 or sources[0].lower().endswith(".toml"):
        raise InputError("--follow: it follows one tape. Name its file, or - for standard input.")
    overrides = flag_overrides(tape_flags, flags)
    live = LiveTape(Path(sources[0]), overrides.tape)
    return Editor(Script(rider=(Rider(tape=sources[0]),)), overrides, live.name, shelf, live=live)


def load_script(
    sources: list[str], tape_flags: TapeFlags, flags: PictureFlags, shelf: Shelf
) -> tuple[Script, Overrides, str]:
    overrides = flag_overrides(tape_flags, flags)
    paths = [find_source(sources[0])] if len(sources) == 1 else [find_tape(s) for s in sources]
    others = [path for path in paths if not is_tape(path)]
    if others and len(paths) > 1:
        raise InputError(f"{others[0]}: only tapes can share a scene. Film this one by itself.")
    if not others:
        script = _tape_script(paths, overrides.tape, flags, shelf)
    elif is_drawing(paths[0]):
        name = overrides.film.pop("camera", "default")
        if name not in preset_cameras():
            raise InputError(f"--camera: {unknown('camera', name, preset_cameras())}")
        script = drawing_script(paths[0], preset_cameras()[name])
    else:
        script = read_script(paths[0])
    return script, overrides, "-vs-".join(map(tape_name, paths))[:120]


def _tape_script(
    paths: list[Path], settings: TapeSettings, flags: PictureFlags, shelf: Shelf
) -> Script:
    # A file in this folder may have the name of a built-in tape.
    names = [f"./{path}" if str(path) in builtin_tapes() else str(path) for path in paths]
    riders = [Rider(tape=name, **settings.given()) for name in names]
    if len(riders) == 1:
        return Script(rider=tuple(riders))
    placings, notices = side_by_side(
        [rider_tapes(r, Script(), shelf)[0] for r in riders], flags.ghost
    )
    tell(notices)
    placed = tuple(
        rider.changed(**placing) for rider, placing in zip(riders, placings, strict=True)
    )
    has_legend = "legend" in (flags.overlay or ())
    return Script(rider=placed, overlay=() if has_legend else (Overlay(kind="legend"),))


def flag_overrides(tape_flags: TapeFlags, flags: PictureFlags) -> Overrides:
    values = asdict(flags)
    film = {
        key: values[key] for key in ("size", "fps", "shutter", "camera", "scenery", "transparent")
    }
    if flags.style is not None:
        with located("--style"):
            film["style"] = str(
                find_file("style", flags.style, Path(), builtin_styles()).absolute()
            )
    if flags.overlay:
        film["overlay"] = [_overlay(text) for text in flags.overlay]
    rider = {key: values[key] for key in ("bars", "height", "color", "riderless")}
    _checked(Shot, {"start": flags.start, "end": flags.end})
    _checked(Paced, {"speed": flags.speed})
    return Overrides(
        _checked(Script, film),
        _checked(Rider, rider, tape=""),
        tape_settings(tape_flags),
        flags.speed,
        flags.start,
        flags.end,
    )


def _overlay(text: str) -> dict[str, Any]:
    kind, equals, value = text.partition("=")
    if not equals:
        return {"kind": kind}
    return (
        {"kind": kind, "channel": value.split(",")}
        if kind in ("chart", "arrow")
        else {"kind": kind, "text": value}
    )
