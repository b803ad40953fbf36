"""Tries other values for a tuned constant of the core. The `fit_*.py` scripts share this.

Each value is written into a temporary copy of the source, which is built and then scored in a
process of its own. The checkout and its installed core stay as they are.

A score is a function at the top level of a module. It uses `sample_spheres` as any benchmark does,
and returns the cells of one row of the table, by their headings.
"""

import argparse
import multiprocessing
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeAlias

from figures import ROOT, table

Row: TypeAlias = Mapping[str, object]
Score: TypeAlias = Callable[[], Row]

CRATE = Path("rust_core/src")
TARGET = ROOT / "target/fitting"
"""All builds share this folder, so that the dependencies are compiled once."""

_SOURCES = (
    *("Cargo.toml", "Cargo.lock", "rust_core"),
    *("pyproject.toml", "README.md", "LICENSE", "python"),
)
"""What maturin needs to build the package."""


class Constant(NamedTuple):
    """A `const` of the core, and the values to try beside its present one."""

    file: str
    """Its path below `rust_core/src`."""
    name: str
    values: Sequence[object]
    """Numbers, tuples or lists, or any Rust expression as a string. An `f64` needs its point."""

    def __str__(self) -> str:
        return f"{Path(self.file).stem}::{self.name}"

    def find(self, source: str) -> re.Match[str]:
        """Its definition in the text of its file. The group `value` is what it equals."""
        pattern = rf"\bconst {re.escape(self.name)}\s*:[^=]+=\s*(?P<value>(?s:.+?));[ \t]*(//.*)?$"
        found = list(re.finditer(pattern, source, re.MULTILINE))
        if len(found) != 1:
            raise SystemExit(f"{self.file} defines {self.name} {len(found)} times, and not once")
        return found[0]

    def present(self) -> str:
        """Its value in the checkout."""
        return self.find((ROOT / CRATE / self.file).read_text("utf-8"))["value"]


def _copy_source(folder: Path) -> None:
    # The copies get new times, or Cargo could take the last build's constant for current.
    built = shutil.ignore_patterns("__pycache__", "*.so", "*.pyd")
    for name in _SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=built, copy_function=shutil.copy)
        else:
            shutil.copy(ROOT / name, folder / name)


def _build(source: Path, packages: Path, profile: str) -> None:
    """Builds the package from the folder `source`, and unpacks it in `packages`."""
    command = [sys.executable, "-m", "maturin", "build", "--locked", "--auditwheel", "skip"]
    command += ["--profile", profile, "--target-dir", str(TARGET), "--out", str(packages)]
    environment = {**os.environ, "PYO3_PYTHON": sys.executable}
    done = subprocess.run(command, cwd=source, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"the core did not build:\n{done.stderr}")
    with zipfile.ZipFile(next(packages.glob("*.whl"))) as wheel:
        wheel.extractall(packages)


def _checked(score: Score, packages: Path) -> Row:
    from sample_spheres import _core

    if not Path(_core.__file__).is_relative_to(packages):
        raise SystemExit(f"the score would be that of {_core.__file__}, and not of the new build")
    return score()


def _score_with(packages: Path, score: Score) -> Row:
    """The score in a new process, which inherits the search path and so finds `packages` first."""
    sys.path.insert(0, str(packages))
    try:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as child:
            return child.submit(_checked, score, packages).result()
    finally:
        sys.path.remove(str(packages))


def trials(constant: Constant, score: Score, profile: str = "dev") -> Iterator[tuple[str, Row]]:
    """Each value of a constant with its score. The present value comes first."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "source")
        source.mkdir()
        _copy_source(source)
        file = source / CRATE / constant.file
        text = file.read_text("utf-8")
        start, end = constant.find(text).span("value")
        for number, value in enumerate(
            dict.fromkeys([text[start:end], *map(str, constant.values)])
        ):
            print(f"Building with {constant} = {value}", file=sys.stderr)
            file.write_text(text[:start] + value + text[end:], "utf-8")
            packages = Path(folder, f"build-{number}")
            _build(source, packages, profile)
            yield value, _score_with(packages, score)


def compare(constant: Constant, score: Score, profile: str = "dev") -> None:
    """Prints a table of the score at each value of a constant."""
    (present, first), *others = trials(constant, score, profile)
    rows = [[f"{present} (present)", *first.values()]]
    rows += [[value, *row.values()] for value, row in others]
    print(table([f"`{constant}`", *first], rows), end="\n\n", flush=True)


def parser(description: str) -> argparse.ArgumentParser:
    """The arguments that `run` reads. A script may add its own."""
    made = argparse.ArgumentParser(description=description)
    made.add_argument(
        "names", nargs="*", metavar="NAME", help="A constant to try. With none, they are listed."
    )
    made.add_argument("--values", nargs="+", metavar="RUST", help="Try these values instead.")
    made.add_argument(
        "--profile",
        default="dev",
        help="Cargo's profile. The default, dev, builds sooner; a score of time needs release.",
    )
    return made


def run(constants: Sequence[Constant], score: Score, arguments: argparse.Namespace) -> None:
    """Compares the values of the constants that the arguments name, or else lists them all."""
    if not arguments.names:
        rows = [[one, one.present(), ", ".join(map(str, one.values))] for one in constants]
        print(table(["Constant", "Present value", "Values to try"], rows))
    known = {name for one in constants for name in (one.name, str(one))}
    if unknown := [name for name in arguments.names if name not in known]:
        raise SystemExit(f"{unknown[0]} is not in this script's table; give no name to list it")
    for one in constants:
        if one.name in arguments.names or str(one) in arguments.names:
            compare(one._replace(values=arguments.values or one.values), score, arguments.profile)
