"""The inkex effect behind every dialog. This module must import without the core."""

import argparse
from pathlib import Path
from typing import IO, Any

import inkex

from .. import _files
from .._api import carrier
from .._arguments import add_flag, read_flags, write_flags
from .._commands import COMMANDS, Command
from .._dialog import Dialog
from .._errors import collected_notices, explain
from .._options import Length, Number, Whole

_PREFIX = "Sample Spheres: "


class _Effect(inkex.EffectExtension):  # type: ignore[misc]
    """Passes the document on as bytes, so that it is read just as the command line reads it.

    Anything on standard error opens a dialog in Inkscape, and with nothing on standard output
    Inkscape leaves the document as it was.
    """

    def __init__(self, command: Command[Any], dialog: Dialog) -> None:
        self.command, self.dialog = command, dialog
        super().__init__()

    def add_arguments(self, pars: argparse.ArgumentParser) -> None:
        for option in self.command.options.declared():
            if option.name != "ids":  # inkex has that flag, for the selection
                add_flag(pars, option)
        pars.add_argument("--tab", help=argparse.SUPPRESS)
        pars.add_argument("--unit", default="", help=argparse.SUPPRESS)

    def _given(self) -> dict[str, Any]:
        """The flags' values as the command line would have them."""
        given = {**vars(self.options), **self.dialog.fixed}
        for name in self.dialog.without_selection:
            given[name] = "false" if self.options.ids else given[name] or "true"
        for option in self.command.options.declared():
            text = given[option.name]
            if text and isinstance(option.kind, Whole | Number | Length):
                if option.default is None and not text.strip("0."):
                    given[option.name] = None  # the dialog's way to say automatic
                elif isinstance(option.kind, Length):
                    given[option.name] = text + self.options.unit
        return given

    def _perform(self, source: _files.Source) -> bytes:
        command, given = self.command, self._given()
        if cause := carrier.missing_core():
            from .handover import hand_over

            flags = write_flags(given, command.options)
            return hand_over(command.name, flags, _files.read(source), cause)
        return command.jobs["svg"](source, command.options(**read_flags(given, command.options)))

    def load_raw(self) -> None:
        """The job reads the file itself."""

    def effect(self) -> None:
        source = self.options.input_file
        try:
            with collected_notices() as notices:
                self.document = self._perform(
                    Path(source) if isinstance(source, str) else source.buffer
                )
                if isinstance(self.options.output, str):
                    _files.write(Path(self.options.output), self.document)
        except Exception as error:
            raise inkex.AbortExtension(_PREFIX + explain(error)) from None
        for notice in notices:
            inkex.errormsg(_PREFIX + notice)

    def has_changed(self, ret: object) -> bool:
        """Whether the document is still to be written, to a stream."""
        return not isinstance(self.options.output, str)

    def save(self, stream: IO[bytes]) -> None:
        stream.write(self.document)


def run(dialog_name: str) -> None:
    """Runs the command of a dialog, on the arguments that Inkscape gave this process."""
    commands = {dialog.name: (command, dialog) for command in COMMANDS for dialog in command.dialogs}
    _Effect(*commands[dialog_name]).run()
