"""Names for films that say what they show, and differ on any file system."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from cinema.batch.sweeps import Choice
from cinema.output.targets import not_a_device
from cinema.tape.formats.detect import tape_name

_LONGEST_BYTES = 160


def film_names(films: Sequence[tuple[Path, Sequence[Choice]]]) -> list[str]:
    """Names that clash get their source's folder in front; if they still do, a number behind."""
    homes: dict[str, set[Path]] = {}
    for source, _ in films:
        homes.setdefault(_folded(_name(tape_name(source), ())), set()).add(source.parent)
    names = []
    for source, choices in films:
        stem = tape_name(source)
        is_shared = len(homes[_folded(_name(stem, ()))]) > 1
        names.append(_name(f"{source.parent.name}-{stem}" if is_shared else stem, choices))
    taken, seen = set(map(_folded, names)), Counter[str]()
    for index, name in enumerate(names):
        folded = _folded(name)
        seen[folded] += 1
        if seen[folded] > 1:
            while f"{folded}-{seen[folded]}" in taken:
                seen[folded] += 1
            names[index] = f"{name}-{seen[folded]}"
            taken.add(_folded(names[index]))
    return names


def _name(stem: str, choices: Sequence[Choice]) -> str:
    text = "_".join([stem, *(f"{choice.key}={choice.text}" for choice in choices)])
    text = re.sub(r"[^\w.=+-]+", "-", unicodedata.normalize("NFC", text))
    text = text.encode()[:_LONGEST_BYTES].decode(errors="ignore").strip(".-") or "film"
    return not_a_device(text)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name.upper().casefold())
