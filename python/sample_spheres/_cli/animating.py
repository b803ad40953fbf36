"""The `animate` command. Its result may be several files, and too large to hold."""

import argparse
import sys
from pathlib import Path

from .. import _files
from .._animate import export
from .._animate.animation import Animation
from .._animate.options import ENDINGS, AnimateOptions, Format
from .._arguments import add_flag, read_flags
from .._errors import OptionError
from . import batch


def add_animator(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_run)
    parser.usage = "%(prog)s FILE -o OUT [--motion MOTION | --key SECONDS=POSE ...] [options]"
    parser.add_argument("file", metavar="FILE", help="SVG or SVGZ; - is standard input.")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="A file, or a folder for frames (default: standard output).",
    )
    parser.add_argument(
        "--format",
        choices=list(ENDINGS),
        help="lottie is vector JSON, sheet a PNG with an atlas beside it, frames a folder of SVG "
        "stills, and json the joints (default: as OUT ends, where .json is lottie and .png apng).",
    )
    for option in AnimateOptions.declared():
        add_flag(parser, option)


def _run(arguments: argparse.Namespace) -> int:
    options = AnimateOptions(**read_flags(vars(arguments), AnimateOptions))
    path = None if arguments.output in (None, "-") else Path(arguments.output)
    form: Format = arguments.format or (export.format_for(path) if path else "svg")
    if path is None and form in ("sheet", "frames"):
        raise OptionError(f"the format {form} has several files; name a place for them with -o OUT")

    def animate(source: _files.Source) -> None:
        if path is None:
            batch.deliver(Animation(source, options).to_bytes(form), None)
        else:
            Animation(source, options).save(path, form)

    name = arguments.file
    return int(
        not batch.attempt(name, lambda: animate(sys.stdin.buffer if name == "-" else Path(name)))
    )
