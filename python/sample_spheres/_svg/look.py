"""Drawing a result in the paper's look: yellow circles, dark pins and blue lines."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from lxml import etree

from .._arrays import Floats
from .._sampling.result import Result
from . import tree
from .layers import ITEM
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

_Item = tuple[str, str, dict[str, str]]


@dataclass(frozen=True)
class Sampled:
    """A result in a document."""

    key: str
    """What the ids of its items begin with."""
    ids: list[str]
    result: Result

    @property
    def size(self) -> float:
        return self.result.shape._region.frame[2]

    def id_of(self, kind: str, index: int) -> str:
        return f"{self.key}-{kind}-{index}"


def path_data(chains: Iterable[Floats], size: float, closed: bool = False) -> str:
    def points(chain: Floats) -> str:
        return " ".join(f"{tree.number(x, size)},{tree.number(y, size)}" for x, y in chain.tolist())

    return " ".join(f"M {points(chain)}{' Z' if closed else ''}" for chain in chains)


def circle_attributes(circle: Iterable[float], size: float) -> dict[str, str]:
    pairs = zip(("cx", "cy", "r"), circle, strict=False)
    return {name: tree.number(float(value), size) for name, value in pairs}


def _items(role: str, shape: Sampled, connected: bool) -> Iterator[_Item]:
    """The tag, the kind in its id, and the attributes of each item."""
    result, size = shape.result, shape.size
    if role == "circles":
        for circle in result.circles:
            yield "circle", "circle", circle_attributes(circle, size)
    elif role == "pins":
        # Large enough to grab, but not so large as to hide a small circle.
        radii = np.clip(0.4 * result.circles[:, 2], 0.005 * size, 0.013 * size)
        for pin in np.column_stack([result.pins, radii]):
            yield "circle", "pin", circle_attributes(pin, size)
    elif role == "graph":
        for edge in result.edges:
            line = {"d": path_data([result.pins[edge]], size)}
            if connected:
                # Between pins, because connectors vanish between circles that overlap.
                line[INKSCAPE + "connector-type"] = "polyline"
                line[INKSCAPE + "connector-curvature"] = "0"
                line.update(zip(ENDS, (f"#{shape.id_of('pin', i)}" for i in edge), strict=True))
            yield "path", "edge", line
    elif chains := result.shape.rings if role == "outline" else result.axis:
        yield "path", role, {"d": path_data(chains, size, closed=role == "outline")}


def draw(layer: Element, role: str, shape: Sampled, connected: bool) -> None:
    """Adds a result's items for one role. A `connected` graph follows the pins in Inkscape."""
    paint, width = _STYLES[role]
    style = (
        f"{paint};stroke-width:{width * shape.size:.3g};stroke-opacity:1;stroke-linecap:round;"
        "stroke-linejoin:round;stroke-dasharray:none"
    )
    for i, (tag, kind, attributes) in enumerate(_items(role, shape, connected)):
        item = {
            "id": shape.id_of(kind, i),
            **attributes,
            "style": style,
            ITEM: f"{role} {shape.key}",
        }
        etree.SubElement(layer, SVG + tag, item).tail = "\n"


def picture(result: Result) -> str:
    """The shape with its circles, graph and pins, as a small SVG."""
    shape = Sampled("shape", [], result)
    centres, radii = result.circles[:, :2], result.circles[:, 2:]
    extremes = np.vstack([centres - radii, centres + radii, *result.shape.rings])
    margin = 0.02 * shape.size
    corner, sides = extremes.min(axis=0) - margin, np.ptp(extremes, axis=0) + 2 * margin
    root = etree.Element(SVG + "svg", nsmap={None: NAMESPACES["svg"]})
    root.set("viewBox", " ".join(tree.number(v, shape.size) for v in [*corner, *sides]))
    for name, side in zip(("width", "height"), 360 * sides / sides.max(), strict=True):
        root.set(name, f"{side:.0f}")
    outline = path_data(result.shape.rings, shape.size, closed=True)
    etree.SubElement(root, SVG + "path", {"d": outline, "fill": "#7d8596", "fill-rule": "evenodd"})
    for role in ("circles", "axis", "graph", "pins"):
        draw(root, role, shape, connected=False)
    etree.strip_attributes(root, "id", ITEM)  # a notebook puts many pictures on one page
    return etree.tostring(root, encoding="unicode")
