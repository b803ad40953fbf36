"""Drawing a result in the paper's look: yellow circles, dark pins and blue lines."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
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

_NOTCH = 0.14
"""The share of a joint's ring that is open."""
_JOINT_RADIUS = 0.01
"""As a share of the size. All joints are alike, so that even a thin limb's shows its direction."""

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
    are_joints: bool = False
    capsules: Sequence[tuple[int, int]] = ()
    """The pairs of circles whose capsules are drawn."""


def path_data(chains: Iterable[Floats], size: float, closed: bool = False) -> str:
    def points(chain: Floats) -> str:
        return " ".join(f"{tree.number(x, size)},{tree.number(y, size)}" for x, y in chain.tolist())

    return " ".join(f"M {points(chain)}{' Z' if closed else ''}" for chain in chains)


def circle_attributes(circle: Iterable[float], size: float) -> dict[str, str]:
    pairs = zip(("cx", "cy", "r"), circle, strict=False)
    return {name: tree.number(float(value), size) for name, value in pairs}


def capsule_data(ends: Floats, size: float) -> str:
    """Path data for the hull of two circles, given as rows."""
    (first, first_radius), (second, second_radius) = (
        (complex(x, y), r) for x, y, r in sorted(ends.tolist(), key=lambda row: -row[2])
    )
    apart = math.sqrt((second - first).real ** 2 + (second - first).imag ** 2)
    if apart <= first_radius - second_radius:
        return ""
    along, taper = (second - first) / apart, (first_radius - second_radius) / apart
    left, right = (along * complex(taper, side * math.sqrt(1 - taper**2)) for side in (-1, 1))

    def at(centre: complex, radius: float, normal: complex) -> str:
        point = centre + radius * normal
        return f"{tree.number(point.real, size)},{tree.number(point.imag, size)}"

    large, small = (
        f"A {tree.number(r, size)},{tree.number(r, size)} 0" for r in (first_radius, second_radius)
    )
    return (
        f"M {at(first, first_radius, left)} L {at(second, second_radius, left)} "
        f"{small} 0 1 {at(second, second_radius, right)} L {at(first, first_radius, right)} "
        f"{large} 1 1 {at(first, first_radius, left)} Z"
    )


def _joint_style(radius: float) -> str:
    """A dark ring around a white middle, open at the top to show the direction.

    It is a plain circle with a dashed stroke, so the selector turns it about its very centre.
    """
    dashes = (0.75 - _NOTCH / 2, _NOTCH, 0.25 - _NOTCH / 2, 0)
    pattern = ",".join(f"{share * math.tau * radius:.4g}" for share in dashes)
    return (
        f"fill:#ffffff;fill-opacity:1;stroke:#1b1b24;stroke-width:{radius:.3g};stroke-opacity:1;"
        f"stroke-linecap:butt;stroke-dasharray:{pattern}"
    )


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
            for pair in figures.capsules:
                yield "path", "capsule", {"d": capsule_data(figures.circles[list(pair)], size)}
        case "pins" if figures.are_joints:
            radius = _JOINT_RADIUS * size
            for pin in figures.pins:
                yield (
                    "circle",
                    "pin",
                    {**circle_attributes([*pin, radius], size), "style": _joint_style(radius)},
                )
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
    counts = Counter[str]()
    for tag, kind, attributes in _items(role, figures):
        i, counts[kind] = counts[kind], counts[kind] + 1
        item = etree.SubElement(layer, SVG + tag, {"id": item_id(key, kind, i), **attributes})
        if connected and role == "graph":
            connect(item, (item_id(key, "pin", pin) for pin in figures.edges[i]))
        item.attrib.update({"style": attributes.get("style", style), ITEM: f"{role} {key}"})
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
