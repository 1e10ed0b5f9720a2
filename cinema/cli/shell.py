"""A command's arguments: file names, which shells pass on in different states, and added flags."""

import glob
import os
import sys
from itertools import pairwise

# This flag's value may have a * that matches riders, not files.
_NOT_FILES = "--id"


def as_meant(arguments: list[str]) -> list[str]:
    if sys.platform == "win32":
        arguments = expanded(arguments)
    return [f"./{text}" if _is_dashed_file(text) else text for text in arguments]


def expanded(arguments: list[str]) -> list[str]:
    """With ~, * and ? filled in, which the shells of Windows leave to each program."""
    result = []
    for before, text in pairwise(["", *arguments]):
        if text.startswith(("~/", "~\\")):
            text = os.path.expanduser(text)  # noqa: PTH111 - never raises
        is_pattern = before != _NOT_FILES and ("*" in text or "?" in text)
        found = glob.glob(text.replace("[", "[[]")) if is_pattern else []  # noqa: PTH207
        result += sorted(found) or [text]
    return result


def _is_dashed_file(text: str) -> bool:
    """Whether it is a file such as -a.csv, which would be taken for flags."""
    return text.startswith("-") and text[1:2].isalpha() and "." in text and os.path.lexists(text)


def with_flags_added(arguments: list[str], flags: list[str]) -> list[str]:
    """`flags` come in pairs with their values. Each takes the place of one that sets the same."""

    def setting(flag: str, value: str) -> tuple[str, str]:
        return flag, value.partition("=")[0].strip().lower() if flag == "--column" else ""

    added = {setting(*pair): pair for pair in zip(flags[::2], flags[1::2], strict=True)}
    words = [w for text in arguments for w in (text.split("=", 1) if text[:2] == "--" else [text])]
    is_replaced = [setting(*pair) in added for pair in pairwise([*words, ""])]
    kept = [w for n, w in enumerate(words) if not (is_replaced[n] or (n and is_replaced[n - 1]))]
    return [*kept, *(word for pair in added.values() for word in pair)]
