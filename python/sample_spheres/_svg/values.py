"""The values of attributes. The core alone knows how styles, transforms and lengths are spelt."""

from functools import lru_cache

from .. import _api
from .._api import arrays, messages
from .._plane import IDENTITY, Matrix

_REMEMBERED = 4096
"""Answers that are kept of each kind. A drawing repeats a few styles many times."""


@lru_cache(_REMEMBERED)
def _declarations(style: str) -> list[tuple[str, str]]:
    found: list[tuple[str, str]] = _api.values("style", [style])[0]
    return found


def declarations(style: str) -> dict[str, str]:
    """The names and values in a `style` attribute. A value keeps its `!important`."""
    return dict(_declarations(style)) if style else {}


def imported_by(sheet: str) -> list[str]:
    """The URLs of the files that a style sheet imports."""
    urls: list[str] = _api.values("imports", [sheet])[0]
    return urls


def transform(text: str | None) -> Matrix:
    """The matrix of a transform list. One that cannot be read has no effect."""
    numbers = _api.values("transform", [text])[0] if text else None
    return IDENTITY if numbers is None else Matrix(*numbers)


@lru_cache(_REMEMBERED)
def length(name: str, value: str, viewport: tuple[float, float]) -> float:
    """A length attribute in user units. One that cannot be read is 0."""
    question = {"name": name, "value": value, "viewport": viewport}
    return float(_api.values("length", [question])[0] or 0)


@lru_cache(_REMEMBERED)
def colour(value: str) -> list[float] | None:
    """Red, green, blue and opacity from 0 to 1, if it is a colour."""
    found: list[float] | None = _api.values("colour", [value])[0]
    return found


def image_size(url: str) -> complex | None:
    """The pixels across and down of the image in a `data:` URL, if it can be read."""
    return next(iter(arrays.points(_api.values("image_size", [url])[0])), None)


def scaled(lengths: str, factor: float) -> str:
    """A length or a list of them, with each multiplied by `factor`."""
    return str(_api.values("scaled", [{"value": lengths, "factor": factor}])[0])


def same(name: str, written: str | None, now: str | None) -> bool:
    """Whether an attribute or a property has the value that was written, however it is spelt."""
    question = {"name": name, "written": written, "now": now}
    return written == now or bool(_api.values("same", [question])[0])


def path_ends(data: str) -> list[complex]:
    """The first and the last point of path data, or none if it draws nothing."""
    return arrays.points(_api.values("path_ends", [data])[0])


def path_points(data: str, is_loop: bool) -> list[complex]:
    """The nodes of path data. A loop has points along its curves as well."""
    return arrays.points(_api.values("path_points", [{"data": data, "is_loop": is_loop}])[0])


def path_motion(written: str, now: str) -> messages.PathMotion | None:
    """How an editor has moved a path by rewriting its data, or None if the path was edited."""
    question = {"written": written, "now": now}
    found: messages.PathMotion | None = _api.values("path_motion", [question])[0]
    return found
