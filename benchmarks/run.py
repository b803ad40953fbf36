"""Runs the benchmarks and prints their figures as Markdown.

A suite is a module whose `report(files)` yields pairs of a name and some Markdown. The name says
where in the docs --write puts it.
"""

import argparse
import importlib
import platform
import re
from pathlib import Path

import figures
from timing import cores

SUITES = (
    "methods",
    "quality",
    "joints",
    "characters",
    "editing",
    "animating",
    "building_blocks",
    "effect",
    "scaling",
    "many",
    "warping",
    "filling",
    "large_fills",
)


def machine():
    """A sentence on what the figures were taken with."""
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", details.read_text()) if details.exists() else None
    processor = model[1] if model else platform.machine()
    return (
        f"Measured on {cores()} cores ({processor}), "
        f"under {platform.system()} with Python {platform.python_version()}."
    )


def results(suites, files):
    yield "machine", machine()
    for suite in suites:
        yield from importlib.import_module(suite).report(files)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, help="SVG files (default: the examples).")
    parser.add_argument("--only", choices=SUITES, action="append", help="A suite. Repeatable.")
    parser.add_argument(
        "--write",
        action="store_true",
        help="Also replace the figures in docs/benchmarks.md and README.md.",
    )
    arguments = parser.parse_args()
    if arguments.write and arguments.folder:
        parser.error("the docs hold the figures of the examples, so --write takes no folder")
    folder = arguments.folder or figures.ROOT / "examples"
    files = sorted(folder.glob("*.svg"))
    if not files:
        parser.error(f"there are no SVG files in {folder}")

    for name, text in results(arguments.only or SUITES, files):
        print(f"## {name}\n\n{text}\n", flush=True)
        if arguments.write:
            figures.write(name, text)


if __name__ == "__main__":
    main()
