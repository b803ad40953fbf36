"""Drawing a result in the paper's look: yellow circles, dark pins and blue lines."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from lxml import etree

from .._api import arrays, messages
from .._errors import unhandled
from .._plane import from_xy
from . import tree
from .layers import ROLES, Role
from .marks import ITEM, item_id
from .tree import INKSCAPE, NAMESPACES, SVG, Element

LABEL = INKSCAPE + "label"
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

_ROOT_COLOUR = "#f26a00"
_ROOT_SCALE = 1.5
"""The root of a creature moves all of it, so it is orange and larger."""

_PICTURE_PIXELS = 360
_PICTURE_MARGIN = 0.02

_Item = tuple[str, str, dict[str, str]]


class Circle(NamedTuple):
    centre: complex
    radius: float


class Overlay(NamedTuple):
    """What there is to draw of one result, in root units."""

    size: float
    circles: Sequence[Circle]
    pins: Sequence[complex]
    edges: Sequence[Sequence[int]]
    rings: Sequence[Sequence[complex]] = ()
    axis: Sequence[Sequence[complex]] = ()
    are_joints: bool = False
    capsules: Sequence[Sequence[int]] = ()
    """The pairs of circles whose capsules are drawn."""
    labels: Mapping[int, str] = MappingProxyType({})
    """What some of the pins are called."""
    root: int | None = None
    """The pin that a creature hangs from."""

    @classmethod
    def of(cls, shape: messages.Shape, sample: messages.Sampled, are_joints: bool) -> "Overlay":
        size, centre = shape["size"], from_xy(shape["centre"])
        return cls(
            size,
            [Circle(complex(x, y), r) for x, y, r in arrays.rows(sample["circles"], 3)],
            arrays.points(sample["pins"]),
            sample["edges"],
            [[p * size + centre for p in arrays.points(ring)] for ring in shape["unit_rings"]],
            [arrays.points(branch) for branch in sample["axis"]],
            are_joints,
        )


def _pair(point: complex, size: float) -> str:
    return f"{tree.number(point.real, size)},{tree.number(point.imag, size)}"


def path_data(chains: Iterable[Iterable[complex]], size: float, closed: bool = False) -> str:
    spelt = (" ".join(_pair(point, size) for point in chain) for chain in chains)
    return " ".join(f"M {points}{' Z' if closed else ''}" for points in spelt)


def centre_attributes(centre: complex, size: float) -> dict[str, str]:
    return {"cx": tree.number(centre.real, size), "cy": tree.number(centre.imag, size)}


def circle_attributes(circle: Circle, size: float) -> dict[str, str]:
    return {**centre_attributes(circle.centre, size), "r": tree.number(circle.radius, size)}


def capsule_data(ends: Iterable[Circle], size: float) -> str:
    """Path data for the hull of two circles."""
    (first, first_radius), (second, second_radius) = sorted(ends, key=lambda end: -end.radius)
    apart = math.sqrt((second - first).real ** 2 + (second - first).imag ** 2)
    if apart <= first_radius - second_radius:
        return ""
    along, taper = (second - first) / apart, (first_radius - second_radius) / apart
    left, right = (along * complex(taper, side * math.sqrt(1 - taper**2)) for side in (-1, 1))

    def at(centre: complex, radius: float, normal: complex) -> str:
        return _pair(centre + radius * normal, size)

    large, small = (
        f"A {tree.number(r, size)},{tree.number(r, size)} 0" for r in (first_radius, second_radius)
    )
    return (
        f"M {at(first, first_radius, left)} L {at(second, second_radius, left)} "
        f"{small} 0 1 {at(second, second_radius, right)} L {at(first, first_radius, right)} "
        f"{large} 1 1 {at(first, first_radius, left)} Z"
    )


def joint_attributes(centre: complex, size: float, is_root: bool) -> dict[str, str]:
    """A dark ring around a white middle, open at the top to show the direction.

    It is a plain circle with a dashed stroke, so the selector turns it about its very centre.
    """
    radius = _JOINT_RADIUS * size * (_ROOT_SCALE if is_root else 1)
    dashes = (0.75 - _NOTCH / 2, _NOTCH, 0.25 - _NOTCH / 2, 0)
    pattern = ",".join(f"{share * math.tau * radius:.4g}" for share in dashes)
    style = (
        f"fill:#ffffff;fill-opacity:1;stroke:{_ROOT_COLOUR if is_root else '#1b1b24'};"
        f"stroke-width:{radius:.3g};stroke-opacity:1;stroke-linecap:butt;stroke-dasharray:{pattern}"
    )
    return {**circle_attributes(Circle(centre, radius), size), "style": style}


def connect(line: Element, pins: Iterable[str]) -> None:
    """Makes a line an Inkscape connector, which follows the pins with these ids.

    It joins pins and not circles, because a connector vanishes between objects that overlap.
    """
    line.set(INKSCAPE + "connector-type", "polyline")
    line.set(INKSCAPE + "connector-curvature", "0")
    for end, pin in zip(ENDS, pins, strict=True):
        line.set(end, f"#{pin}")


def ends(line: Element) -> list[str]:
    """The ids of the two pins that a connector joins. They are empty if it is no connector."""
    return [line.get(end, "")[1:] for end in ENDS]


def _items(role: Role, overlay: Overlay) -> Iterator[_Item]:
    """The tag, the kind in its id, and the attributes of each item."""
    size = overlay.size
    match role:
        case "circles":
            for circle in overlay.circles:
                yield "circle", "circle", circle_attributes(circle, size)
            for pair in overlay.capsules:
                yield (
                    "path",
                    "capsule",
                    {"d": capsule_data((overlay.circles[i] for i in pair), size)},
                )
        case "pins" if overlay.are_joints:
            for i, pin in enumerate(overlay.pins):
                attributes = joint_attributes(pin, size, i == overlay.root)
                if i in overlay.labels:
                    attributes[LABEL] = overlay.labels[i]
                yield "circle", "pin", attributes
        case "pins":
            least, most = (share * size for share in _PIN_RADII)
            for pin, circle in zip(overlay.pins, overlay.circles, strict=True):
                radius = min(max(_PIN_IN_CIRCLE * circle.radius, least), most)
                yield "circle", "pin", circle_attributes(Circle(pin, radius), size)
        case "graph":
            for edge in overlay.edges:
                yield "path", "edge", {"d": path_data([[overlay.pins[i] for i in edge]], size)}
        case "outline":
            yield "path", "outline", {"d": path_data(overlay.rings, size, closed=True)}
        case "axis":
            if overlay.axis:
                yield "path", "axis", {"d": path_data(overlay.axis, size)}
        case _:
            raise unhandled(role)


def draw(
    layer: Element, role: Role, key: str, overlay: Overlay, pins: Sequence[str]
) -> list[Element]:
    """Adds a result's items for one role. Given the ids of `pins`, a graph follows those."""
    paint, width = _STYLES[role]
    style = (
        f"{paint};stroke-width:{width * overlay.size:.3g};stroke-opacity:1;stroke-linecap:round;"
        "stroke-linejoin:round;stroke-dasharray:none"
    )
    counts, made = Counter[str](), []
    for tag, kind, attributes in _items(role, overlay):
        i, counts[kind] = counts[kind], counts[kind] + 1
        item = etree.SubElement(layer, SVG + tag, {"id": item_id(key, kind, i), **attributes})
        if pins and role == "graph":
            connect(item, (pins[pin] for pin in overlay.edges[i]))
        item.attrib.update({"style": attributes.get("style", style), ITEM: f"{role} {key}"})
        item.tail = "\n"
        made.append(item)
    return made


def picture(overlay: Overlay) -> str:
    """The shape with its circles, graph and pins, as a small SVG."""
    size, extremes = overlay.size, [point for ring in overlay.rings for point in ring]
    extremes += [at + side * radius for at, radius in overlay.circles for side in (1 + 1j, -1 - 1j)]
    axes, margin = ([p.real for p in extremes], [p.imag for p in extremes]), _PICTURE_MARGIN * size
    corner = [min(axis) - margin for axis in axes]
    sides = [max(axis) - min(axis) + 2 * margin for axis in axes]
    root = etree.Element(SVG + "svg", nsmap={None: NAMESPACES["svg"]})
    root.set("viewBox", " ".join(tree.number(v, size) for v in [*corner, *sides]))
    for name, side in zip(("width", "height"), sides, strict=True):
        root.set(name, f"{_PICTURE_PIXELS * side / max(sides):.0f}")
    outline = path_data(overlay.rings, size, closed=True)
    etree.SubElement(root, SVG + "path", {"d": outline, "fill": "#7d8596", "fill-rule": "evenodd"})
    for role in ROLES:
        if role != "outline":
            draw(root, role, "shape", overlay, pins=())
    etree.strip_attributes(root, "id", ITEM)  # a notebook puts many pictures on one page
    return etree.tostring(root, encoding="unicode")
