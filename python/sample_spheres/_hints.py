"""Hints for someone at the command line. The library and the dialogs do not show them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collected: ContextVar[list[str] | None] = ContextVar("hints", default=None)


def hint(message: str) -> None:
    if (hints := _collected.get()) is not None and message not in hints:
        hints.append(message)


@contextmanager
def collected_hints() -> Iterator[list[str]]:
    """Gives the list that the hints of the work within go to."""
    hints: list[str] = []
    token = _collected.set(hints)
    try:
        yield hints
    finally:
        _collected.reset(token)
