"""The package for Python 3.8, which Inkscape's AppImage has. The source is written for 3.10.

Newer syntax is rewritten, and newer functions are replaced by those in `stand_ins.py`. Python's
parser and Vermin then check the result, so that anything else that is too new fails the build.
"""

import ast
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

import vermin

from .building import STAND_INS, TooNew
from .rewriting import rewritten

__all__ = ["TooNew", "lowered"]

_VERSION = (3, 8)


def _check(source: str) -> None:
    try:
        ast.parse(source, feature_version=_VERSION)
    except SyntaxError as error:
        raise TooNew(error.msg) from None
    config = vermin.Config()
    config.set_verbose(3)  # It then names each thing that it finds, and the versions that have it.
    findings = vermin.visit(source, config)
    needed = findings.minimum_versions()[-1]
    if needed is None or needed > _VERSION:
        version = ".".join(map(str, needed or ()))
        lines = findings.output_text().splitlines()
        raise TooNew("; ".join(" ".join(line.split()) for line in lines if line.endswith(version)))


def lowered(package: Mapping[str, bytes]) -> dict[str, bytes]:
    """The files of a package for Python 3.8, by their paths within it. It may raise `TooNew`."""
    files = {**package, f"{STAND_INS}.py": Path(__file__).with_name("stand_ins.py").read_bytes()}
    for name, content in package.items():
        if name.endswith(".py"):
            try:
                source = rewritten(content, len(PurePosixPath(name).parts))
                _check(source)
            except TooNew as error:
                raise TooNew(
                    f"{name} cannot be rewritten for Python 3.8 ({error}); write that in another "
                    "way, or add a rule to release/older_python"
                ) from None
            files[name] = source.encode()
    return files
