"""Sampling a shape, and what comes of it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _api, _arrays
from .._api import messages
from .._arrays import Floats
from .._options import takes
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
        def places(rows: Floats) -> list[complex]:
            return [complex(x, y) for x, y, *_ in rows.tolist()]

        circles = map(look.Circle, places(self.circles), self.circles[:, 2].tolist())
        rings, axis = ([*map(places, chains)] for chains in (self.shape.rings, self.axis))
        pins, edges, are_joints = places(self.pins), self.edges.tolist(), self.method == "joints"
        return look.picture(
            look.Overlay(self.shape._size, [*circles], pins, edges, rings, axis, are_joints)
        )


def _result(shape: Shape, method: str, found: messages.Sampled) -> Result:
    return Result(
        shape,
        method,
        circles=_arrays.decode(found["circles"], 3),
        pins=_arrays.decode(found["pins"]),
        edges=np.array(found["edges"], dtype=np.int64).reshape(-1, 2),
        measures=Measures(**found["measures"]),
        fit=Fit(**found["fit"]),
        costs={trial["count"]: trial["cost"] for trial in found["trials"]},
        mirrors=_arrays.decode(found["mirrors"], 4),
        axis=[_arrays.decode(branch) for branch in found["axis"]],
    )


@takes(SampleOptions)
def sample(shape: Shape | HasGeometry, options: SampleOptions) -> Result:
    """Circles, pins and a graph for a shape, or for anything with `__geo_interface__`.

    `method` is "sec" for a cover by circles of about one size, "tight" for a cover with the
    least spill, or "mat" for balls inside. The options are those of `sample-spheres sample`,
    with underscores. The same input always gives the same result.
    """
    shape = as_shape(shape)
    found = _api.sample_shape({"shape": shape._region, "sampling": options.sampling()})
    return _result(shape, options.method, found)
