"""What Python 3.8 lacks. The zip has this module, and its rewritten package calls it."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import itertools
import shutil
import typing
from collections.abc import Iterable, Iterator, Mapping
from pathlib import PurePath
from typing import Any

Concatenate = KW_ONLY = TypeAlias = TypeGuard = object
"""Only annotations use these, and they are never evaluated."""

ParamSpec = typing.TypeVar
cache = functools.lru_cache(maxsize=None)

_MISSING = object()


def sha1(data: bytes, *, usedforsecurity: bool = True) -> Any:
    import hashlib  # It is slow to load.

    return hashlib.sha1(data)


@contextlib.contextmanager
def TemporaryDirectory(*, ignore_cleanup_errors: bool = False, **place: Any) -> Iterator[str]:
    import tempfile  # Most jobs need no folder.

    folder = tempfile.mkdtemp(**place)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=ignore_cleanup_errors)


def _zip_strictly(iterables: tuple[Iterable[Any], ...]) -> Iterator[tuple[Any, ...]]:
    for row in itertools.zip_longest(*iterables, fillvalue=_MISSING):
        for item in row:
            if item is _MISSING:
                raise ValueError("zip() arguments differ in length")
        yield row


def zip_with(*iterables: Iterable[Any], strict: bool) -> Iterator[tuple[Any, ...]]:
    return _zip_strictly(iterables) if strict else zip(*iterables)


def union(left: Any, right: Any) -> Any:
    """`left | right`."""
    if hasattr(left, "__or__") or not (isinstance(left, Mapping) and isinstance(right, Mapping)):
        return left | right
    return update(typing.cast(Any, left).copy(), right)


def update(left: Any, right: Any) -> Any:
    """`left |= right`."""
    if isinstance(left, dict) and not hasattr(left, "__ior__") and not hasattr(left, "__or__"):
        left.update(right)
    else:
        left |= right
    return left


def removeprefix(text: typing.AnyStr, prefix: typing.AnyStr) -> typing.AnyStr:
    return text[len(prefix) :] if text.startswith(prefix) else text


def removesuffix(text: typing.AnyStr, suffix: typing.AnyStr) -> typing.AnyStr:
    return text[: len(text) - len(suffix)] if text.endswith(suffix) else text


def is_relative_to(path: PurePath, folder: PurePath | str) -> bool:
    try:
        path.relative_to(folder)
    except ValueError:
        return False
    return True


def has_keys(subject: object, *keys: object) -> bool:
    """Whether a mapping pattern with these keys can match."""
    return isinstance(subject, Mapping) and all(key in subject for key in keys)


def part(subject: Any, cls: Any, place: int) -> Any:
    """What the argument at a place in a class pattern is matched against."""
    if cls.__module__ == "builtins":
        return subject
    if dataclasses.is_dataclass(cls):
        return getattr(subject, dataclasses.fields(cls)[place].name)
    return getattr(subject, (getattr(cls, "__match_args__", None) or cls._fields)[place])
