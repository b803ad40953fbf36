"""Rewriting one module's syntax tree, so that it needs nothing newer than Python 3.8."""

import ast

from . import patterns
from .building import STAND_INS, call, refusal, stand_in

_REPLACED = {
    "dataclasses.KW_ONLY",
    "functools.cache",
    "hashlib.sha1",
    "tempfile.TemporaryDirectory",
    "typing.Concatenate",
    "typing.ParamSpec",
    "typing.TypeAlias",
    "typing.TypeGuard",
}
"""Each has a stand-in of its own name."""

_REPLACED_METHODS = {"is_relative_to", "removeprefix", "removesuffix"}

_REFUSED = {
    ".addnext": "the AppImage's lxml moves the text after the element; see tree.insert_after",
    "TimeoutError": "a socket raises socket.timeout instead",
    "math.dist": "its last bits differ",
    "math.hypot": "its last bits differ",
    "typing.get_type_hints": "the annotations cannot be evaluated",
}
"""These exist in Python 3.8, but behave otherwise there."""

_REFUSED_METHODS = {"bit_count", "hardlink_to", "readlink", "with_stem"}
"""These are newer, and Vermin sees that only where it can tell the object's type."""

_DATACLASS_SETTINGS = {"eq", "frozen", "init", "kw_only", "order", "repr", "unsafe_hash"}

_GENERIC_BUILTINS = {"dict", "frozenset", "list", "set", "tuple", "type"}


def _classes(hint: ast.expr) -> ast.expr:
    """A type as `isinstance` takes it: without parameters, and as a tuple if it is a union."""
    match hint:
        case ast.BinOp(left, ast.BitOr(), right):
            return ast.Tuple([_classes(left), _classes(right)])
        case ast.Subscript(origin) if ast.unparse(origin) != "Literal":
            return origin
        case ast.Constant(None):
            return ast.Call(ast.Name("type"), [hint], [])
    return hint


def _template(text: ast.JoinedStr, values: list[ast.expr]) -> str:
    """An f-string as `str.format` takes it. Its expressions are added to `values`."""
    template = ""
    for piece in text.values:
        if isinstance(piece, ast.FormattedValue):
            values.append(piece.value)
            conversion = f"!{chr(piece.conversion)}" if piece.conversion > 0 else ""
            spec = piece.format_spec
            form = f":{_template(spec, values)}" if isinstance(spec, ast.JoinedStr) else ""
            template += "{" + conversion + form + "}"
        else:
            template += ast.literal_eval(piece).replace("{", "{{").replace("}", "}}")
    return template


class _Rewriter(ast.NodeTransformer):
    def __init__(self, depth: int) -> None:
        self._depth, self._generics = depth, set(_GENERIC_BUILTINS)

    def visit_arg(self, node: ast.arg) -> ast.arg:
        return ast.arg(node.arg)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        """The annotation stays, since it may make a field, but only as text."""
        hint = ast.unparse(node.annotation)
        if hint == "KW_ONLY":
            return None
        if hint == "TypeAlias" and node.value:
            node.value = _classes(node.value)
        node.annotation = ast.Constant(hint)
        return self.generic_visit(node)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.ImportFrom]:
        if (node.module or "").partition(".")[0] == "collections":
            self._generics |= {one.asname or one.name for one in node.names}
        for one in node.names:
            self._check(node, f"{node.module}.{one.name}")
        replaced = [one for one in node.names if f"{node.module}.{one.name}" in _REPLACED]
        node.names = [one for one in node.names if one not in replaced]
        return [
            one for one in (node, ast.ImportFrom(STAND_INS, replaced, self._depth)) if one.names
        ]

    def _check(self, node: ast.expr | ast.stmt, name: str) -> None:
        if name in _REFUSED:
            raise refusal(node, f"{name}, since on Python 3.8 {_REFUSED[name]}")

    def visit_Name(self, node: ast.Name) -> ast.AST:
        self._check(node, node.id)
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        name = ast.unparse(node)
        self._check(node, name)
        self._check(node, f".{node.attr}")
        if node.attr in _REFUSED_METHODS | _REPLACED_METHODS:  # Calls of the latter are gone.
            raise refusal(node, f"the method {node.attr}")
        return stand_in(node.attr) if name in _REPLACED else self.generic_visit(node)

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        if isinstance(node.value, ast.Name) and node.value.id in self._generics:
            return node.value
        is_from_end = isinstance(node.slice, ast.Slice | ast.UnaryOp)
        if is_from_end and ast.unparse(node.value).endswith(".parents"):
            raise refusal(node, "a slice of a path's parents, or an index from their end")
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        settings = {str(one.arg) for one in node.keywords}
        match node.func:
            case ast.Name("isinstance" | "issubclass"):
                node.args[1] = _classes(node.args[1])
            case ast.Name("cast"):
                node.args[0] = ast.Constant(ast.unparse(node.args[0]))
            case ast.Name("zip") if settings:
                node.func = stand_in("zip_with")
            case ast.Name("dataclass") if newer := settings - _DATACLASS_SETTINGS:
                raise refusal(node, f"a dataclass with {', '.join(sorted(newer))}")
            case ast.Name("dataclass"):
                # Its fields can then be given by place too, which the type checker lets no one do.
                node.keywords = [one for one in node.keywords if one.arg != "kw_only"]
            case ast.Attribute(owner, method) if method in _REPLACED_METHODS:
                return call(method, *map(self.visit, (owner, *node.args)))
        return self.generic_visit(node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        if not isinstance(node.op, ast.BitOr):
            return self.generic_visit(node)
        if "None" in map(ast.unparse, (node.left, node.right)):
            raise refusal(node, "a union of types that is not marked as a TypeAlias")
        return call("union", self.visit(node.left), self.visit(node.right))

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        if not isinstance(node.op, ast.BitOr):
            return self.generic_visit(node)
        if any(isinstance(one, ast.Call) for one in ast.walk(node.target)):
            raise refusal(node, "a call on the left of |=, which would be made twice")
        self.generic_visit(node)
        return ast.Assign([node.target], call("update", node.target, node.value))

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        """From Python 3.12 on, `ast.unparse` may nest quotes as older versions cannot read them."""
        values: list[ast.expr] = []
        method = ast.Attribute(ast.Constant(_template(node, values)), "format")
        return ast.Call(method, [self.visit(value) for value in values], [])

    def visit_Match(self, node: ast.Match) -> list[ast.stmt]:
        self.generic_visit(node)
        return patterns.as_conditions(node)


def rewritten(source: bytes | str, depth: int) -> str:
    """The source for Python 3.8. The `depth` is 1 for a module at the top of its package."""
    tree = _Rewriter(depth).visit(ast.parse(source))
    if any(isinstance(one, ast.Name) and one.id == STAND_INS for one in ast.walk(tree)):
        # A docstring and imports from the future must stay first.
        futures = sum(getattr(one, "module", None) == "__future__" for one in tree.body)
        place = futures + (ast.get_docstring(tree) is not None)
        tree.body.insert(place, ast.ImportFrom(None, [ast.alias(STAND_INS)], depth))
    return ast.unparse(ast.fix_missing_locations(tree)) + "\n"
