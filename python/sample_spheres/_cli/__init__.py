"""The command line."""

import argparse
import os
import sys
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from .. import _api
from .._arguments import add_flag, read_flags
from .._commands import ANIMATE, COMMANDS, EDIT, Command, Room
from .._errors import OptionError, explain
from . import batch

_ABOUT = "Turns vector artwork into a few well-placed circles, with puppet pins and a graph."
_LAYOUT = argparse.RawDescriptionHelpFormatter
_INTERRUPTED = 130
"""The exit status that shells give to a process that Ctrl-C ended."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise OptionError(f"{message}; see {self.prog} --help")


def _examples(command: Command, most: int | None = None) -> str:
    shown = list(command.examples.items())[:most]
    return "".join(
        f"  sample-spheres {command.name} {words}\n      {what}\n" for words, what in shown
    )


def _add_job(parser: argparse.ArgumentParser, command: Command) -> None:
    room = command.load()
    parser.set_defaults(run=partial(_run, room), format=None)
    parser.usage = "%(prog)s FILE... [-o OUT] [options]"
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help=f"{command.reads}; - is standard input."
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="A file, or a folder for many (default: standard output).",
    )
    if len(room.jobs) > 1:
        parser.add_argument(
            "--format",
            choices=list(room.jobs),
            help="The drawing, or data (default: as OUT ends, else svg).",
        )
    options = {option.name: option for option in room.options.declared()}
    for title, names in command.groups.items():
        group = parser.add_argument_group(title)
        for name in names:
            add_flag(group, options.pop(name))
    for option in options.values():
        add_flag(parser, option)


def _add_installer(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_install)
    parser.add_argument(
        "--dir",
        type=Path,
        metavar="EXTENSIONS_DIR",
        help="Inkscape's user extensions folder (default: found).",
    )
    parser.add_argument("--uninstall", action="store_true", help="Remove the installed files.")


def _parser(words: list[str]) -> argparse.ArgumentParser:
    """A parser for `words`. Only a command that is among them is loaded, and gets its flags."""
    overview = f"{_ABOUT}\n\n{''.join(_examples(command, most=1) for command in COMMANDS)}"
    parser = _Parser(prog="sample-spheres", description=overview, formatter_class=_LAYOUT)
    parser.add_argument(
        "--version", action="version", version=f"%(prog)s {_api.about()['version']}"
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=summary, description=summary, formatter_class=_LAYOUT, allow_abbrev=False
        )

    for command in COMMANDS:
        own = add(command.name, command.summary)
        own.epilog = f"examples:\n{_examples(command)}"
        if command is EDIT and command.name in words:
            from .editing import add_editor

            add_editor(own)
        elif command is ANIMATE and command.name in words:
            from .animating import add_animator

            add_animator(own)
        elif command.name in words:
            _add_job(own, command)
    _add_installer(add("install-extension", "Add Sample Spheres to Inkscape's Extensions menu."))
    return parser


def _run(room: Room[Any], arguments: argparse.Namespace) -> int:
    options = room.options(**read_flags(vars(arguments), room.options))
    ending = Path(arguments.output or "").suffix[1:].lower()
    kind = arguments.format or (ending if ending in room.jobs else "svg")
    job = room.jobs[kind]
    return batch.run(arguments.files, arguments.output, kind, lambda source: job(source, options))


def _install(arguments: argparse.Namespace) -> int:
    from .._inkscape import copies, install

    folders = [arguments.dir] if arguments.dir else install.extension_folders()
    if arguments.uninstall and not arguments.dir:
        folders += install.former_folders()
    for folder in folders:
        if not arguments.uninstall:
            print(f"Installed in {install.install(folder)}. Restart Inkscape to see it.")
            if twice := copies.warning(folder / install.FOLDER, folder):
                batch.report(twice)
        elif install.uninstall(folder):
            print(f"Removed from {folder}.")
        else:
            print(f"Nothing to remove in {folder}.")
    return 0


def main(argv: list[str] | None = None) -> int:
    """Returns 0, or 1 if a file failed, 2 for a wrong option, or 130 if interrupted."""
    words = sys.argv[1:] if argv is None else argv
    try:
        arguments = _parser(words).parse_args(words)
        status: int = arguments.run(arguments)
        return status
    except KeyboardInterrupt as interrupt:
        batch.report(str(interrupt) or "interrupted")
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has gone. This keeps Python from complaining as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        batch.report(explain(error))
        return 2 if isinstance(error, OptionError) else 1
