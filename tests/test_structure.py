"""No room imports one above it, and no modules import each other in a circle."""

import ast
import graphlib
import re

import pytest

from helpers import ROOT

PACKAGE, CRATE = ROOT / "python/sample_spheres", ROOT / "rust_core/src"
PYTHON_ROOMS = [
    "_api",
    "_svg",
    "_shape",
    "_rig",
    "_migration",
    "_warp",
    "_sampling",
    "_fill",
    "_animate",
    "_editor",
    "_commands",
    "_inkscape",
    "_cli",
]
RUST_ROOMS = [
    "geometry",
    "svg",
    "sampling",
    "rig",
    "warp",
    "motion",
    "export",
    "fill",
    "api",
    "python",
]


def python_imports():
    """For each module, those of the package that it imports, all as tuples of names."""
    files = {
        path.relative_to(PACKAGE).with_suffix("").parts: path for path in PACKAGE.rglob("*.py")
    }
    graph = {}
    for module, path in files.items():
        graph[module] = set()
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = (*module[: -node.level], *filter(None, (node.module or "").split(".")))
                for alias in node.names:
                    candidates = [
                        (*base, alias.name),
                        (*base, alias.name, "__init__"),
                        base,
                        (*base, "__init__"),
                    ]
                    if alias.name != "_core":
                        graph[module].add(next(one for one in candidates if one in files))
    return graph


def rust_imports():
    """The same for the `use super::` and `use crate::` lines outside tests."""
    files = {}
    for path in CRATE.rglob("*.rs"):
        parts = path.relative_to(CRATE).with_suffix("").parts
        files[parts[:-1] if parts[-1] == "mod" else parts] = path
    graph = {}
    for module, path in files.items():
        graph[module] = set()
        code = path.read_text("utf-8").split("#[cfg(test)]")[0]
        for start, path_text, listed in re.findall(
            r"use (crate|super)((?:::\w+)*)(?:::\{([^}]*)\})?", code
        ):
            base = (*(module[:-1] if start == "super" else ()), *path_text.split("::")[1:])
            for name in [(*base, one.strip()) for one in listed.split(",")] if listed else [base]:
                prefixes = (name[:length] for length in range(len(name), 0, -1))
                graph[module].update([one for one in prefixes if one in files][:1])
        graph[module].discard(module)
    return graph


@pytest.mark.parametrize(
    ("imports", "rooms"), [(python_imports, PYTHON_ROOMS), (rust_imports, RUST_ROOMS)]
)
def test_imports_go_one_way(imports, rooms):
    graph = imports()
    assert set(rooms) <= {module[0] for module in graph}
    graphlib.TopologicalSorter(graph).prepare()
    for module, imported in graph.items():
        if module[0] in rooms:
            above = rooms[rooms.index(module[0]) + 1 :]
            assert not [one for one in imported if one[0] in above], module
