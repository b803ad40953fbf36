"""The exceptions. Each message is one line that names the cause and the remedy.

This module must import on Python 3.8, from which the effects hand their job over.
"""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NoReturn

PREFIX = "sample-spheres: "
"""What each line of the command's standard error begins with."""


class SampleSpheresError(ValueError):
    """The base of every error that this package raises on purpose."""


class InputError(SampleSpheresError):
    """A file cannot be read or written, or the artwork in it cannot be used."""


class LimitError(InputError):
    """The input is past one of the documented limits."""


class OptionError(SampleSpheresError):
    """An option is out of range, or asks for something that the shape cannot give."""


class PoseError(SampleSpheresError):
    """The rig in a document cannot be posed."""


class Notice(UserWarning):
    """Something that the user should know about a job that succeeded."""


@contextmanager
def collected_notices() -> Iterator[list[str]]:
    """Gives a list that holds each notice once afterwards. Other warnings are dropped."""
    notices: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", Notice)
        yield notices
    notices += dict.fromkeys(str(one.message) for one in caught if one.category is Notice)


def from_core(error: Mapping[str, str] | str) -> BaseException:
    """The exception for an error of the core, which may still be in JSON."""
    described: Mapping[str, str] = json.loads(error) if isinstance(error, str) else error
    kind, message = described["kind"], described.get("message", "")
    if kind == "cancelled":
        return KeyboardInterrupt()
    if kind == "internal":
        return SampleSpheresError(f"internal error ({message}); please report it with the file")
    kinds = {"input": InputError, "limit": LimitError, "option": OptionError, "pose": PoseError}
    return kinds[kind](message)


def unhandled(case: NoReturn) -> AssertionError:
    """Ends a `match`. The type checker refuses the call unless every case was handled above."""
    return AssertionError(f"unhandled case: {case!r}")


def quoted(text: object) -> str:
    """Something from a user's file, fit to stand in a one-line message."""
    shown = repr(text)
    return shown if len(shown) <= 80 else f"{shown[:76]}...{shown[-1]}"


def explain(error: Exception) -> str:
    """The one line that a user sees for any exception."""
    if isinstance(error, SampleSpheresError):
        text = str(error)
    elif isinstance(error, MemoryError):
        text = "out of memory; sample fewer objects at once"
    else:
        text = f"internal error ({type(error).__name__}: {error}); please report it with the file"
    return " ".join(text.splitlines())
