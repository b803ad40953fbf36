"""A rig: the pins of one sampled shape, and what the pins layer's index records about them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from lxml import etree

from .. import _arrays, _core, _lengths
from .._arrays import Floats
from .._errors import PoseError, quoted
from .._options import ReadOptions
from .._svg import layers, look, tree
from .._svg.drawing import Drawing
from .._svg.tree import SODIPODI, SVG, Element
from . import anchors as placement

_REST_PATH = "data-sample-spheres-rest-path"


def is_pin(element: Element) -> bool:
    """Whether it is something that Inkscape's ellipse tool draws."""
    return tree.tag(element) in ("circle", "ellipse") or element.get(SODIPODI + "type") == "arc"


def pin_position(drawing: Drawing, pin: Element) -> Floats:
    prefix = SODIPODI if tree.tag(pin) == "path" else ""
    sides = zip(("cx", "cy"), drawing.scene.viewport, strict=True)
    centre = [_lengths.in_user_units(pin.get(prefix + name, 0), side) for name, side in sides]
    return _arrays.apply(tree.outer_transform(pin) @ tree.transform(pin), centre)


def _outer_inverse(item: Element) -> Floats:
    outer = tree.outer_transform(item)
    if _arrays.scale(outer) == 0:
        raise PoseError(f"a transform above {tree.describe(item)} squashes it flat; remove that")
    return _arrays.inverse(outer)


def put_pin(drawing: Drawing, pin: Element, place: Floats, size: float) -> None:
    """Moves a pin to a place in root units."""
    step = _outer_inverse(pin)[:2, :2] @ (place - pin_position(drawing, pin))
    moved = _arrays.matrix([1, 0, 0, 1, *step]) @ tree.transform(pin)
    if tree.tag(pin) != "path" and np.array_equal(
        tree.outer_transform(pin)[:2, :2] @ moved[:2, :2], np.eye(2)
    ):
        pin.attrib.update(look.circle_attributes(_arrays.apply(_outer_inverse(pin), place), size))
        moved = np.eye(3)
    tree.assign_style(pin, "transform", None)
    tree.assign(pin, "transform", tree.transform_text(moved))


@dataclass
class Rig:
    """Places are recorded as the artwork lay when it was sampled, and `frame` leads from there."""

    drawing: Drawing
    layer: Element
    key: str
    ids: list[str]
    reading: ReadOptions
    sampled_size: float
    frame: Floats
    pins: dict[str, Floats]
    """For each pin's id, a row with its rest place and one with its place in the last pose."""
    circles: Floats
    anchors: list[dict[str, Any]]

    @staticmethod
    def record_for(drawing: Drawing, shape: look.Sampled, reading: ReadOptions) -> dict[str, Any]:
        """The record of a new rig. `drawing` must be editable."""
        places = [
            [float(tree.number(v, shape.size)) for v in pin] for pin in shape.result.pins.tolist()
        ]
        pins = {shape.id_of("pin", i): np.array([place, place]) for i, place in enumerate(places)}
        anchors = placement.anchors(drawing, drawing.select(shape.ids))
        fields = (shape.key, shape.ids, reading, shape.size, np.eye(3), pins, shape.result.circles)
        return Rig(drawing, drawing.root, *fields, anchors).record()

    def record(self) -> dict[str, Any]:
        return {
            "ids": self.ids,
            "ignore_strokes": bool(self.reading.ignore_strokes),
            "fill_holes": bool(self.reading.fill_holes),
            "size": self.sampled_size,
            "frame": _arrays.six(self.frame),
            "pins": {name: places.tolist() for name, places in self.pins.items()},
            "circles": self.circles.tolist(),
            "anchors": self.anchors,
        }

    @classmethod
    def read(cls, drawing: Drawing, layer: Element, key: str, record: dict[str, Any]) -> "Rig":
        try:
            return cls(
                drawing,
                layer,
                key,
                record["ids"],
                ReadOptions(
                    ignore_strokes=record["ignore_strokes"], fill_holes=record["fill_holes"]
                ),
                float(record["size"]),
                _arrays.matrix(record["frame"]),
                {
                    name: np.array(both, float).reshape(2, 2)
                    for name, both in record["pins"].items()
                },
                np.array(record["circles"], float).reshape(-1, 3),
                [
                    {key: anchor[key] for key in ("id", "place", "points")}
                    for anchor in record["anchors"]
                ],
            )
        except (KeyError, TypeError, ValueError, AttributeError):
            raise PoseError(f"the rig {quoted(key)} is damaged; sample the artwork again") from None

    @property
    def size(self) -> float:
        return self.sampled_size * _arrays.scale(self.frame)

    def missing(self) -> list[str]:
        """The ids of its artwork that the drawing no longer has."""
        return [name for name in self.ids if name not in self.drawing.by_id]

    def artwork(self) -> list[Element]:
        if missing := self.missing():
            raise PoseError(
                f"the artwork {quoted(missing[0])} that these pins belong to is gone; give it "
                "that id again, or remove its rig with the finish action"
            )
        return self.drawing.select(self.ids)

    def pin_elements(self) -> list[Element]:
        return [pin for pin in layers.items(self.drawing, "pins", self.key) if is_pin(pin)]

    def places(self, names: list[str], posed: bool) -> Floats:
        """Where pins rest, or were in the last pose, in root units."""
        rows = np.reshape([self.pins[name][int(posed)] for name in names], (-1, 2))
        return _arrays.apply(self.frame, rows)

    def remember(self, name: str, rest: Floats, posed: Floats) -> None:
        self.pins[name] = _arrays.apply(_arrays.inverse(self.frame), [rest, posed])

    def redraw(self, field: _core.Field, places: dict[str, Floats]) -> None:
        """Makes the circles, the graph, the axis and the outline follow a pose."""
        centres = field.map(_arrays.apply(self.frame, self.circles[:, :2]))
        rows = np.column_stack([centres, self.circles[:, 2] * _arrays.scale(self.frame)])
        circles = {f"{self.key}-circle-{i}": row for i, row in enumerate(rows)}
        for role in ("circles", "outline", "axis", "graph"):
            for item in layers.items(self.drawing, role, self.key):
                if role == "circles":
                    if item.get("id") not in circles:
                        continue
                    item.tag = SVG + "circle"  # an uneven scaling made it an ellipse
                    etree.strip_attributes(item, "rx", "ry")
                    item.attrib.update(
                        look.circle_attributes(circles[item.attrib["id"]], self.size)
                    )
                elif role == "graph":
                    ends = [places.get(item.get(end, "")[1:]) for end in look.ENDS]
                    if any(end is None for end in ends):
                        tree.detach(item)
                        continue
                    item.set("d", look.path_data([np.array(ends)], self.size))
                else:
                    item.set(_REST_PATH, item.get(_REST_PATH) or item.get("d", ""))
                    item.set("d", field.map_path(item.attrib[_REST_PATH], _arrays.six(self.frame)))
                tree.assign(item, "transform", tree.transform_text(_outer_inverse(item)))

    def save(self) -> None:
        self.anchors = placement.anchors(self.drawing, self.artwork())
        layers.update_index(self.layer, {self.key: self.record()})
