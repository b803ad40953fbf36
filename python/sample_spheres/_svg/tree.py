"""Small helpers for SVG elements."""

import math
import re
from collections.abc import Container
from typing import TypeAlias

from lxml import etree

from .._errors import quoted
from .._plane import IDENTITY, Matrix
from . import values

Element: TypeAlias = etree._Element

NAMESPACES = {
    "svg": "http://www.w3.org/2000/svg",
    "xlink": "http://www.w3.org/1999/xlink",
    "inkscape": "http://www.inkscape.org/namespaces/inkscape",
    "sodipodi": "http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd",
}
SVG, XLINK, INKSCAPE, SODIPODI = (f"{{{uri}}}" for uri in NAMESPACES.values())
HREFS = ("href", XLINK + "href")

GRAPHICS = frozenset(
    {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}
    | {"g", "a", "switch", "svg", "use", "text", "flowRoot", "image"}
)
"""The tags of what is drawn where it stands."""

CONTAINERS = frozenset({"g", "a", "switch", "svg"})
"""The tags among those of what holds other objects."""

_URL = re.compile(r"""url\(\s*["']?#([^)"'\s]+)""")


def tag(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def describe(element: Element) -> str:
    """How a message names an element."""
    name = element.get("id")
    return f"<{tag(element)}> " + (quoted(name) if name else f"on line {element.sourceline}")


def is_layer(element: Element) -> bool:
    return element.get(INKSCAPE + "groupmode") == "layer"


def is_round(element: Element) -> bool:
    """Whether it is something that Inkscape's ellipse tool draws."""
    return tag(element) in ("circle", "ellipse") or element.get(SODIPODI + "type") == "arc"


def lies_in(element: Element, others: Container[Element]) -> bool:
    """Whether an element is one of some others, or lies in one."""
    return element in others or any(up in others for up in element.iterancestors())


def having(root: Element, attribute: str) -> list[Element]:
    """The elements from `root` down that have one of our attributes."""
    found: list[Element] = root.xpath(f"descendant-or-self::*[@{attribute}]")
    return found


def assign(element: Element, name: str, value: str | None) -> None:
    """Sets an attribute, or removes it."""
    if value is None:
        element.attrib.pop(name, "")
    else:
        element.set(name, value)


def detach(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def insert_after(sibling: Element, new: Element) -> None:
    """Puts it after the text that follows the sibling. Before lxml 5, `addnext` does otherwise."""
    if (following := sibling.getnext()) is not None:
        following.addprevious(new)
    elif (parent := sibling.getparent()) is not None:
        parent.append(new)


def replace(old: Element, new: Element) -> None:
    new.tail = old.tail
    insert_after(old, new)
    detach(old)


def children(element: Element) -> list[Element]:
    """The child elements, without comments."""
    return list(element.iterchildren(etree.Element))


def descendants(element: Element) -> list[Element]:
    """The element and all elements in it, in document order."""
    return list(element.iter(etree.Element))


def to_text(element: Element) -> str:
    return etree.tostring(element, encoding="unicode", with_tail=False)


def style(element: Element) -> dict[str, str]:
    """The declarations of the `style` attribute."""
    return values.declarations(element.get("style", ""))


def declared(element: Element, name: str) -> str | None:
    """The value of a property on the element itself, in its style or else as an attribute."""
    return style(element).get(name) or element.get(name)


def assign_style(element: Element, name: str, value: str | None) -> None:
    """Sets a declaration in the `style` attribute, or removes it."""
    declarations = style(element)
    if declarations.get(name) != value:
        changed = {**declarations, name: value}
        text = ";".join(f"{name}:{value}" for name, value in changed.items() if value is not None)
        ending = ";" if element.get("style", "").endswith(";") else ""
        assign(element, "style", text + ending if text else None)


def href(element: Element) -> str:
    return (element.get(HREFS[0]) or element.get(HREFS[1]) or "").strip()


def link(element: Element) -> str | None:
    """The id in this document that the element's `href` names."""
    own = href(element)
    return own[1:] if own.startswith("#") else None


def ids_in_urls(text: str | None) -> list[str]:
    """The ids that a value names as `url(#id)`."""
    return _URL.findall(text or "")


def transform_text(matrix: Matrix) -> str | None:
    """As a `transform` attribute, which the identity does not need."""
    if matrix == IDENTITY:
        return None
    return f"matrix({','.join(f'{value + 0.0:.15g}' for value in matrix)})"


def assign_transform(element: Element, matrix: Matrix) -> None:
    """Sets the transform, and in the `style` attribute too if that has one."""
    assign(element, "transform", transform_text(matrix))
    if "transform" in style(element):
        assign_style(element, "transform", transform_text(matrix) or "none")


def number(value: float, size: float) -> str:
    """A coordinate, to a hundred-millionth of the artwork's size."""
    return f"{round(value, 8 - math.floor(math.log10(size))) + 0.0:.16g}"
