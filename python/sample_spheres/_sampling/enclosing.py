"""The smallest enclosing circle, which the `sec` method is built on."""

from numpy.typing import ArrayLike

from .. import _arrays, _core
from .._errors import InputError


def smallest_enclosing_circle(points: ArrayLike) -> tuple[float, float, float]:
    """The x, y and radius of the smallest circle around rows of (x, y), in expected linear time."""
    circle = _core.smallest_enclosing_circle(_arrays.points(points, "the points"))
    if circle is None:
        raise InputError("there are no points; give at least one")
    return circle
