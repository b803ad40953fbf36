"""What the page asks for. Each value is checked as it is read."""

import copy
import json
from collections.abc import Collection
from typing import Any, TypeVar, cast

from .._errors import OptionError, quoted

_LARGEST = 1e100
"""Larger numbers overflow in the core's sums."""

_Word = TypeVar("_Word", bound=str)


def _refusal(name: str, expected: str) -> OptionError:
    return OptionError(f"the page's {name} must be {expected}; reload the page")


def _number(name: str, value: object) -> float:
    if not (isinstance(value, int | float) and abs(value) < _LARGEST):
        raise _refusal(name, "a finite number")
    return float(value)


def _point(name: str, value: object) -> complex:
    if not isinstance(value, dict):
        raise _refusal(name, "a point")
    return complex(_number(name, value.get("x")), _number(name, value.get("y")))


class Request:
    """A JSON object with an `action`. Points are in root units."""

    def __init__(self, message: bytes | str) -> None:
        try:
            self._values: dict[str, Any] = {**json.loads(message)}
        except (ValueError, TypeError, RecursionError):
            raise _refusal("message", "a JSON object") from None
        self.action = self.text("action")
        self.is_trial = self._values.get("is_trial") is True
        """Whether it is only to be shown, as each step of a drag is until the drop."""

    def text(self, name: str) -> str:
        if not isinstance(value := self._values.get(name), str):
            raise _refusal(name, "text")
        return value

    def choice(self, name: str, known: Collection[_Word]) -> _Word:
        if (value := self.text(name)) not in known:
            raise OptionError(f"there is no {name} {quoted(value)}; choose another")
        return cast(_Word, value)

    def number(self, name: str) -> float:
        return _number(name, self._values.get(name))

    def parts(self, name: str) -> list["Request"]:
        """A list of objects, each of which is read as this one is."""
        if not isinstance(value := self._values.get(name), list):
            raise _refusal(name, "a list")
        parts = [copy.copy(self) for _ in value]
        for part, own in zip(parts, value, strict=True):
            part._values = own if isinstance(own, dict) else {}
        return parts

    def point(self, name: str) -> complex:
        return _point(name, self._values.get(name))

    def points(self, name: str, fewest: int) -> list[complex]:
        if not isinstance(value := self._values.get(name), list) or len(value) < fewest:
            raise _refusal(name, f"{fewest} points or more")
        return [_point(name, one) for one in value]
