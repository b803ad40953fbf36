"""All the benchmarks, as Markdown tables. Each ratio is of two things timed in this one run."""

import argparse
from pathlib import Path

import building_blocks
import effect
import methods
import scaling
import warping

SUITES = {
    module.__name__: module for module in (methods, building_blocks, effect, scaling, warping)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    examples = Path(__file__).parent.parent / "examples"
    parser.add_argument("folder", nargs="?", type=Path, default=examples, help="SVG files to use.")
    parser.add_argument("--only", choices=SUITES, action="append")
    arguments = parser.parse_args()
    files = sorted(arguments.folder.glob("*.svg"))
    if not files:
        parser.error(f"there are no SVG files in {arguments.folder}")
    for name in arguments.only or SUITES:
        SUITES[name].report(files)
