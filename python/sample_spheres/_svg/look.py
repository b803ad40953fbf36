"""Drawing a result in the paper's look: yellow circles, dark pins and blue lines."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from lxml import etree
from numpy.typing import NDArray

from .._arrays import Floats
from .._errors import unhandled
from . import tree
from .layers import ROLES, Role
from .marks import ITEM, item_id
from .tree import INKSCAPE, NAMESPACES, SVG, Element

ENDS = (INKSCAPE + "connection-start", INKSCAPE + "connection-end")

# The paint, and the stroke's width as a share of the artwork's size.
_STYLES = {
    "circles": ("fill:#ffd21f;fill-opacity:0.45;stroke:#d99a00", 0.0025),
    "outline": ("fill:none;stroke:#e0218a", 0.003),
    "axis": ("fill:none;stroke:#e8321e", 0.003),
    "graph": ("fill:none;stroke:#1c6ff0", 0.006),
    "pins": ("fill:#1b1b24;fill-opacity:1;stroke:#ffffff", 0.003),
}

_PIN_IN_CIRCLE = 0.4
"""A pin's radius as a share of its circle's, so that it does not hide a small circle."""
_PIN_RADII = (0.005, 0.013)
"""The least and the most radius of a pin, as shares of the size. The least can still be grabbed."""

_PICTURE_PIXELS = 360
_PICTURE_MARGIN = 0.02

_Item = tuple[str, str, dict[str, str]]


@dataclass(frozen=True)
class Figures:
    """What there is to draw of one result, in root units."""

    size: float
    circles: Floats
    pins: Floats
    edges: NDArray[np.int64]
    rings: list[Floats]
    axis: list[Floats]


def path_data(chains: Iterable[Floats], size: float, closed: bool = False) -> str:
    def points(chain: Floats) -> str:
        return " ".join(f"{tree.number(x, size)},{tree.number(y, size)}" for x, y in chain.tolist())

    return " ".join(f"M {points(chain)}{' Z' if closed else ''}" for chain in chains)


def circle_attributes(circle: Iterable[float], size: float) -> dict[str, str]:
    pairs = zip(("cx", "cy", "r"), circle, strict=False)
    return {name: tree.number(float(value), size) for name, value in pairs}


def connect(line: Element, pins: Iterable[str]) -> None:
    """Makes a line an Inkscape connector, which follows the pins with these ids.

    It joins pins and not circles, because a connector vanishes between objects that overlap.
    """
    line.set(INKSCAPE + "connector-type", "polyline")
    line.set(INKSCAPE + "connector-curvature", "0")
    for end, pin in zip(ENDS, pins, strict=True):
        line.set(end, f"#{pin}")


def _items(role: Role, figures: Figures) -> Iterator[_Item]:
    """The tag, the kind in its id, and the attributes of each item."""
    size = figures.size
    match role:
        case "circles":
            for circle in figures.circles:
                yield "circle", "circle", circle_attributes(circle, size)
        case "pins":
            least, most = (share * size for share in _PIN_RADII)
            radii = np.clip(_PIN_IN_CIRCLE * figures.circles[:, 2], least, most)
            for pin in np.column_stack([figures.pins, radii]):
                yield "circle", "pin", circle_attributes(pin, size)
        case "graph":
            for edge in figures.edges:
                yield "path", "edge", {"d": path_data([figures.pins[edge]], size)}
        case "outline":
            yield "path", "outline", {"d": path_data(figures.rings, size, closed=True)}
        case "axis":
            if figures.axis:
                yield "path", "axis", {"d": path_data(figures.axis, size)}
        case _:
            raise unhandled(role)


def draw(layer: Element, role: Role, key: str, figures: Figures, connected: bool) -> None:
    """Adds a result's items for one role. A `connected` graph follows the pins in Inkscape."""
    paint, width = _STYLES[role]
    style = (
        f"{paint};stroke-width:{width * figures.size:.3g};stroke-opacity:1;stroke-linecap:round;"
        "stroke-linejoin:round;stroke-dasharray:none"
    )
    for i, (tag, kind, attributes) in enumerate(_items(role, figures)):
        item = etree.SubElement(layer, SVG + tag, {"id": item_id(key, kind, i), **attributes})
        if connected and role == "graph":
            connect(item, (item_id(key, "pin", pin) for pin in figures.edges[i]))
        item.attrib.update({"style": style, ITEM: f"{role} {key}"})
        item.tail = "\n"


def picture(figures: Figures) -> str:
    """The shape with its circles, graph and pins, as a small SVG."""
    centres, radii, size = figures.circles[:, :2], figures.circles[:, 2:], figures.size
    extremes = np.vstack([centres - radii, centres + radii, *figures.rings])
    margin = _PICTURE_MARGIN * size
    corner, sides = extremes.min(axis=0) - margin, np.ptp(extremes, axis=0) + 2 * margin
    root = etree.Element(SVG + "svg", nsmap={None: NAMESPACES["svg"]})
    root.set("viewBox", " ".join(tree.number(v, size) for v in [*corner, *sides]))
    for name, side in zip(("width", "height"), _PICTURE_PIXELS * sides / sides.max(), strict=True):
        root.set(name, f"{side:.0f}")
    outline = path_data(figures.rings, size, closed=True)
    etree.SubElement(root, SVG + "path", {"d": outline, "fill": "#7d8596", "fill-rule": "evenodd"})
    for role in ROLES:
        if role != "outline":
            draw(root, role, "shape", figures, connected=False)
    etree.strip_attributes(root, "id", ITEM)  # a notebook puts many pictures on one page
    return etree.tostring(root, encoding="unicode")
