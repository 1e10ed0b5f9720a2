"""The libraries that only some formats need, and that are installed as extras."""

from importlib import import_module
from typing import Any

from cinema.errors import InputError


def import_extra(module: str, extra: str, source: str, content: str) -> Any:
    """`content` says what needs it, such as "a Parquet file"."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{source}: reading {content} needs the extra `{extra}`. "
            f'Install it with `pip install ".[{extra}]"` in cinema\'s folder.'
        ) from None
