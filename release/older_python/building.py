"""What the rewriting steps share."""

import ast

STAND_INS = "_stand_ins"
"""The name of `stand_ins.py` in the rewritten package."""


class TooNew(Exception):
    """The source has something that Python 3.8 lacks, and that is not rewritten."""


def refusal(node: ast.expr | ast.stmt | ast.pattern, what: str) -> TooNew:
    return TooNew(f"line {node.lineno}: {what}")


def stand_in(name: str) -> ast.expr:
    return ast.Attribute(ast.Name(STAND_INS), name)


def call(name: str, *arguments: ast.expr) -> ast.Call:
    """A call of one of the stand-ins."""
    return ast.Call(stand_in(name), list(arguments), [])
