"""The `edit` command: the editor without Inkscape."""

import argparse
import os
import sys
from pathlib import Path

from .. import _files
from .._arguments import add_flag, read_flags
from .._editor.host import Host
from .._editor.options import EditOptions
from .._editor.running import edit
from .._errors import InputError, OptionError, collected_notices, explain
from . import batch

_PATIENCE = 600
"""Seconds for a browser to connect. The user may have to copy the address by hand."""


def add_editor(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_run)
    parser.usage = "%(prog)s FILE [-o OUT] [options]"
    parser.add_argument("file", metavar="FILE", help="SVG or SVGZ; - is standard input.")
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="The file that Done writes (default: FILE itself)."
    )
    parser.add_argument(
        "--no-browser", action="store_true", help="Only print the address of the page."
    )
    for option in EditOptions.declared():
        add_flag(parser, option)


def _destination(name: str, output: str | None) -> Path:
    """It is tried before the user has put any work in."""
    if (output or name) == "-":
        raise OptionError("standard output is for the page's address; name a file with -o OUT")
    path = Path(output or name)
    if path.is_dir():
        path /= "stdin.svg" if name == "-" else Path(name).name
    batch.spare_image(path)
    is_writable = path.is_char_device() or os.access(path.resolve().parent, os.W_OK)
    if (output or path.exists()) and not is_writable:
        raise InputError(f"cannot write in the folder of {path}; choose another place with -o OUT")
    return path


def _run(arguments: argparse.Namespace) -> int:
    options = EditOptions(**read_flags(vars(arguments), EditOptions))
    name, destination = arguments.file, _destination(arguments.file, arguments.output)

    def content() -> bytes | None:
        return destination.read_bytes() if destination.is_file() else None

    def save(document: bytes) -> None:
        if content() not in (at_the_start, None):
            raise InputError(f"{destination} was changed by another program meanwhile")
        batch.deliver(document, destination)

    def announce(address: str) -> None:
        print(address, flush=True)
        if sys.stderr.isatty():
            batch.report(f"the editor is at that address; its Done button writes {destination}")

    host = Host(destination.name, save, announce, not arguments.no_browser, _PATIENCE)
    source: _files.Source = sys.stdin.buffer if name == "-" else Path(name)
    try:
        at_the_start = content()
        with collected_notices() as notices:
            edit(source, options, host)
    except Exception as error:
        notices, status = [explain(error)], 1
    else:
        status = 0
    for message in notices:
        batch.report(message if name == "-" else f"{name}: {message}")
    return status
