"""The docstrings under a form's fields, which describe them in its JSON Schema.

pydantic can read them too, but it does so for every form as it is imported, which is slow.
"""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise


def field_descriptions(form: type) -> dict[str, str]:
    """Of its own fields and of those that it inherits."""
    descriptions: dict[str, str] = {}
    for ancestor in reversed(form.__mro__):
        descriptions |= _described_classes(ancestor.__module__).get(ancestor.__name__, {})
    return descriptions


@cache
def _described_classes(module: str) -> dict[str, dict[str, str]]:
    try:
        tree = ast.parse(inspect.getsource(sys.modules[module]))
    except (OSError, TypeError):  # It is built in, or installed without its source.
        return {}
    return {node.name: _docstrings(node) for node in tree.body if isinstance(node, ast.ClassDef)}


def _docstrings(definition: ast.ClassDef) -> dict[str, str]:
    docstrings = {}
    for statements in pairwise(definition.body):
        match statements:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(ast.Constant(str(text))):
                docstrings[name] = inspect.cleandoc(text)
    return docstrings
