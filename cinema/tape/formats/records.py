"""JSON: a list of rows, a table of columns, or one row on each line."""

import json
from typing import Any

from cinema.errors import InputError
from cinema.tape.formats.arrays import table_from_tree
from cinema.tape.table import Table


def read_json(text: str, source: str) -> Table:
    try:
        tree = json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise _invalid(source, error.lineno, error) from None
        tree = _one_a_line(text, source)
    if isinstance(tree, dict):
        framing = ("index", "schema") if tree.keys() & {"columns", "schema"} else ()
        tree = {
            name: _by_row_number(column) for name, column in tree.items() if name not in framing
        }
    return table_from_tree(tree, source)


def _one_a_line(text: str, source: str) -> list[Any]:
    rows, lines = [], text.split("\n")
    for number, line in enumerate(lines, start=1):
        try:
            rows += [json.loads(line)] if line.strip() else []
        except json.JSONDecodeError as error:
            if number < len(lines):  # The last may have been cut short.
                raise _invalid(source, number, error) from None
    return rows


def _by_row_number(column: Any) -> Any:
    """pandas writes a column as a table from row numbers to values."""
    is_numbered = isinstance(column, dict) and column and all(key.isdigit() for key in column)
    return list(column.values()) if is_numbered else column


def _invalid(source: str, line: int, error: json.JSONDecodeError) -> InputError:
    return InputError(f"{source}, line {line}: this is not valid JSON: {error.msg}. Save it again.")
