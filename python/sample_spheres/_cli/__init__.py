"""The command line."""

import argparse
import os
import sys
from pathlib import Path
from typing import NoReturn

from .. import _core
from .._arguments import add_flags, read_flags
from .._errors import OptionError, explain, quoted
from .._files import Source
from .._options import DocumentOptions, WarpOptions
from . import batch

_OVERVIEW = """\
Turns vector artwork into a few well-placed circles, with puppet pins and a graph.

  sample-spheres sample fox.svg -o rig.svg                  add circles, pins and graph
  sample-spheres warp rig.svg --move fox-pin-3=0,-20        pose it by a pin
  sample-spheres install-extension                          put both in Inkscape's menu
"""
_SAMPLE_EXAMPLES = """\
examples:
  sample-spheres sample fox.svg -o rig.svg
      The whole drawing as one shape, with as many circles as suit it.
  sample-spheres sample scene.svg --id fox --id hen --method tight --count 12 --format json
      Twelve colliders for each of two objects, on standard output.
  sample-spheres sample sprites/*.svg --method tight --max-spill 0.3 --format csv -o colliders
      For each file, the fewest circles that add at most 30% to its area.
"""
_WARP_EXAMPLES = """\
examples:
  sample-spheres warp rig.svg -o posed.svg
      Pose the artwork by its pins as they stand in the file.
  sample-spheres warp rig.svg --move fox-pin-3=0,-20 --action finish -o plain.svg
      Lift one pin by 20 user units, and keep only the posed artwork.
"""
_SAMPLE_GROUPS = {
    "circles": ("method", "symmetry", "spacing", "axis_scale"),
    "how many": ("count", "min_count", "max_count", "min_radius", "max_spill", "count_rule"),
    "weights": ("weight_overlap", "weight_exterior", "weight_adjacency", "weight_asymmetry"),
    "reading the artwork": ("combine", "ignore_strokes", "fill_holes"),
    "what to give": ("circles", "pins", "graph", "axis", "outline"),
}
_FORMATS = ("svg", "json", "csv")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise OptionError(f"{message}; see {self.prog} --help")


def _parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = _Parser(prog="sample-spheres", description=_OVERVIEW, formatter_class=layout)
    parser.add_argument("--version", action="version", version=f"%(prog)s {_core.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, summary: str, examples: str = "") -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            help=summary,
            description=summary,
            epilog=examples,
            formatter_class=layout,
            allow_abbrev=False,
        )

    sample = command("sample", "Place circles, pins and a graph on artwork.", _SAMPLE_EXAMPLES)
    sample.set_defaults(run=_sample)
    warp = command("warp", "Pose sampled artwork by its pins.", _WARP_EXAMPLES)
    warp.set_defaults(run=_warp)
    for job, ids in (
        (sample, "An object or a group to sample as one shape (default: the whole drawing)."),
        (warp, "An object whose rig to use (default: every rig)."),
    ):
        job.usage = "%(prog)s FILE... [-o OUT] [--id ID]... [options]"
        job.add_argument(
            "files", nargs="+", metavar="FILE", help="SVG or SVGZ; - is standard input."
        )
        job.add_argument(
            "-o",
            "--output",
            metavar="OUT",
            help="A file, or a folder for many (default: standard output).",
        )
        job.add_argument(
            "--id", dest="ids", metavar="ID", action="append", help=f"{ids} Repeatable."
        )
    sample.add_argument(
        "--format",
        choices=_FORMATS,
        help="The drawing with layers, or data (default: as OUT ends, else svg).",
    )
    for title, names in _SAMPLE_GROUPS.items():
        add_flags(sample.add_argument_group(title), DocumentOptions, names)
    warp.add_argument(
        "--move",
        action="append",
        metavar="PIN=DX,DY",
        help="Move a pin first, in user units. Repeatable.",
    )
    add_flags(warp, WarpOptions)

    install = command("install-extension", "Add Sample Spheres to Inkscape's Extensions menu.")
    install.set_defaults(run=_install)
    install.add_argument(
        "--dir",
        type=Path,
        metavar="EXTENSIONS_DIR",
        help="Inkscape's user extensions folder (default: found).",
    )
    install.add_argument("--uninstall", action="store_true", help="Remove the installed files.")
    return parser


def _sample(arguments: argparse.Namespace) -> int:
    options = DocumentOptions(ids=arguments.ids, **read_flags(vars(arguments), DocumentOptions))
    ending = Path(arguments.output or "").suffix[1:].lower()
    kind = arguments.format or (ending if ending in _FORMATS else "svg")

    def convert(source: Source) -> bytes:
        from .. import _documents
        from .._sampling import export
        from .._svg.drawing import Drawing

        if kind == "svg":
            return _documents.sample_document(source, options)
        shapes = _documents.sample_drawing(Drawing.load(source), options)
        return export.to_json(shapes, options) if kind == "json" else export.to_csv(shapes)

    return batch.run(arguments.files, arguments.output, kind, convert)


def _step(text: str) -> tuple[str, tuple[float, float]]:
    pin, _, step = text.rpartition("=")
    try:
        dx, dy = map(float, step.split(","))
    except ValueError:
        raise OptionError(f"move must look like fox-pin-3=10,-5, not {quoted(text)}") from None
    return pin, (dx, dy)


def _warp(arguments: argparse.Namespace) -> int:
    from .._documents import warp_document

    move = dict(map(_step, arguments.move or ()))
    options = WarpOptions(ids=arguments.ids, move=move, **read_flags(vars(arguments), WarpOptions))
    return batch.run(
        arguments.files, arguments.output, "svg", lambda one: warp_document(one, options)
    )


def _install(arguments: argparse.Namespace) -> int:
    from .._inkscape import install

    for folder in [arguments.dir] if arguments.dir else install.extension_folders():
        if not arguments.uninstall:
            print(f"Installed in {install.install(folder)}. Restart Inkscape to see it.")
        elif install.uninstall(folder):
            print(f"Removed from {folder}.")
        else:
            print(f"Nothing to remove in {folder}.")
    return 0


def main(argv: list[str] | None = None) -> int:
    """Returns 0, or 1 if a file failed, 2 for a wrong option, or 130 if interrupted."""
    try:
        arguments = _parser().parse_args(argv)
        status: int = arguments.run(arguments)
        return status
    except KeyboardInterrupt:
        batch.report("interrupted")
        return 130
    except BrokenPipeError:
        # The reader has gone. This keeps Python from complaining as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        batch.report(explain(error))
        return 2 if isinstance(error, OptionError) else 1
