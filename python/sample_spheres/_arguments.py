"""Options as command-line flags, which the command and the effects share."""

import argparse
from collections.abc import Mapping
from typing import Any

from ._errors import OptionError, quoted, unhandled
from ._options import (
    Choice,
    Colour,
    Colours,
    File,
    Id,
    Ids,
    Length,
    Lines,
    Name,
    Number,
    Option,
    Options,
    PerId,
    Switch,
    Timed,
    Whole,
)


def _settings(option: Option) -> dict[str, Any]:
    """What argparse needs to know of an option."""
    shown = option.unset if option.default is None else str(option.default).lower()
    single = {"help": f"{option.help} (default: {shown})"}
    repeated = {"help": f"{option.help} Repeatable.", "action": "append"}
    match option.kind:
        case Choice(labels):
            return {**single, "metavar": "|".join(labels)}
        case Switch():
            return {**single, "metavar": "true|false", "nargs": "?", "const": "true"}
        case Whole():
            return {**single, "metavar": "N"}
        case Number():
            return {**single, "metavar": "X"}
        case Length():
            return {**single, "metavar": "LENGTH"}
        case Id():
            return {"help": option.help, "metavar": "ID"}
        case Name():
            return {"help": option.help, "metavar": "NAME"}
        case Colour():
            return {"help": option.help, "metavar": "COLOUR"}
        case Colours():
            return {"help": option.help, "metavar": "COLOUR,COLOUR,..."}
        case File(labels, ending):
            return {**single, "metavar": "|".join([*labels, f"FILE{ending}"])}
        case Timed():
            return {**repeated, "metavar": "SECONDS=POSE"}
        case Ids():
            return {**repeated, "metavar": "ID"}
        case PerId(metavar):
            return {**repeated, "metavar": metavar}
        case Lines(words=words):
            return {**repeated, "metavar": "ROLE=X,Y,X,Y,..." if words else "X,Y,X,Y,..."}
        case _:
            raise unhandled(option.kind)


def add_flag(parser: argparse._ActionsContainer, option: Option) -> None:
    """Adds a flag whose value stays text until `read_flags`."""
    settings = _settings(option)
    settings["help"] = settings["help"].replace("%", "%%")
    parser.add_argument(f"--{option.flag}", dest=option.name, **settings)


def _for_id(option: Option, example: str, text: str) -> tuple[str, tuple[float, ...]]:
    name, _, numbers = text.rpartition("=")
    try:
        if numbers.count(",") == example.count(","):
            return name, tuple(map(float, numbers.split(",")))
    except ValueError:
        pass
    raise OptionError(f"{option.flag} must look like {example}, not {quoted(text)}")


def _row(text: str, has_word: bool) -> object:
    word, _, numbers = text.partition("=") if has_word else ("", "", text)
    values = [*map(float, numbers.replace(",", " ").split())]
    points = tuple(zip(values[::2], values[1::2], strict=True))
    return (word, points) if has_word else points


def _value(option: Option, given: Any) -> Any:
    match option.kind:
        case Choice() | Length() | Id() | Name() | Colour() | Colours() | File() | Ids():
            return given
        case Timed():
            return [(float(time), name) for time, name in (one.split("=", 1) for one in given)]
        case Switch():
            return {"true": True, "false": False}[given.lower()]
        case Whole():
            return int(given)
        case Number():
            return float(given)
        case PerId(example=example):
            return dict(_for_id(option, example, text) for text in given)
        case Lines(words=words):
            return tuple(_row(text, bool(words)) for text in given)
        case _:
            raise unhandled(option.kind)


def read_flags(given: Mapping[str, Any], options: type[Options]) -> dict[str, Any]:
    """The values of the flags that were given, by option."""
    values = {}
    for option in options.declared():
        if (text := given.get(option.name)) is not None:
            try:
                values[option.name] = _value(option, text)
            except OptionError:
                raise
            except (KeyError, ValueError):
                values[option.name] = text  # for the options' own check to refuse
    return values
