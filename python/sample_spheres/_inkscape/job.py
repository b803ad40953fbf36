"""The job that a dialog's flags ask for. It needs neither inkex nor NumPy."""

import argparse
import sys
from pathlib import Path
from typing import Any

from .. import _files
from .._arguments import add_flag, read_flags
from .._commands import COMMANDS
from .._dialog import TAB, on_hidden_pages
from .._errors import collected_notices, explain
from .._options import Colour, Colours, Length, Number, Whole
from . import argument_files, copies
from .messages import tell


class Job:
    """Passes the document on as bytes, so that it is read just as the command line reads it.

    Anything on standard error opens a dialog in Inkscape, and with nothing on standard output
    Inkscape leaves the document as it was.
    """

    def __init__(self, dialog_name: str) -> None:
        (command,) = (one for one in COMMANDS if dialog_name in one.effects)
        self.room = command.load()
        (self.dialog,) = (one for one in self.room.dialogs if one.name == dialog_name)

    def add_flags(self, parser: argparse.ArgumentParser) -> None:
        """Adds the dialog's flags to those that every effect has."""
        # The parser itself would try out the help of each flag that it is given, which is slow.
        group = parser.add_argument_group(self.dialog.title)
        for option in self.room.options.declared():
            if option.name != "ids":  # Every effect has that flag, for the selection.
                add_flag(group, option)
        parser.add_argument(f"--{TAB}", help=argparse.SUPPRESS)
        parser.add_argument("--unit", default="", help=argparse.SUPPRESS)

    def _given(self, flags: argparse.Namespace) -> dict[str, Any]:
        """The flags' values as the command line would have them."""
        given = {**vars(flags), **self.dialog.fixed}
        # Inkscape also sends what was left on the tab of a method that is not chosen.
        declared = self.room.options.declared()
        chosen = {one.name: given[one.name] or one.default for one in declared} | {TAB: given[TAB]}
        given.update(dict.fromkeys(on_hidden_pages(self.dialog.widgets, chosen)))
        for (name, value), idle in self.dialog.idle.items():
            given.update(dict.fromkeys(idle if chosen[name] == value else ()))
        for name in self.dialog.without_selection:
            given[name] = "false" if flags.ids else given[name] or "true"
        for option in self.room.options.declared():
            text = given[option.name]
            if text == "" and isinstance(option.kind, Colour | Colours):
                given[option.name] = None
            if text and isinstance(option.kind, Whole | Number | Length):
                if option.default is None and not text.strip("0."):
                    given[option.name] = None  # the dialog's way to say automatic
                elif isinstance(option.kind, Length):
                    given[option.name] = text + flags.unit
        return given

    def perform(self, flags: argparse.Namespace) -> int:
        """Writes the new document or tells the user why there is none. Gives the exit status."""
        room, saves = self.room, self.dialog.saves
        # inkex puts the standard streams in place of the files that were not named.
        source = Path(flags.input_file) if isinstance(flags.input_file, str) else sys.stdin.buffer
        try:
            with collected_notices() as notices:
                options = room.options(**read_flags(self._given(flags), room.options))
                document = room.jobs[saves.format if saves else "svg"](source, options)
                if not document:
                    pass  # The user has cancelled.
                elif isinstance(flags.output, str):
                    _files.write(Path(flags.output), document)
                else:
                    sys.stdout.buffer.write(document)
        except KeyboardInterrupt as interrupt:
            tell(str(interrupt) or "interrupted")
            return 1
        except Exception as error:
            tell(explain(error))
            return 1
        for notice in notices:
            tell(notice)
        if twice := copies.warning(Path(__file__).parents[2]):
            tell(twice)
        return 0

    def run(self, arguments: list[str]) -> int:
        """Reads the arguments as inkex would, and performs the job."""
        parser = argparse.ArgumentParser()
        # These are the flags that inkex gives to every effect.
        parser.add_argument("input_file", nargs="?")
        parser.add_argument("--output")
        parser.add_argument("--id", action="append", dest="ids", default=[])
        parser.add_argument("--selected-nodes", action="append")
        self.add_flags(parser)
        return self.perform(argument_files.parsed(parser, arguments))


def main(dialog_name: str, arguments: list[str]) -> int:
    """Does a job that was handed over.

    Installed copies of the extension call this after the package is upgraded, so it must stay.
    """
    return Job(dialog_name).run(arguments)
