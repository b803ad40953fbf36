"""Points and affine maps. A point is a complex number: x + yj.

This is plain arithmetic, so it gives the same bits on every processor.
"""

import math
from typing import NamedTuple, overload

from ._api import messages


class Matrix(NamedTuple):
    """The six numbers of an SVG matrix. `@` applies it to a point or to another matrix."""

    a: float
    b: float
    c: float
    d: float
    e: float
    f: float

    @overload
    def __matmul__(self, other: "Matrix") -> "Matrix": ...
    @overload
    def __matmul__(self, other: complex) -> complex: ...
    def __matmul__(self, other: "Matrix | complex") -> "Matrix | complex":
        a, b, c, d, e, f = self
        if not isinstance(other, Matrix):
            return complex(a * other.real + c * other.imag + e, b * other.real + d * other.imag + f)
        g, h, i, j, x, y = other
        linear = (a * g + c * h, b * g + d * h, a * i + c * j, b * i + d * j)
        return Matrix(*linear, a * x + c * y + e, b * x + d * y + f)

    @property
    def determinant(self) -> float:
        return self.a * self.d - self.b * self.c

    @property
    def scale(self) -> float:
        """The factor by which lengths grow on average."""
        return math.sqrt(abs(self.determinant))

    @property
    def linear(self) -> "Matrix":
        """The same without its translation."""
        return self._replace(e=0.0, f=0.0)

    @property
    def inverse(self) -> "Matrix":
        """A matrix that squashes the plane flat has none, and raises `ZeroDivisionError`."""
        (a, b, c, d, e, f), area = self, self.determinant
        back = Matrix(d / area, -b / area, -c / area, a / area, 0.0, 0.0)
        shift = back @ complex(-e, -f)
        return back._replace(e=shift.real, f=shift.imag)


IDENTITY = Matrix(1.0, 0.0, 0.0, 1.0, 0.0, 0.0)


def translation(step: complex) -> Matrix:
    return Matrix(1.0, 0.0, 0.0, 1.0, step.real, step.imag)


def from_xy(point: messages.Point) -> complex:
    """A point as the core and the records spell it."""
    return complex(point["x"], point["y"])


def to_xy(point: complex) -> messages.Point:
    return {"x": point.real, "y": point.imag}
