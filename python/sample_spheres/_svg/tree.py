"""Small helpers for SVG elements."""

import json
import math
import re
from typing import Any, TypeAlias

import numpy as np
from lxml import etree

from .. import _arrays, _core
from .._arrays import Floats
from .._errors import InputError, quoted

Element: TypeAlias = etree._Element

NAMESPACES = {
    "svg": "http://www.w3.org/2000/svg",
    "xlink": "http://www.w3.org/1999/xlink",
    "inkscape": "http://www.inkscape.org/namespaces/inkscape",
    "sodipodi": "http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd",
}
SVG, XLINK, INKSCAPE, SODIPODI = (f"{{{uri}}}" for uri in NAMESPACES.values())
HREFS = ("href", XLINK + "href")

FORMAT_VERSION = 1
"""Of the JSON records that are kept in attributes."""

_DECLARATION = re.compile(r"""(?:[^;("']|\([^)]*\)?|"[^"]*"?|'[^']*'?)+""")


def tag(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def describe(element: Element) -> str:
    """How a message names an element."""
    name = element.get("id")
    return f"<{tag(element)}> " + (quoted(name) if name else f"on line {element.sourceline}")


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


def replace(old: Element, new: Element) -> None:
    new.tail = old.tail
    old.addnext(new)
    detach(old)


def style(element: Element) -> dict[str, str]:
    """The declarations of the `style` attribute."""
    parts = (text.partition(":") for text in _DECLARATION.findall(element.get("style", "")))
    return {name.strip(): value.strip() for name, colon, value in parts if colon}


def assign_style(element: Element, name: str, value: str | None) -> None:
    """Sets a declaration in the `style` attribute, or removes it."""
    declarations = {**style(element), name: value}
    text = ";".join(f"{name}:{value}" for name, value in declarations.items() if value is not None)
    ending = ";" if element.get("style", "").endswith(";") else ""
    assign(element, "style", text + ending if text else None)


def link(element: Element) -> str | None:
    """The id in this document that the element's `href` names."""
    href = (element.get(HREFS[0]) or element.get(HREFS[1]) or "").strip()
    return href[1:] if href.startswith("#") else None


def transform(element: Element) -> Floats:
    text = style(element).get("transform") or element.get("transform", "")
    return _arrays.matrix(_core.parse_transform(text) or (1, 0, 0, 1, 0, 0))


def outer_transform(element: Element) -> Floats:
    """From the space that the element's own transform maps into, to the root's."""
    total = np.eye(3)
    for ancestor in list(element.iterancestors())[:-1]:
        total = transform(ancestor) @ total
    return total


def transform_text(matrix: Floats) -> str | None:
    """As a `transform` attribute, which the identity does not need."""
    if np.array_equal(matrix, np.eye(3)):
        return None
    return f"matrix({','.join(f'{value + 0.0:.15g}' for value in _arrays.six(matrix))})"


def number(value: float, size: float) -> str:
    """A coordinate, to a hundred-millionth of the artwork's size."""
    return f"{round(value, 8 - math.floor(math.log10(size))) + 0.0:.16g}"


def read_record(element: Element, attribute: str) -> dict[str, Any]:
    """The JSON record in an attribute, or an empty one."""
    if attribute not in element.attrib:
        return {}
    try:
        record: dict[str, Any] = json.loads(element.attrib[attribute])
        version = int(record.pop("version"))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError):
        raise InputError(
            f"the {attribute} attribute of {describe(element)} is damaged; remove it"
        ) from None
    if version > FORMAT_VERSION:
        raise InputError(
            f"{describe(element)} was saved by a newer Sample Spheres (format {version}); upgrade"
        )
    return record


def write_record(element: Element, attribute: str, record: dict[str, Any]) -> None:
    element.set(attribute, json.dumps({"version": FORMAT_VERSION, **record}, separators=(",", ":")))
