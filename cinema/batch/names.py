"""Names for films that say what they show, and differ on any file system."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from cinema.batch.sweeps import Choice
from cinema.files.names import folded, free_name
from cinema.output.targets import not_a_device
from cinema.tape.formats.detect import tape_name

_LONGEST_BYTES = 160


def film_names(films: Sequence[tuple[Path, Sequence[Choice]]]) -> list[str]:
    """Names that clash get their source's folder in front; if they still do, a number behind."""
    homes: dict[str, set[Path]] = {}
    for source, _ in films:
        homes.setdefault(folded(_name(tape_name(source), ())), set()).add(source.parent)
    names = []
    for source, choices in films:
        stem = tape_name(source)
        is_shared = len(homes[folded(_name(stem, ()))]) > 1
        names.append(_name(f"{source.parent.name}-{stem}" if is_shared else stem, choices))
    return _told_apart(names)


def _told_apart(names: list[str]) -> list[str]:
    """The first of each name keeps it, even one like `run-2` that comes after two `run`s."""
    taken, uses = set(map(folded, names)), Counter[str]()
    distinct = []
    for name in names:
        uses[folded(name)] += 1
        if (use := uses[folded(name)]) > 1:
            name = free_name(name, lambda candidate: folded(candidate) in taken, number=use)
            taken.add(folded(name))
        distinct.append(name)
    return distinct


def _name(stem: str, choices: Sequence[Choice]) -> str:
    text = "_".join([stem, *(f"{choice.key}={choice.text}" for choice in choices)])
    text = re.sub(r"[^\w.=+-]+", "-", unicodedata.normalize("NFC", text))
    text = text.encode()[:_LONGEST_BYTES].decode(errors="ignore").strip(".-") or "film"
    return not_a_device(text)
