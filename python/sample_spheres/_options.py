"""How options are declared. The API, the command line and the dialogs all derive from that.

Every run of an effect defines these classes anew. They are named tuples because a dataclass takes
several times as long to define.
"""

import functools
import inspect
import math
import numbers
import os
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import Field, field, fields
from typing import Any, ClassVar, Concatenate, NamedTuple, ParamSpec, TypeAlias, TypeVar

from . import _api
from ._errors import OptionError, quoted, unhandled


class Choice(NamedTuple):
    labels: Mapping[str, str]
    """Each value, with its label in a dialog."""


class Switch(NamedTuple):
    """True or false."""


class Whole(NamedTuple):
    low: int
    high: int


class Number(NamedTuple):
    low: float
    high: float


class Length(NamedTuple):
    """A number of user units, a length with a unit, or a percentage. It is above 0 as a rule."""

    may_be_zero: bool = False


class Id(NamedTuple):
    """The id of one object."""


class Name(NamedTuple):
    """What the user calls something."""


class Colour(NamedTuple):
    """As in CSS. Only the core can tell whether it is one."""


class Colours(NamedTuple):
    """A list of those, or one text with commas between them."""

    @staticmethod
    def read(given: str | Sequence[str]) -> list[str]:
        """A comma within brackets is part of a colour, as in `rgb(9, 9, 9)`."""
        parts = re.findall(r"[^\s,;(]+(?:\([^)]*\))?", given) if isinstance(given, str) else given
        return [*parts]


class File(NamedTuple):
    """One of some words, or else the path of a file. A dialog offers only the words."""

    labels: Mapping[str, str]
    ending: str


class Timed(NamedTuple):
    """Names at times. Its flag is given once for each."""

    flag: str

    @staticmethod
    def read(given: Any) -> list[tuple[float, str]]:
        """The pairs in order of time. It raises `ValueError` or `TypeError` if they are none."""
        pairs = [
            (time, name) for time, name in (given.items() if isinstance(given, Mapping) else given)
        ]
        is_sound = all(is_name(name) and 0 <= time < _LONGEST for time, name in pairs)
        if not is_sound or len({time for time, _ in pairs}) < len(pairs):
            raise ValueError(given)
        return sorted((float(time), name.strip()) for time, name in pairs)


class Ids(NamedTuple):
    """The ids of objects. Its flag is given once for each."""

    flag: str


class PerId(NamedTuple):
    """Numbers for some objects, by id. Its flag is given once for each."""

    metavar: str
    example: str


class Lines(NamedTuple):
    """Rows of points, each after one of the `words` if there are any. Its flag is given once for
    each row."""

    flag: str
    fewest: int
    """Points in a row."""
    words: Sequence[str] = ()

    def read(self, row: Any) -> tuple[str, list[complex]]:
        """The word and the points of a row. It raises `ValueError` or `TypeError` if it is none."""
        word, points = row if self.words else ("", row)
        places = [complex(float(x), float(y)) for x, y in points]
        is_finite = all(abs(p.real) < _LONGEST and abs(p.imag) < _LONGEST for p in places)
        if word not in (self.words or [""]) or len(places) < self.fewest or not is_finite:
            raise ValueError(row)
        return word, places


Kind: TypeAlias = (
    Choice
    | Switch
    | Whole
    | Number
    | Length
    | Id
    | Name
    | Colour
    | Colours
    | File
    | Timed
    | Ids
    | PerId
    | Lines
)

_LONGEST = 1e100
"""Longer lengths overflow when they are squared twice."""

_MOST_COLOURS = 256

LONGEST_NAME = 80


def is_name(given: object) -> bool:
    """Whether it can be shown on one line, and typed again."""
    return isinstance(given, str) and 0 < len(given.strip()) <= LONGEST_NAME and given.isprintable()


class Option(NamedTuple):
    """What an option accepts, and how it is described."""

    name: str
    default: Any
    kind: Kind
    label: str
    help: str
    unset: str
    """What a default of None stands for."""

    @property
    def flag(self) -> str:
        return (
            self.kind.flag
            if isinstance(self.kind, Ids | Lines | Timed)
            else self.name.replace("_", "-")
        )

    def _unmet(self, value: Any) -> str | None:
        """What the option expects, if `value` is not that."""
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        match self.kind:
            case Choice(labels):
                is_met = isinstance(value, str) and value in labels
                expected = "one of " + ", ".join(labels)
            case Switch():
                is_met, expected = value in (True, False), "true or false"
            case Whole(low, high):
                is_met = (
                    is_number and isinstance(value, numbers.Integral) and low <= int(value) <= high
                )
                expected = f"a whole number from {low} to {high}"
            case Number(low, high):
                is_met = is_number and low <= value <= high
                expected = f"a number from {low:g} to {high:g}"
            case Length(may_be_zero):
                (length,) = _api.values("typed_length", [str(value)])
                is_met = (
                    length is not None and 0 <= length < _LONGEST and (may_be_zero or length > 0)
                )
                least = "of 0 or more" if may_be_zero else "above 0"
                expected = f"a length {least}, such as 4, 2mm or 5%"
            case Id():
                is_met, expected = isinstance(value, str), "the id of one object"
            case Name():
                is_met, expected = is_name(value), f"a name of 1 to {LONGEST_NAME} characters"
            case Colour():
                is_met, expected = is_name(value), "a colour, such as white or #ffeedd"
            case Colours():
                listed = Colours.read(value) if isinstance(value, str | Sequence) else []
                is_met = 0 < len(listed) <= _MOST_COLOURS and all(map(is_name, listed))
                expected = f"1 to {_MOST_COLOURS} colours, such as red,#ffeedd"
            case File(labels, ending):
                is_text = isinstance(value, str)
                is_met = isinstance(value, os.PathLike) or (
                    is_text and (value in labels or value.lower().endswith(ending))
                )
                expected = f"one of {', '.join(labels)}, or a file that ends in {ending}"
            case Timed():
                try:
                    is_met = isinstance(value, Collection) and bool(Timed.read(value))
                except (TypeError, ValueError):
                    is_met = False
                expected = "seconds from 0 on, each once and with a pose, as in 1.5=wave"
            case Lines(_, fewest, words):
                try:
                    is_met = all(map(self.kind.read, value))
                except (TypeError, ValueError, OverflowError):
                    is_met = False
                first = f"one of {', '.join(words)}, and then " if words else ""
                expected = f"{first}the x and the y of {fewest} points or more"
            case Ids() | PerId():
                return None  # only the document can tell
            case _:
                raise unhandled(self.kind)
        return None if is_met else expected

    def check(self, value: Any) -> None:
        if not (value is self.default is None) and (expected := self._unmet(value)):
            raise OptionError(f"{self.flag} must be {expected}, not {quoted(value)}")


def single_number(given: object, what: str) -> float:
    """The value for one id of a `PerId` option that takes one number. A flag gives a tuple."""
    number = given[0] if isinstance(given, tuple) and len(given) == 1 else given
    if not (isinstance(number, numbers.Real) and math.isfinite(number)):
        raise OptionError(f"{what} must be a finite number, not {quoted(number)}")
    return float(number)


def option(default: object, kind: Kind, label: str, help: str, unset: str = "automatic") -> Any:
    """A field of an `Options` class."""
    return field(default=default, metadata={"declared": (kind, label, help, unset)})


class Options:
    """The base of frozen dataclasses whose fields are each an `option`, and are checked.

    Declare them with `eq=False, repr=False`. They then inherit those methods, which a dataclass
    would otherwise compile at every start.
    """

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]

    @classmethod
    @functools.cache
    def declared(cls) -> Sequence[Option]:
        return tuple(
            Option(one.name, one.default, *one.metadata["declared"]) for one in fields(cls)
        )

    def __post_init__(self) -> None:
        for one in self.declared():
            one.check(getattr(self, one.name))

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({values})"


Parameters = ParamSpec("Parameters")
Subject = TypeVar("Subject")
Chosen = TypeVar("Chosen", bound=Options)
Returned = TypeVar("Returned")


def takes(
    options: Callable[Parameters, Chosen],
) -> Callable[
    [Callable[[Subject, Chosen], Returned]], Callable[Concatenate[Subject, Parameters], Returned]
]:
    """Turns `function(subject, options)` into one that takes the options' fields as arguments."""

    def decorate(
        function: Callable[[Subject, Chosen], Returned],
    ) -> Callable[Concatenate[Subject, Parameters], Returned]:
        @functools.wraps(function)
        def call(
            subject: Subject, /, *args: Parameters.args, **kwargs: Parameters.kwargs
        ) -> Returned:
            return function(subject, options(*args, **kwargs))

        own = inspect.signature(function)
        first = next(iter(own.parameters.values())).replace(kind=inspect.Parameter.POSITIONAL_ONLY)
        rest = inspect.signature(options).parameters.values()
        call.__dict__["__signature__"] = own.replace(parameters=[first, *rest])
        return call

    return decorate
