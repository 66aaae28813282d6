"""The messages that are written in pitviz's source."""

import ast
from functools import cache
from pathlib import Path

import pitviz

PACKAGE = Path(pitviz.__file__).parent


@cache
def modules():
    """Return the syntax tree of each module, by its path inside the package."""
    return {
        path.relative_to(PACKAGE).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
        for path in PACKAGE.rglob("*.py")
    }


def sentences(tree):
    """Yield each string that has a space, but no docstring. A field of an f-string becomes 7."""
    skipped = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        text = ""
        if isinstance(node, ast.JoinedStr):
            skipped.update(node.values)
            text = "".join(p.value if isinstance(p, ast.Constant) else "7" for p in node.values)
        elif isinstance(node, ast.Constant) and node not in skipped:
            text = node.value
        if isinstance(text, str) and " " in text:
            yield text


def calls(*names):
    """Return every call of a function that has one of these names."""
    return [
        node
        for tree in modules().values()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in names
    ]
