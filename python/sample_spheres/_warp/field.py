"""The warp on plain arrays, without a document."""

import json

from numpy.typing import ArrayLike

from .. import _arrays, _core
from .._arrays import Floats
from .._errors import InputError
from .._shape import HasGeometry, Shape, as_shape


class Warp:
    """The as-rigid-as-possible deformation of `shape` that takes `pins` to `targets`.

    Call it on rows of (x, y) to get where they go.
    """

    def __init__(self, shape: Shape | HasGeometry, pins: ArrayLike, targets: ArrayLike) -> None:
        shape = as_shape(shape)
        rest, now = _arrays.points(pins, "the pins"), _arrays.points(targets, "the targets")
        if len(rest) != len(now):
            raise InputError(f"there are {len(rest)} pins and {len(now)} targets; give one each")
        self._arguments = (shape, rest.copy(), now.copy())
        self._field = _core.Field(json.dumps(shape._region), rest, now)

    def __call__(self, points: ArrayLike) -> Floats:
        return self._field.map(_arrays.points(points, "the points"))

    def __reduce__(self) -> tuple[type["Warp"], tuple[Shape, Floats, Floats]]:
        return Warp, self._arguments
