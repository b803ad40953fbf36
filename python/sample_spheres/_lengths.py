"""Lengths with units."""

import re

PIXELS_PER = {"px": 1.0, "pt": 96 / 72, "pc": 16.0, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96.0}

_LENGTH = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)\s*(%|px|pt|pc|mm|cm|in|)")


def split(length: float | str) -> tuple[float, str] | None:
    """The number and the unit, which may be empty, or None if this is no length."""
    match = _LENGTH.fullmatch(str(length).strip())
    return (float(match[1]), match[2]) if match else None


def in_user_units(length: float | str, whole: float, pixels_per_unit: float = 1.0) -> float:
    """A length where 100% is `whole` and a plain number is in user units. Nonsense is 0."""
    number, unit = split(length) or (0.0, "")
    if unit == "%":
        return number * whole / 100
    return number * PIXELS_PER[unit] / pixels_per_unit if unit else number
