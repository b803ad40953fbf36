"""Room for Python's calls in a deeply nested document, without changing its limit for good."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from . import about

_CALLS_PER_LEVEL = 8
"""Python calls that posing nests for each level of groups and clones, with some to spare."""

_lock = threading.Lock()
_former_limits: list[int] = []
"""Python's own recursion limit, once for each thread that has raised it."""


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Raises Python's limit to suit the deepest document, for as long as any thread needs that."""
    with _lock:
        _former_limits.append(_former_limits[0] if _former_limits else sys.getrecursionlimit())
        sys.setrecursionlimit(_former_limits[0] + _CALLS_PER_LEVEL * about()["most_depth"])
    try:
        yield
    finally:
        with _lock:
            former = _former_limits.pop()
            if not _former_limits:
                sys.setrecursionlimit(former)
