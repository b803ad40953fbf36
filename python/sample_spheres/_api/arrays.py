"""Arrays of numbers as they travel: their little-endian bytes, in base 64."""

import binascii
import struct
from collections.abc import Iterable
from typing import cast

from . import messages


def of_bytes(numbers: bytes) -> messages.Array:
    return cast(messages.Array, binascii.b2a_base64(numbers, newline=False).decode())


def of_points(points: Iterable[complex]) -> messages.Array:
    return of_bytes(b"".join(struct.pack("<2d", point.real, point.imag) for point in points))


def to_bytes(array: messages.Array) -> bytes:
    return binascii.a2b_base64(array)


def rows(array: messages.Array, columns: int) -> list[tuple[float, ...]]:
    return list(struct.iter_unpack(f"<{columns}d", to_bytes(array)))


def points(array: messages.Array) -> list[complex]:
    return [complex(x, y) for x, y in rows(array, 2)]
