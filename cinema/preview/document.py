"""A script's file, into which changes are written with its comments, order and layout kept."""

from collections.abc import Mapping, MutableMapping, Sequence
from difflib import SequenceMatcher
from itertools import takewhile
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, InlineTable, Table

from cinema.files.schema import LARGEST_TOML
from cinema.files.text import decode, encoding_of, read_bytes
from cinema.film.script.form import Script
from cinema.output.files import whole_file
from cinema.output.scripts import script_table
from cinema.output.targets import check_target

Origins = tuple[int | None, ...]
"""For each shot, which of the file's shots it is; None for a new one."""
_TABLE_LISTS = ("rider", "prop", "road", "shot")


class Document:
    def __init__(self, script: Script) -> None:
        """`script` is what the file holds now. One that has no file yet starts from nothing."""
        self.path = script.path
        self._script = script if script.path else Script()
        self._data = read_bytes(script.path, LARGEST_TOML) if script.path else b""

    def differs_from(self, target: Path) -> bool:
        """Whether writing there would replace something other than what was read."""
        is_same_file = self.path is not None and target.resolve() == self.path.resolve()
        return target.exists() and not (is_same_file and target.read_bytes() == self._data)

    def write(self, script: Script, origins: Origins, target: Path) -> None:
        check_target(target, (".toml",))
        document = tomlkit.parse(decode(self._data, str(self.path)))
        old, new = (
            script_table(self._script, self._script.folder),
            script_table(script, target.parent),
        )
        old_shots, new_shots = old.pop("shot", []), new.pop("shot", [])
        _patch(document, old, new)
        _patch_shots(document, old_shots, new_shots, origins)
        text, encoding = tomlkit.dumps(document).lstrip("\n"), encoding_of(self._data)
        if "\r\n" in self._data.decode(encoding):
            text = text.replace("\n", "\r\n")
        with whole_file(target) as draft:
            draft.write_bytes(text.encode(encoding))


def _patch(node: MutableMapping[str, Any], old: Mapping[str, Any], new: Mapping[str, Any]) -> None:
    """Touch only the keys whose values differ."""
    for key in old.keys() - new.keys():
        node.pop(key, None)
    for key, value in new.items():
        before, written = old.get(key), node.get(key)
        if value == before:
            continue
        if (
            isinstance(value, dict)
            and isinstance(before, dict)
            and isinstance(written, MutableMapping)
        ):
            _patch_table(node, key, before, value)
        elif isinstance(written, AoT) and isinstance(before, list) and len(before) == len(value):
            for table, was, now in zip(written, before, value, strict=True):
                _patch(table, was, now)
        elif isinstance(written, Array) and "\n" in written.as_string() and isinstance(value, list):
            _patch_lines(written, before or [], value)
        elif key in _TABLE_LISTS and isinstance(node, tomlkit.TOMLDocument) and written is None:
            node[key] = AoT([_table(entry) for entry in value])
        elif written is None and isinstance(node, Table):
            heading = _take_heading(node, nested=False)
            node[key] = _inline(value)
            node.value.body.extend(heading)
        else:
            node[key] = _inline(value)


def _patch_lines(array: Array, old: Sequence[Any], new: Sequence[Any]) -> None:
    """Change a list of several lines entry by entry, so that each keeps its comment."""
    matcher = SequenceMatcher(None, [*map(_text, old)], [*map(_text, new)], autojunk=False)
    for kind, start, end, first, last in reversed(matcher.get_opcodes()):
        if kind == "equal":
            continue
        shared = min(end - start, last - first)
        for index in reversed(range(start + shared, end)):
            del array[index]
        for offset, entry in enumerate(new[first:last]):
            if offset < shared:
                array[start + offset] = _inline(entry)
            else:
                array.insert(start + offset, _inline(entry))


def _take_heading(table: Table, nested: bool) -> list[Any]:
    """Remove and give the blank lines and comments that end a table, and so head the next one."""
    body = table.value.body
    while nested and body and isinstance(last := body[-1][1], Table | AoT):
        body = (last[-1] if isinstance(last, AoT) else last).value.body
    count = len(list(takewhile(lambda entry: entry[0] is None, reversed(body))))
    heading = body[len(body) - count :]
    del body[len(body) - count :]
    return heading


def _patch_table(
    parent: MutableMapping[str, Any], key: str, old: dict[str, Any], new: dict[str, Any]
) -> None:
    if isinstance(parent[key], InlineTable) and old.keys() != new.keys():
        # Written again in its own order, since adding to one in place spoils its spacing.
        in_order = {name: None for name in parent[key] if name in new}
        parent[key] = _inline(in_order | new)
    else:
        _patch(parent[key], old, new)


def _patch_shots(
    document: tomlkit.TOMLDocument, old: Sequence[Any], new: Sequence[Any], origins: Origins
) -> None:
    if old == new:
        return
    shots: Any = document.get("shot")
    if not isinstance(shots, list):
        only = [shots if isinstance(shots, Table) else _table(old[0])] if old else []
        document.pop("shot", None)
        document["shot"] = AoT(only)
        shots = document["shot"]
    for number, (shot, origin) in enumerate(zip(new, origins, strict=True)):
        if origin is None and isinstance(shots, AoT):
            table = _table(shot)
            heading = _take_heading(shots[number - 1], nested=True) if number else []
            shots.insert(number, table)
            table.trivia.indent = "\n"
            table.value.body.extend(heading)
            if number + 1 < len(shots) and heading:
                shots[number + 1].trivia.indent = ""
        elif origin is None:
            shots.insert(number, _inline(shot))
        else:
            _patch(shots[number], old[origin], shot)


def _table(entry: Mapping[str, Any]) -> Table:
    table = tomlkit.table()
    for key, value in entry.items():
        table[key] = _inline(value)
    return table


def _inline(value: Any) -> Any:
    return tomlkit.value(_text(value))


def _text(value: Any) -> str:
    """As a person would type it: on one line, with whole numbers bare and one name unlisted."""
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(key).as_string()} = {_text(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}" if value else "{}"
    if isinstance(value, list):
        is_one_name = len(value) == 1 and isinstance(value[0], str)
        return _text(value[0]) if is_one_name else f"[{', '.join(map(_text, value))}]"
    is_whole = isinstance(value, float) and value.is_integer()
    return str(tomlkit.item(int(value) if is_whole else value).as_string())
