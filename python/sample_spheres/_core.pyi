"""The compiled core. Jobs on documents use `call` alone, through `sample_spheres._api`."""

from collections.abc import Callable
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "Field",
    "__version__",
    "call",
    "medial_axis",
    "mesh",
    "smallest_enclosing_circle",
    "solve",
]

_Points: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.int64]

__version__: str

def call(request: bytes, progress: Callable[[int], None] | None = None) -> bytes:
    """The reply to a request, both in JSON. It releases the GIL, and Ctrl-C stops it."""

@final
class Field:
    """The warp of a shape, given as JSON, that takes pins from `rest` to `now`."""

    def __new__(cls, shape: str, rest: _Points, now: _Points) -> Field: ...
    def map(self, places: _Points) -> _Points:
        """Where the warp takes rows of x and y."""

def smallest_enclosing_circle(places: _Points) -> tuple[float, float, float] | None:
    """The x, y and radius, or None if there are no points."""

def medial_axis(shape: str, scale: float) -> tuple[_Points, _Indices]:
    """Rows of x, y and radius for the balls of the scale axis, and the pairs that are linked."""

def mesh(shape: str, pins: _Points) -> tuple[_Points, _Indices, list[int]]:
    """The vertices and triangles that a pose is solved on, and the vertex of each pin."""

def solve(
    vertices: _Points, triangles: _Indices, held: list[int], targets: _Points, steps: int
) -> _Points:
    """The vertices posed as rigidly as possible, with the `held` ones at their `targets`."""
