"""Private copies of gradients, clips and the like, so that a pose alters nothing that is shared."""

import re
from collections.abc import Iterator

from lxml import etree

from .. import _arrays, _core, _lengths
from .._arrays import Floats
from .._svg import tree
from .._svg.drawing import Drawing
from .._svg.tree import NAMESPACES, XLINK, Element

COPY = "data-sample-spheres-copy"
"""Marks a definition that a pose made, and that goes when nothing uses it any more."""

_URL = re.compile(r"""url\(\s*["']?#([^)"'\s]+)""")
_COORDINATES: dict[str, dict[str, str | None]] = {
    "linearGradient": {"x1": "0", "y1": "0", "x2": "100%", "y2": "0"},
    "radialGradient": {"cx": "50%", "cy": "50%", "r": "50%", "fx": None, "fy": None, "fr": None},
}


def mark(drawing: Drawing, definition: Element, **record: object) -> str:
    """Marks a new definition as private, and gives it an id."""
    name = drawing.fresh_id(f"posed-{tree.tag(definition)}")
    definition.set("id", name)
    tree.write_record(definition, COPY, record)
    return name


def _templates(drawing: Drawing, server: Element | None) -> Iterator[Element]:
    seen = set()
    while server is not None and server not in seen:
        seen.add(server)
        yield server
        server = drawing.by_id.get(tree.link(server) or "")


def _transform_name(server: Element) -> str:
    return "patternTransform" if tree.tag(server) == "pattern" else "gradientTransform"


def follow_paint(
    drawing: Drawing, server: Element, bounds: list[float], drift: Floats
) -> str | None:
    """The id of a new gradient or pattern that is `server` moved by `drift`.

    It links to `server` for its colours. One that is relative to the shape's `bounds` is fixed
    in user space, since the box of a bent shape does not turn with it.
    """
    templates = list(_templates(drawing, server))

    def inherited(name: str) -> str | None:
        return next((one.get(name) for one in templates if name in one.attrib), None)

    kind = tree.tag(server)
    units = inherited("patternUnits" if kind == "pattern" else "gradientUnits")
    if kind not in _COORDINATES and (kind, units) != ("pattern", "userSpaceOnUse"):
        return None
    follower = server.makeelement(server.tag, nsmap={"xlink": NAMESPACES["xlink"]})
    follower.set(XLINK + "href", f"#{server.get('id')}")
    own = _core.parse_transform(inherited(_transform_name(server)) or "")
    at_rest = _arrays.matrix(own or (1, 0, 0, 1, 0, 0))
    if kind in _COORDINATES:
        follower.set("gradientUnits", "userSpaceOnUse")
        for name, default in _COORDINATES[kind].items():
            value = inherited(name) or default
            if value is not None and units != "userSpaceOnUse":
                value = f"{_lengths.in_user_units(value, 1):.9g}"
            tree.assign(follower, name, value)
        tree.assign(follower, "spreadMethod", inherited("spreadMethod"))
    if units != "userSpaceOnUse":
        x, y, width, height = bounds
        at_rest = _arrays.matrix([width, 0, 0, height, x, y]) @ at_rest
    follower.set(_transform_name(server), tree.transform_text(drift @ at_rest) or "scale(1)")
    server.addnext(follower)
    return mark(drawing, follower, source=server.get("id"), transform=_arrays.six(at_rest))


def _follower(drawing: Drawing, paint: str | None) -> Element | None:
    match = _URL.match(paint or "")
    server = drawing.by_id.get(match[1]) if match else None
    return server if server is not None and "source" in tree.read_record(server, COPY) else None


def was_recoloured(drawing: Drawing, paint: str | None) -> bool:
    """Whether `paint` names a gradient of ours that the user has given other colours."""
    server = _follower(drawing, paint)
    return server is not None and (
        len(server) > 0 or tree.link(server) != tree.read_record(server, COPY)["source"]
    )


def settle_paints(drawing: Drawing, element: Element) -> None:
    """Hands over to the user, at rest, the gradients of ours that an element goes on using."""
    for name in ("fill", "stroke"):
        server = _follower(drawing, tree.style(element).get(name) or element.get(name))
        if server is not None:
            at_rest = _arrays.matrix(tree.read_record(server, COPY)["transform"])
            server.set(_transform_name(server), tree.transform_text(at_rest) or "scale(1)")
            del server.attrib[COPY]


def drop_unused(drawing: Drawing) -> None:
    """Removes the private copies that nothing refers to."""
    copies = tree.having(drawing.root, COPY)
    while copies:
        used: set[str | None] = set()
        for element in drawing.root.iter(etree.Element):
            used.add(tree.link(element))
            for name in ("style", "fill", "stroke", "clip-path", "mask", "filter"):
                used.update(_URL.findall(element.get(name, "")))
        used.discard(None)
        unused = {one for one in copies if used.isdisjoint(e.get("id") for e in one.iter())}
        for one in unused:
            tree.detach(one)
        copies = [one for one in copies if one not in unused] if unused else []


def release(drawing: Drawing) -> None:
    """Makes all private copies plain definitions."""
    etree.strip_attributes(drawing.root, COPY)
