"""Sampling a shape, and what comes of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _api
from .._api import messages
from .._arrays import Floats
from .._options import takes
from .._rig.skeleton import Skeleton
from .._shape import HasGeometry, Shape, as_shape
from .._svg import look
from .options import SampleOptions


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
        return look.picture(self._figures())

    def _figures(self) -> look.Figures:
        shape = self.shape
        return look.Figures(
            shape._size,
            self.circles,
            self.pins,
            self.edges,
            shape.rings,
            self.axis,
            self.method == "joints",
        )


@dataclass(frozen=True)
class Sampled:
    """A result in a document."""

    key: str
    """What the ids of its items begin with."""
    ids: list[str]
    """The ids of its artwork. With none, that is the whole drawing."""
    result: Result
    skeleton: Skeleton


def _result(shape: Shape, method: str, found: messages.Sampled) -> Result:
    return Result(
        shape,
        method,
        circles=messages.decode(found["circles"], 3),
        pins=messages.decode(found["pins"]),
        edges=np.array(found["edges"], dtype=np.int64).reshape(-1, 2),
        measures=Measures(**found["measures"]),
        fit=Fit(**found["fit"]),
        costs={trial["count"]: trial["cost"] for trial in found["trials"]},
        mirrors=messages.decode(found["mirrors"], 4),
        axis=[messages.decode(branch) for branch in found["axis"]],
    )


def compute(shapes: Sequence[Shape], options: SampleOptions) -> list[Result]:
    """A result for each shape."""
    radius = None if options.min_radius is None else str(options.min_radius)
    found = _api.sample([shape._region for shape in shapes], options.for_core(), radius)
    return [_result(shape, options.method, one) for shape, one in zip(shapes, found, strict=True)]


@takes(SampleOptions)
def sample(shape: Shape | HasGeometry, options: SampleOptions) -> Result:
    """Circles, pins and a graph for a shape, or for anything with `__geo_interface__`.

    `method` is "sec" for a cover by circles of about one size, "tight" for a cover with the
    least spill, or "mat" for balls inside. The options are those of `sample-spheres sample`,
    with underscores. The same input always gives the same result.
    """
    return compute([as_shape(shape)], options)[0]
