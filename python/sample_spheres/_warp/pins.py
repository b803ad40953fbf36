"""The pins of a rig as they stand in the document."""

import math

import numpy as np

from .. import _arrays
from .._arrays import Floats
from .._errors import PoseError
from .._svg import look, tree
from .._svg.drawing import Drawing, Placement
from .._svg.tree import SODIPODI, Element

_TURN_DIGITS = 10
"""A sine is written to so many digits, which all platforms agree on."""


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


def angle(placed: Placement, frame: Floats) -> float:
    """The degrees by which a pin is turned, within a rig's `frame`."""
    (a, c), (b, d) = (_arrays.inverse(frame) @ placed.outer @ placed.own)[:2, :2]
    return math.degrees(math.atan2(b - c, a + d))


def point(pin: Element, placed: Placement, frame: Floats, degrees: float, size: float) -> Placement:
    """Turns a pin about its centre until it shows an angle within a rig's `frame`."""
    linear, turn = frame / _arrays.scale(frame), np.eye(3)
    linear[:, 2] = (0, 0, 1)
    cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    turn[:2, :2] = np.round([[cosine, -sine], [sine, cosine]], _TURN_DIGITS)
    inwards = into_parent(pin, placed)
    centre = _arrays.apply(_arrays.inverse(placed.outer @ placed.own), placed.centre)
    if tree.tag(pin) != "path":
        written = look.circle_attributes(_arrays.apply(inwards, placed.centre), size)
        pin.attrib.update(written)
        centre = np.array([float(value) for value in written.values()])
    own = (
        inwards @ _arrays.translation(placed.centre) @ linear @ turn @ _arrays.translation(-centre)
    )
    is_upright = tree.tag(pin) != "path" and np.allclose(own[:2, :2], np.eye(2), rtol=0, atol=1e-9)
    tree.assign_style(pin, "transform", None)
    tree.assign_transform(pin, own := np.eye(3) if is_upright else own)
    return Placement(placed.outer, own, placed.centre, placed.rounding)
