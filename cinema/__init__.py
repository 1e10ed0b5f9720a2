"""Films of a bicycle and its rider, made from a dynamics tape.

The public names are those in `__all__`. They are imported when first used, so that the command
line starts at once.
"""

# ruff: noqa: F405
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cinema.api.public import *  # noqa: F403

__all__ = [
    "Camera",
    "Film",
    "InputError",
    "Inset",
    "Keys",
    "OutputError",
    "Overlay",
    "Pane",
    "Prop",
    "Rider",
    "Road",
    "Shot",
    "Style",
    "Tape",
    "read_film",
    "read_tape",
    "simulate",
    "write_tape",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'cinema' has no attribute {name!r}")
    return getattr(import_module("cinema.api.public"), name)


def __dir__() -> list[str]:
    return __all__
