"""The pins of a rig as they stand in the document."""

import numpy as np

from .. import _arrays
from .._arrays import Floats
from .._errors import PoseError
from .._svg import look, tree
from .._svg.drawing import Drawing, Placement
from .._svg.tree import SODIPODI, Element


def is_pin(element: Element) -> bool:
    """Whether it is something that Inkscape's ellipse tool draws."""
    return tree.tag(element) in ("circle", "ellipse") or element.get(SODIPODI + "type") == "arc"


def by_name(drawing: Drawing, key: str, items: list[Element]) -> dict[str, Element]:
    """The pins among a rig's items, by id. One that has no id of its own is given one."""
    pins: dict[str, Element] = {}
    for pin in filter(is_pin, items):
        if not pin.get("id") or pin.get("id") in pins:
            drawing.give_id(pin, f"{key}-pin")
        pins[pin.attrib["id"]] = pin
    return pins


def into_parent(item: Element, placed: Placement) -> Floats:
    """The map from root units into the space that an item's own transform maps into."""
    if _arrays.scale(placed.outer) == 0:
        raise PoseError(f"a transform above {tree.describe(item)} squashes it flat; remove that")
    return _arrays.inverse(placed.outer)


def put(pin: Element, placed: Placement, place: Floats, size: float) -> Floats:
    """Moves a pin to a place in root units, and gives that place as it was rounded."""
    inwards = into_parent(pin, placed)
    moved = _arrays.translation(inwards[:2, :2] @ (place - placed.centre)) @ placed.own
    is_upright = np.array_equal((placed.outer @ moved)[:2, :2], np.eye(2))
    if tree.tag(pin) != "path" and is_upright and np.array_equal(moved[:2, :2], np.eye(2)):
        centre = look.circle_attributes(_arrays.apply(inwards, place), size)
        pin.attrib.update(centre)
        moved, place = np.eye(3), _arrays.apply(placed.outer, [float(v) for v in centre.values()])
    tree.assign_style(pin, "transform", None)
    tree.assign(pin, "transform", tree.transform_text(moved))
    return place
