"""Gradients and patterns by value, whichever chain of templates spells them."""

from collections.abc import Iterator

from .._api.messages import Rect
from .._plane import Matrix
from .._svg import tree, values
from .._svg.drawing import Drawing
from .._svg.tree import NAMESPACES, SVG, XLINK, Element
from .snapshot import Paint

# The attributes that place each kind, with their defaults.
_PLACING: dict[str, dict[str, str | None]] = {
    "linearGradient": {"x1": "0", "y1": "0", "x2": "100%", "y2": "0"},
    "radialGradient": {"cx": "50%", "cy": "50%", "r": "50%", "fx": None, "fy": None, "fr": None},
    "pattern": dict.fromkeys(("x", "y", "width", "height")),
    "meshgradient": dict.fromkeys(("x", "y")),
}
_USER_SPACE = "userSpaceOnUse"


def _templates(drawing: Drawing, server: Element | None) -> Iterator[Element]:
    seen = set()
    while server is not None and server not in seen:
        seen.add(server)
        yield server
        server = drawing.by_id.get(tree.link(server) or "")


def _names(tag: str) -> tuple[str, str]:
    """The attributes for the units and the transform of this kind."""
    stem = "pattern" if tag == "pattern" else "gradient"
    return f"{stem}Units", f"{stem}Transform"


def resolve(drawing: Drawing, server: Element | None) -> Paint | None:
    """The value of a gradient or a pattern, or None for anything else."""
    if server is None or (tag := tree.tag(server)) not in _PLACING:
        return None
    templates = list(_templates(drawing, server))
    defaults = _PLACING[tag] | dict.fromkeys(_names(tag))
    if tag.endswith("Gradient"):
        defaults["spreadMethod"] = "pad"
    attributes = {}
    for name, default in defaults.items():
        value = next((one.get(name) for one in templates if name in one.attrib), default)
        if value is not None:
            attributes[name] = value
    content = next((one.get("id") for one in templates if tree.children(one)), None)
    return {"tag": tag, "attributes": attributes, "content": content}


def is_in_user_space(paint: Paint) -> bool:
    return paint["attributes"].get(_names(paint["tag"])[0]) == _USER_SPACE


def transform_of(paint: Paint) -> Matrix:
    return values.transform(paint["attributes"].get(_names(paint["tag"])[1]))


def moved(paint: Paint, matrix: Matrix) -> Paint:
    """A paint in user space, mapped by `matrix`."""
    text = tree.transform_text(matrix @ transform_of(paint)) or "scale(1)"
    return {**paint, "attributes": paint["attributes"] | {_names(paint["tag"])[1]: text}}


def fixed(paint: Paint, bounds: Rect) -> Paint | None:
    """The same paint in user space, for a shape with these `bounds`.

    The box of a bent shape does not turn with it, so a gradient cannot stay relative to that. A
    pattern that is relative to the box has no such form.
    """
    if is_in_user_space(paint):
        return paint
    if not paint["tag"].endswith("Gradient"):
        return None
    attributes = paint["attributes"] | {"gradientUnits": _USER_SPACE}
    for name in _PLACING[paint["tag"]].keys() & attributes.keys():
        attributes[name] = f"{values.length(name, attributes[name], (1, 1)):.9g}"
    width, height = bounds["x1"] - bounds["x0"], bounds["y1"] - bounds["y0"]
    onto_box = Matrix(width, 0, 0, height, bounds["x0"], bounds["y0"])
    return moved({**paint, "attributes": attributes}, onto_box)


def same(written: Paint, now: Paint) -> bool:
    def value(paint: Paint, name: str) -> str | None:
        # Inkscape spells out a focus that lies at the centre.
        centre = paint["attributes"].get({"fx": "cx", "fy": "cy"}.get(name, ""))
        return paint["attributes"].get(name, centre)

    names = written["attributes"].keys() | now["attributes"].keys()
    return (written["tag"], written["content"]) == (now["tag"], now["content"]) and all(
        values.same(name, value(written, name), value(now, name)) for name in names
    )


def element_for(paint: Paint, template: Element) -> Element:
    """A new gradient or pattern that is placed as `paint`, and links to `template` for the rest."""
    made = template.makeelement(SVG + paint["tag"], nsmap={"xlink": NAMESPACES["xlink"]})
    made.set(XLINK + "href", f"#{template.get('id')}")
    made.attrib.update(paint["attributes"])
    return made
