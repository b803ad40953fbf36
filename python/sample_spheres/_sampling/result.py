"""Sampling a shape, and what comes of it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core, _lengths
from .._arrays import Floats
from .._options import SampleOptions, takes
from .._shape import HasGeometry, Shape, as_shape


class Measures(NamedTuple):
    """The paper's four measures, each from 0 to 1, before band normalisation."""

    overlap: float
    exterior: float
    adjacency: float
    asymmetry: float


class Fit(NamedTuple):
    """How well the circles match the shape."""

    covered: float
    """The share of the shape's area that is in a circle."""
    spill: float
    """The area of the circles' union outside the shape, over the shape's area."""
    protrusion: float
    """The greatest distance by which a circle sticks out."""


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Circles, pins and a graph, in the shape's units. A notebook shows it as a picture."""

    shape: Shape
    method: str
    circles: Floats
    """Rows of x, y and radius, the largest first."""
    pins: Floats
    """Rows of x and y, one for each circle, on the shape."""
    edges: NDArray[np.int64]
    """Rows of two indices into the circles."""
    measures: Measures
    fit: Fit
    costs: dict[int, float]
    """The cost of each count that was tried; with `max_spill`, its spill."""
    mirrors: Floats
    """Rows of two points on each line that the result is symmetric about."""
    axis: list[Floats]
    """The branches of the medial or scale axis as rows of points, if `axis` was asked for."""

    def __repr__(self) -> str:
        return (
            f"<Result of {self.method}: {len(self.circles)} circles, "
            f"{self.fit.covered:.0%} covered, spill {self.fit.spill:.2f}>"
        )

    def _repr_svg_(self) -> str:
        from .._svg.look import picture

        return picture(self)


def compute(shape: Shape, options: SampleOptions) -> Result:
    radius = None
    if options.min_radius is not None:
        size = shape._region.frame[2]
        radius = _lengths.in_user_units(options.min_radius, size, shape._pixels_per_unit)
    found: dict[str, Any] = _core.sample(shape._region, options, radius)
    found.update(
        measures=Measures(*found["measures"]), fit=Fit(*found["fit"]), costs=dict(found["costs"])
    )
    return Result(shape, options.method, **found)


@takes(SampleOptions)
def sample(shape: Shape | HasGeometry, options: SampleOptions) -> Result:
    """Circles, pins and a graph for a shape, or for anything with `__geo_interface__`.

    `method` is "sec" for a cover by circles of about one size, "tight" for a cover with the
    least spill, or "mat" for balls inside. The options are those of `sample-spheres sample`,
    with underscores. The same input always gives the same result.
    """
    return compute(as_shape(shape), options)
