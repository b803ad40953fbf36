"""Runs the benchmarks and prints their figures as Markdown.

A suite is a module whose `report(files)` yields pairs of a name and some Markdown. The name says
where in the docs --write puts it.
"""

import argparse
import importlib
import platform
import re
from collections import defaultdict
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
    """What the figures are taken with."""
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", details.read_text()) if details.exists() else None
    processor = model[1] if model else platform.machine()
    return f"{cores()} cores ({processor}), {platform.system()}, Python {platform.python_version()}"


def machines(measured):
    """The table of what each suite's figures were taken with, now that one is `measured` here."""
    rows = re.findall(r"^\| (.+) \| (`.+`) \|$", figures.read("machines"), re.MULTILINE)
    where = {suite.strip("`"): name for name, suites in rows for suite in suites.split(", ")}
    where[measured] = machine()
    suites_of = defaultdict(list)
    for suite in filter(where.get, SUITES):
        suites_of[where[suite]].append(f"`{suite}`")
    rows = [(name, ", ".join(suites)) for name, suites in suites_of.items()]
    return figures.table(["Measured on", "Suites"], rows)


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

    print(f"Measured on {machine()}.\n")
    for suite in arguments.only or SUITES:
        for name, text in importlib.import_module(suite).report(files):
            print(f"## {name}\n\n{text}\n", flush=True)
            if arguments.write:
                figures.write(name, text)
        if arguments.write:
            figures.write("machines", machines(suite))


if __name__ == "__main__":
    main()
