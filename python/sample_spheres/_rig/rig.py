"""A rig: the pins of one sampled shape, as the pins layer's index records them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _arrays
from .._api.messages import Renderer
from .._arrays import Floats
from .._errors import PoseError, quoted
from .._svg import layers, marks
from .._svg.drawing import Drawing
from .._svg.look import Figures
from .._svg.options import ReadOptions
from .._svg.tree import Element
from .anchors import Anchor
from .skeleton import Skeleton, without


@dataclass
class Rig:
    """Places are kept as the artwork lay when it was sampled, and `placement` leads from there."""

    key: str
    ids: list[str]
    """Of its artwork. With none, that is the whole drawing."""
    reading: ReadOptions
    renderer: Renderer
    """How it was read, whatever the file has been saved by since."""
    sampled_size: float
    pins: dict[str, Floats]
    """For each pin's id, a row with its rest place and one with its place in the last pose."""
    circles: Floats
    placement: Floats = field(default_factory=lambda: np.eye(3))
    anchors: list[Anchor] = field(default_factory=list)
    skeleton: Skeleton = field(default_factory=Skeleton)

    @classmethod
    def new(
        cls, key: str, ids: list[str], reading: ReadOptions, renderer: Renderer, figures: Figures
    ) -> "Rig":
        pins = {
            marks.item_id(key, "pin", i): np.array([at, at]) for i, at in enumerate(figures.pins)
        }
        return cls(key, ids, reading, renderer, figures.size, pins, figures.circles)

    def record(self) -> dict[str, Any]:
        return {
            "ids": self.ids,
            "ignore_strokes": bool(self.reading.ignore_strokes),
            "fill_holes": bool(self.reading.fill_holes),
            "ignore_background": bool(self.reading.ignore_background),
            "renderer": self.renderer,
            "size": self.sampled_size,
            "frame": _arrays.coefficients(self.placement),
            "pins": {name: places.tolist() for name, places in self.pins.items()},
            "circles": self.circles.tolist(),
            "anchors": self.anchors,
            **({"skeleton": skeleton} if (skeleton := self.skeleton.record()) else {}),
        }

    @classmethod
    def from_record(cls, key: str, record: dict[str, Any]) -> "Rig":
        try:
            return cls(
                key,
                record["ids"],
                ReadOptions(
                    ignore_strokes=record["ignore_strokes"],
                    fill_holes=record["fill_holes"],
                    ignore_background=record.get("ignore_background", False),
                ),
                "inkscape" if record.get("renderer") == "inkscape" else "web",
                float(record["size"]),
                {
                    name: np.array(both, float).reshape(2, 2)
                    for name, both in record["pins"].items()
                },
                np.array(record["circles"], float).reshape(-1, 3),
                _arrays.matrix(record["frame"]),
                [
                    {"id": one["id"], "place": int(one["place"]), "points": one["points"]}
                    for one in record["anchors"]
                ],
                Skeleton.from_record(record.get("skeleton", {})),
            )
        except (KeyError, TypeError, ValueError, AttributeError):
            raise PoseError(f"the rig {quoted(key)} is damaged; sample the artwork again") from None

    @property
    def size(self) -> float:
        return self.sampled_size * _arrays.scale(self.placement)

    @property
    def is_posed(self) -> bool:
        """Whether the last pose had any pin turned, or away from its rest place."""
        is_moved = any((rest != posed).any() for rest, posed in self.pins.values())
        return is_moved or bool(self.skeleton.turns)

    @property
    def handedness(self) -> float:
        """-1 if the artwork has been flipped since it was sampled, and else 1."""
        return float(np.sign(np.linalg.det(self.placement)))

    def missing(self, drawing: Drawing) -> list[str]:
        """The ids of its artwork that the drawing no longer has."""
        return [name for name in self.ids if name not in drawing.by_id]

    def artwork(self, drawing: Drawing) -> list[Element]:
        if missing := self.missing(drawing):
            raise PoseError(
                f"the artwork {quoted(missing[0])} that these pins belong to is gone; give it "
                "that id again, or remove its rig with the finish action"
            )
        return drawing.select(self.ids)

    def pieces(self, drawing: Drawing) -> list[tuple[list[Element], list[str]]]:
        """The objects and the pins of the body, and then of each part that is still there."""
        artwork, parts = self.artwork(drawing), []
        for part in self.skeleton.parts:
            objects = drawing.select(part.ids, missing_ok=True) if part.ids else []
            objects = [one for one in objects if set(artwork) & {one, *one.iterancestors()}]
            parts.append((objects, [name for name in part.pins if name in self.pins]))
        parts = [(objects, pins) for objects, pins in parts if objects and pins]
        body = without(artwork, {one for objects, _ in parts for one in objects})
        taken = {name for part in self.skeleton.parts for name in part.pins}
        own = [name for name in self.pins if name not in taken]
        return [(body, own), *parts] if body and own else [(artwork, list(self.pins))]

    def places(self, names: Sequence[str], posed: bool) -> Floats:
        """Where pins rest, or were in the last pose, in root units."""
        rows = np.reshape([self.pins[name][int(posed)] for name in names], (-1, 2))
        return _arrays.apply(self.placement, rows)

    def stored(self, place: Floats) -> Floats:
        """A place in root units as the rig keeps it."""
        return _arrays.apply(_arrays.inverse(self.placement), place)


def read_all(drawing: Drawing) -> list[Rig]:
    records = {
        key: record
        for layer in layers.find(drawing, "pins")
        for key, record in layers.index(layer).items()
    }
    return [Rig.from_record(key, record) for key, record in records.items()]


def save_all(drawing: Drawing, rigs: Sequence[Rig]) -> None:
    """Writes each rig to every pins layer that lists it."""
    records = {rig.key: rig.record() for rig in rigs}
    for layer in layers.find(drawing, "pins"):
        layers.update_index(
            layer, {key: records[key] for key in layers.index(layer) if key in records}
        )
