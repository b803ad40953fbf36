"""NumPy arrays, which the library takes and gives. No job on a document imports this."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._api import arrays, messages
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


def encode(numbers: Floats) -> messages.Array:
    return arrays.of_bytes(np.asarray(numbers, dtype="<f8").tobytes())


def decode(array: messages.Array, columns: int = 2) -> Floats:
    return np.frombuffer(arrays.to_bytes(array), "<f8").astype(np.float64).reshape(-1, columns)
