"""Arrays of points and 3 by 3 matrices."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Floats: TypeAlias = NDArray[np.float64]


def points(values: ArrayLike, what: str) -> Floats:
    """`values` as an (n, 2) array of finite numbers."""
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        array = np.empty(0)
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"{what} must be an (n, 2) array of x and y")
    if not np.isfinite(array).all():
        raise InputError(f"{what} must be finite, without NaN")
    return np.ascontiguousarray(array)


def matrix(numbers: Sequence[float]) -> Floats:
    """From the six numbers of an SVG matrix."""
    a, b, c, d, e, f = numbers
    return np.array([[a, c, e], [b, d, f], [0, 0, 1]], dtype=np.float64)


def coefficients(transform: Floats) -> list[float]:
    """The six numbers of an SVG matrix."""
    return list(map(float, transform[:2].T.ravel().tolist()))


def translation(step: Floats) -> Floats:
    return matrix([1, 0, 0, 1, *step])


def is_identity(transform: Floats) -> bool:
    return bool(transform.tolist() == [[1, 0, 0], [0, 1, 0], [0, 0, 1]])


def inverse(transform: Floats) -> Floats:
    return np.asarray(np.linalg.inv(transform), dtype=np.float64)


def apply(transform: Floats, places: ArrayLike) -> Floats:
    """Maps a point, or rows of points."""
    return np.asarray(np.asarray(places) @ transform[:2, :2].T + transform[:2, 2], dtype=np.float64)


def scale(transform: Floats) -> float:
    """The factor by which lengths grow on average."""
    (a, c, _), (b, d, _), _ = transform.tolist()
    return math.sqrt(abs(a * d - b * c))
