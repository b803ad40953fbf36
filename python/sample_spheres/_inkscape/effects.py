"""The inkex effect behind every dialog."""

import argparse
import sys

import inkex

from . import argument_files
from .job import Job


class Effect(inkex.EffectExtension):  # type: ignore[misc]
    def __init__(self, dialog_name: str) -> None:
        self.job = Job(dialog_name)
        super().__init__()

    def add_arguments(self, pars: argparse.ArgumentParser) -> None:
        self.job.add_flags(pars)

    def parse_arguments(self, args: list[str]) -> None:
        """Up to 1.4.1, inkex does not read arguments from a file."""
        self.options = argument_files.parsed(self.arg_parser, args)

    def load_raw(self) -> None:
        """The job reads the document itself."""

    def effect(self) -> None:
        if status := self.job.perform(self.options):
            sys.exit(status)

    def save_raw(self, ret: object) -> None:
        """The job writes the document itself."""
