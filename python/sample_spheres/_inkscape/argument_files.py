"""Arguments that travel in a file. This module must run on Python 3.8, an AppImage's.

Windows allows 32,767 characters in a command line, which the ids of some 2,300 objects fill. For
such a selection, newer Inkscapes pass `--arg-file=PATH`: a file in UTF-8, with an argument on each
line. The hand-over does the same.
"""

from __future__ import annotations

import argparse
import contextlib
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from .messages import tell

_FLAG = "--arg-file="
_ID = "--id="
_SELECTION = (_ID, "--selected-nodes=")
"""The flags of which there can be any number. Their values have no line breaks."""

_ANY_BYTES = "surrogateescape"
"""Python keeps an argument's bytes in this way where the locale cannot decode them."""


def _read(path: str) -> list[str]:
    try:
        text = Path(path).read_text("utf-8-sig", _ANY_BYTES)
    except OSError as error:
        tell(f"cannot read the arguments in {path} ({error.strerror}); try again")
        sys.exit(1)
    return [line for line in text.split("\n") if line]


def parsed(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> argparse.Namespace:
    """The flags, with those of each file in its place. It exits if one cannot be read."""
    parts = (_read(one[len(_FLAG) :]) if one.startswith(_FLAG) else [one] for one in arguments)
    given = [argument for part in parts for argument in part]
    # The parser's time grows with the square of the number of flags. No job reads selected nodes.
    flags = parser.parse_args([one for one in given if not one.startswith(_SELECTION)])
    flags.ids = [*flags.ids, *(one[len(_ID) :] for one in given if one.startswith(_ID))]
    return flags


@contextlib.contextmanager
def shortened(arguments: Sequence[str]) -> Iterator[list[str]]:
    """The arguments, with the selection in a temporary file."""
    import tempfile  # Only the hand-over needs it.

    selection = "".join(f"{one}\n" for one in arguments if one.startswith(_SELECTION))
    with tempfile.TemporaryDirectory(prefix="sample-spheres-") as folder:
        path = Path(folder, "arguments.txt")
        path.write_text(selection, "utf-8", _ANY_BYTES)
        yield [f"{_FLAG}{path}", *(one for one in arguments if not one.startswith(_SELECTION))]
