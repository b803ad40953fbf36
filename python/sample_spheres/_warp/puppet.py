"""A rig as it stands in the document now, beside what was stored of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import _arrays
from .._api import messages
from .._arrays import Floats
from .._rig import anchors, snapshot
from .._rig.anchors import Movement
from .._rig.rig import Rig
from .._svg import layers, marks, tree, values
from .._svg.drawing import Drawing, Landmarks, Placement
from .._svg.tree import Element
from . import pins
from .unposing import Space, bent_pair

_UNMOVED = (1e-6, 2e-3)
"""A pin has not moved if it is within its rounding of where it was. That is taken to be at least
and at most these shares of the artwork's size."""


@dataclass
class Puppet:
    rig: Rig
    artwork: list[Element]
    landmarks: list[Landmarks]
    items: dict[str, list[Element]]
    """Its circles, pins and lines, by role."""
    pins: dict[str, Element]
    placements: dict[Element, Placement]
    """Of all items and all posed elements in the document."""
    movement: Movement = anchors.UNMOVED
    were_pins_left_behind: bool = False

    def place_of(self, name: str) -> Floats:
        return self.placements[self.pins[name]].centre

    @property
    def kept_pins(self) -> list[str]:
        """The pins of the last pose that are still there."""
        return [name for name in self.rig.pins if name in self.pins]

    @property
    def new_pins(self) -> list[str]:
        return [name for name in self.pins if name not in self.rig.pins]

    def recorded(self) -> list[Element]:
        """The elements of the artwork that the last pose left a record on."""
        parts = (part for top in self.artwork for part in tree.having(top, marks.REST))
        return [part for part in parts if snapshot.read(part).get("rig") == self.rig.key]

    def measure_movement(self) -> Movement:
        """How the artwork has been moved as a whole since the last pose."""
        found = anchors.movement(anchors.pairs(self.rig.anchors, self.landmarks), self.rig.size)
        if found is None:
            # Too many objects were added, removed or edited. The paths that bent can still tell.
            records = ((part, snapshot.read(part)) for part in self.recorded())
            bent = (
                bent_pair(part, one, self.placements[part])
                for part, one in records
                if "bend" in one
            )
            found = anchors.movement([pair for pair, _ in filter(None, bent)], self.rig.size)
        return found or anchors.UNMOVED

    def is_at(self, name: str, place: Floats) -> bool:
        """Whether a pin is at a place, but for an editor's rounding."""
        least, most = (share * self.rig.size for share in _UNMOVED)
        rounding = min(max(self.placements[self.pins[name]].rounding, least), most)
        return bool(abs(self.place_of(name) - place).max() <= rounding + 3 * self.movement.error)

    def _unmoved_pins(self) -> list[str]:
        kept = self.kept_pins
        last = self.rig.places(kept, posed=True)
        return [name for name, place in zip(kept, last, strict=True) if self.is_at(name, place)]

    def follow_artwork(self) -> None:
        """Makes the rig go along with artwork that was moved. Pins that were left behind do too."""
        self.movement = self.measure_movement()
        if _arrays.is_identity(self.movement.matrix):
            return
        left_behind = len(self._unmoved_pins())
        self.rig.placement = self.movement.matrix @ self.rig.placement
        if left_behind > len(self._unmoved_pins()):
            self.were_pins_left_behind = True
            for name in self.kept_pins:
                self.put_pin(name, _arrays.apply(self.movement.matrix, self.place_of(name)))

    def put_pin(self, name: str, place: Floats) -> None:
        pin, placed = self.pins[name], self.placements[self.pins[name]]
        place = pins.put(pin, placed, place, self.rig.size)
        own = values.transform(pin.get("transform"))
        self.placements[pin] = Placement(placed.outer, own, place, 0.0)

    def moved_pins(self) -> list[str]:
        unmoved = set(self._unmoved_pins())
        return [name for name in self.kept_pins if name not in unmoved]

    def store_pins(self) -> None:
        """Makes the pins as they stand the rig's pose. All of them must have a rest place."""
        unmoved = set(self._unmoved_pins())
        known, self.rig.pins = self.rig.pins, {}
        for name in self.pins:
            rest, last = known[name]
            if self.is_at(name, _arrays.apply(self.rig.placement, rest)):
                last = rest
            elif name not in unmoved:
                last = self.rig.stored(self.place_of(name))
            self.rig.pins[name] = np.array([rest, last])

    def space(self) -> Space:
        centre = _arrays.apply(self.rig.placement, self.rig.circles[0, :2])
        return Space.of_rig(self.rig.key, self.movement, centre, self.rig.size)

    def requests(
        self, drawing: Drawing, points: Floats, paths: Sequence[tuple[str, messages.Matrix]] = ()
    ) -> list[messages.Rig]:
        """The stored pose of the body and of each part. The artwork must be at rest."""
        rig, skeleton, requests = self.rig, self.rig.skeleton, list[messages.Rig]()
        for objects, names in rig.pieces(drawing):
            number = {name: i for i, name in enumerate(names)}
            bones = [(number[a], number[b]) for a, b in skeleton.bones if {a, b} <= number.keys()]
            angles = {
                name: skeleton.angles.get(name, 0) for name in skeleton.turns if name in number
            }
            turns = [(number[name], rig.handedness * math.radians(angles[name])) for name in angles]
            requests.append(
                {
                    "artwork": drawing.artwork(objects, rig.reading),
                    "names": names,
                    "rest": messages.encode(rig.places(names, posed=False)),
                    "now": messages.encode(rig.places(names, posed=True)),
                    "armature": {"bones": bones if skeleton.is_on else [], "turns": turns},
                    "points": messages.encode(points),
                    "paths": list(paths),
                }
            )
        return requests

    def request(self, drawing: Drawing, points: Floats) -> messages.Rig:
        """The same for the body alone."""
        return self.requests(drawing, points)[0]


def find_all(drawing: Drawing, rigs: Sequence[Rig]) -> list[Puppet]:
    """Looks at the document once, for all the rigs. Artwork that is gone is left out."""
    items = layers.items(drawing)
    artworks = [drawing.select(rig.ids, missing_ok=True) for rig in rigs]
    recorded = tree.having(drawing.root, marks.REST)
    # Objects that were drawn on a pose lie beside recorded ones, or are a whole artwork.
    groups = {up for element in recorded for up in element.iterancestors()}
    beside = [child for group in groups for child in tree.children(group)]
    placed = {*tree.having(drawing.root, marks.ITEM), *recorded, *beside}
    facts = drawing.inspect(
        placed.union(*artworks),
        [drawing.artwork(tops, rig.reading) for rig, tops in zip(rigs, artworks, strict=True)],
    )
    return [
        Puppet(
            rig,
            artwork,
            landmarks,
            items[rig.key],
            pins.by_name(drawing, rig.key, items[rig.key]["pins"]),
            facts.placements,
        )
        for rig, artwork, landmarks in zip(rigs, artworks, facts.landmarks, strict=True)
    ]
