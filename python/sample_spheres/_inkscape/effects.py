"""The inkex effects. This module must import without the core."""

import argparse
import warnings
from pathlib import Path
from typing import IO, Any, ClassVar

import inkex

from .. import _files
from .._arguments import add_flags, read_flags
from .._errors import explain
from .._options import DocumentOptions, WarpOptions, declared


class _Effect(inkex.EffectExtension):  # type: ignore[misc]
    """Passes the document on as bytes, so that it is read just as the command line reads it.

    Anything on standard error opens a dialog in Inkscape, and with nothing on standard output
    Inkscape leaves the document as it was.
    """

    command: ClassVar[str]
    settings: ClassVar[type[DocumentOptions] | type[WarpOptions]]

    def add_arguments(self, pars: argparse.ArgumentParser) -> None:
        add_flags(pars, self.settings)
        pars.add_argument("--tab", help=argparse.SUPPRESS)
        pars.add_argument("--unit", default="", help=argparse.SUPPRESS)

    def _values(self) -> dict[str, Any]:
        given = dict(vars(self.options))
        for name, default, spec in declared(self.settings):
            if default is None and given[name] is not None:
                if given[name] and not given[name].strip("0."):
                    given[name] = None  # the dialog's way to say automatic
                elif spec.kind == "length":
                    given[name] += self.options.unit
        return read_flags(given, self.settings)

    def _perform(self, source: _files.Source) -> bytes:
        values = self._values()
        options = self.settings(ids=self.options.ids, **values)
        try:
            from .. import _documents
        except ImportError as cause:
            from .handover import hand_over

            return hand_over(self.command, self.options.ids, values, _files.read(source), cause)
        if isinstance(options, WarpOptions):
            return _documents.warp_document(source, options)
        return _documents.sample_document(source, options)

    def load_raw(self) -> None:
        """The job reads the file itself."""

    def effect(self) -> None:
        source = self.options.input_file
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                self.document = self._perform(
                    Path(source) if isinstance(source, str) else source.buffer
                )
                if isinstance(self.options.output, str):
                    _files.write(Path(self.options.output), self.document)
        except Exception as error:
            raise inkex.AbortExtension(f"Sample Spheres: {explain(error)}") from None

    def has_changed(self, ret: object) -> bool:
        """Whether the document is still to be written, to a stream."""
        return not isinstance(self.options.output, str)

    def save(self, stream: IO[bytes]) -> None:
        stream.write(self.document)


class SampleEffect(_Effect):
    """Adds layers of circles, pins and a graph for the selected artwork."""

    command = "sample"
    settings = DocumentOptions


class WarpEffect(_Effect):
    """Poses sampled artwork by its pins."""

    command = "warp"
    settings = WarpOptions
