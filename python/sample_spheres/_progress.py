"""Telling someone at a terminal how far a long call of the core is."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

listener: ContextVar[Callable[[int], None] | None] = ContextVar("progress", default=None)
"""Is called now and then with the percentage that is done, which is 0 if that is not known."""


@contextmanager
def progress_to(tell: Callable[[int], None]) -> Iterator[None]:
    token = listener.set(tell)
    try:
        yield
    finally:
        listener.reset(token)
