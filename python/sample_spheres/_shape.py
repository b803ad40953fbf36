"""The region that is sampled."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike

from . import _api, _arrays
from ._api import messages
from ._arrays import Floats
from ._errors import InputError, OptionError, quoted
from ._files import Source
from ._svg.drawing import Drawing, id_list
from ._svg.options import ReadOptions

FillRule = Literal["nonzero", "evenodd"]


class HasGeometry(Protocol):
    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


def _is_even_odd(fill_rule: str) -> bool:
    if fill_rule not in ("nonzero", "evenodd"):
        raise OptionError(f"fill_rule must be nonzero or evenodd, not {quoted(fill_rule)}")
    return fill_rule == "evenodd"


def _encoded_ring(ring: ArrayLike) -> messages.Array:
    return _arrays.encode(_arrays.points(ring, "each ring"))


def _enclosed(polygons: list[list[messages.Array]], even_odd: bool) -> messages.Shape:
    return _api.make_shape({"polygons": {"polygons": polygons, "even_odd": even_odd}})


def _polygons(geometry: Mapping[str, Any]) -> Iterator[Sequence[Sequence[Sequence[float]]]]:
    match geometry:
        case {"type": "Polygon", "coordinates": rings}:
            yield rings
        case {"type": "MultiPolygon", "coordinates": polygons}:
            yield from polygons
        case {"type": "Feature", "geometry": member}:
            yield from _polygons(member)
        case {"geometries": members} | {"features": members}:
            for member in members:
                yield from _polygons(member)
        case _:
            raise InputError("the geometry is not made of polygons; buffer points and lines first")


class Shape:
    """An area in the plane, in any number of parts, with holes. The `from_` methods make one."""

    def __init__(self, region: messages.Shape) -> None:
        self._region = region

    @classmethod
    def from_svg(
        cls,
        path: Source,
        ids: Sequence[str] | str | None = None,
        *,
        ignore_strokes: bool = False,
        fill_holes: bool = False,
        ignore_background: bool = False,
        renderer: Literal["auto", "inkscape", "web"] = "auto",
    ) -> "Shape":
        """What the objects with these `ids` paint together, or else the whole drawing.

        `path` may also be SVG as text or bytes, or an open file. Coordinates are in the user
        units of the root element.
        """
        reading = ReadOptions(
            ignore_strokes=ignore_strokes,
            fill_holes=fill_holes,
            ignore_background=ignore_background,
            renderer=renderer,
        )
        drawing = Drawing.load(path, reading.renderer)
        artwork = drawing.artwork(drawing.select(id_list(ids)), reading)
        return cls(
            drawing.read(
                lambda source: _api.read_shape({"source": source, "artwork": artwork}), [artwork]
            )
        )

    @classmethod
    def from_path_data(cls, data: str, fill_rule: FillRule = "nonzero") -> "Shape":
        """What the `d` attribute of an SVG path encloses."""
        return cls(_api.make_shape({"path": {"data": data, "even_odd": _is_even_odd(fill_rule)}}))

    @classmethod
    def from_rings(cls, rings: Iterable[ArrayLike], fill_rule: FillRule = "evenodd") -> "Shape":
        """What closed rings of (x, y) points enclose. They may cross."""
        return cls(_enclosed([[_encoded_ring(ring) for ring in rings]], _is_even_odd(fill_rule)))

    @classmethod
    def from_geometry(cls, geometry: HasGeometry | Mapping[str, Any]) -> "Shape":
        """The polygons of a GeoJSON mapping, or of an object with `__geo_interface__`."""
        polygons = [
            [_encoded_ring([point[:2] for point in ring]) for ring in rings]
            for rings in _polygons(getattr(geometry, "__geo_interface__", geometry))  # type: ignore[arg-type]
        ]
        return cls(_enclosed(polygons, even_odd=True))

    @property
    def area(self) -> float:
        return self._region["area"]

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and y, then the greatest."""
        points = np.vstack(self.rings)
        (x0, y0), (x1, y1) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        return x0, y0, x1, y1

    @property
    def rings(self) -> list[Floats]:
        """The outline as (n, 2) arrays that do not cross, each outer ring before its holes."""
        centre = self._region["centre"]["x"], self._region["centre"]["y"]
        return [ring * self._size + centre for ring in self._unit_rings]

    @property
    def _size(self) -> float:
        """The longer side of its box."""
        return self._region["size"]

    @property
    def _unit_rings(self) -> list[Floats]:
        """The rings centred and at size 1, where no precision is lost to a far-off origin."""
        return [_arrays.decode(ring) for ring in self._region["unit_rings"]]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        polygons: list[list[list[list[float]]]] = []
        for unit, ring in zip(self._unit_rings, self.rings, strict=True):
            (x, y), (next_x, next_y) = unit.T, np.roll(unit, -1, axis=0).T
            is_outer = x @ next_y > y @ next_x
            if is_outer or not polygons:
                polygons.append([])
            polygons[-1].append([*ring.tolist(), ring[0].tolist()])
        return {"type": "MultiPolygon", "coordinates": polygons}

    def __repr__(self) -> str:
        return f"<Shape of area {self.area:.6g}>"


def as_shape(shape: Shape | HasGeometry) -> Shape:
    if isinstance(shape, Shape):
        return shape
    if not hasattr(shape, "__geo_interface__"):
        raise TypeError(f"expected a Shape, not {type(shape).__name__}; see Shape.from_svg")
    return Shape.from_geometry(shape)
