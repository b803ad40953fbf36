"""A rig as it stands in a document: its record, with the elements that it speaks of."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, cast

from .. import _api
from .._api import arrays, messages
from .._api.messages import RigRecord, StoredObject
from .._plane import IDENTITY, Matrix
from .._svg import layers, marks, tree
from .._svg.drawing import Drawing, Landmarks, Placement
from .._svg.options import ReadOptions
from .._svg.tree import Element
from . import snapshot
from .record import is_posed

BODY = 0
"""The number of the piece that is no part. The parts are numbered on from it."""


class Puppet:
    def __init__(self, drawing: Drawing, key: str, record: RigRecord) -> None:
        self.drawing, self.key, self.record = drawing, key, record
        self.pins: dict[str, Element] = {}
        """By id. The user may have deleted some of the record's, and added others."""
        self.items: dict[str, list[Element]] = defaultdict(list)
        """Its circles and lines, by role."""
        self.known: dict[Element, StoredObject] = {}
        """The objects that the record remembers, as far as they are still there."""
        self.movements: list[messages.Movement] = []
        """How the user has moved each piece since the last pose."""
        self.has_new_joints = False
        """Whether joints were added or rebound, and have not been bound since."""
        self.placements: dict[Element, Placement] = {}
        """Of its pins and its other items, when they were last looked at."""

    @property
    def rig(self) -> messages.Rig:
        return self.record["rig"]

    @property
    def pose(self) -> messages.Pose:
        return self.record["pose"]

    @property
    def is_posed(self) -> bool:
        return is_posed(self.pose)

    @property
    def frame(self) -> Matrix:
        """From the rig's own units to the root's."""
        return Matrix(*self.rig["frame"])

    @property
    def size(self) -> float:
        return self.record["size"] * self.frame.scale

    @property
    def reading(self) -> ReadOptions:
        names = ("ignore_strokes", "fill_holes", "ignore_background")
        return ReadOptions(**{name: cast(Any, self.record)[name] for name in names})

    @property
    def has_bones(self) -> bool:
        """Whether its joints follow, unless the user says otherwise."""
        return self.pose["has_bones"] if self.is_posed else self.rig["is_jointed"]

    def artwork(self) -> list[Element]:
        """The outermost objects of the figure. There are none if it has been deleted."""
        return self.drawing.select(self.record["ids"], missing_ok=True)

    def parts(self) -> list[list[Element]]:
        by_id = self.drawing.by_id
        return [[by_id[name] for name in ids if name in by_id] for ids in self.record["parts"]]

    def figure(self) -> messages.Figure:
        artwork = self.drawing.artwork(self.artwork(), self.reading)
        return {"artwork": artwork, "parts": [self.drawing.numbered(one) for one in self.parts()]}

    def new_pins(self) -> dict[str, complex]:
        """The pins that have no joint yet, with their places."""
        new = (name for name in self.pins if name not in self.record["pins"])
        return {name: self.placements[self.pins[name]].centre for name in new}

    def marked(self) -> list[Element]:
        """The elements of the artwork that bear a rest record, of this rig or of another."""
        return [one for top in self.artwork() for one in tree.having(top, marks.REST)]

    def recorded(self) -> set[Element]:
        """The elements of the artwork that the last pose left a record on."""
        own = (self.key, snapshot.NO_RIG)
        return {one for one in self.marked() if snapshot.read(one).get("rig") in own}

    def carried(self) -> dict[Element, Matrix]:
        """The objects that the last pose moved with their group, each with that motion."""
        motions = ((element, one["carried"]) for element, one in self.known.items())
        return {element: Matrix(*motion) for element, motion in motions if motion is not None}

    def pieces_by_top(self) -> dict[Element, int]:
        """The piece of the outermost objects of each part."""
        return {top: piece for piece, tops in enumerate(self.parts(), BODY + 1) for top in tops}

    def edit(self, edits: Sequence[messages.RigEdit]) -> messages.EditedRig:
        """Has the core change the rig and its pose."""
        edited = _api.edit_rig({"record": self.record, "edits": [*edits]})
        self.take(edited["rig"], edited["pose"])
        self.record["poses"] = edited["poses"]
        return edited

    def take(self, rig: messages.Rig, pose: messages.Pose) -> None:
        """Takes a changed rig and pose. A new joint's pin gets its place when it is written."""
        self.rig.update(rig)
        self.pose.update(pose)
        written = self.record["pins"]
        self.record["pins"] = {
            one["id"]: written.get(one["id"], (0, 0, 0)) for one in rig["joints"]
        }

    def disband_parts(self) -> None:
        """A part without joints is body again."""
        held = {joint["piece"] for joint in self.rig["joints"]}
        for piece, ids in enumerate(self.record["parts"], BODY + 1):
            if piece not in held:
                ids.clear()

    def take_joints(self, rig: messages.Rig) -> None:
        """Takes a rig that has more joints, or has them in other pieces. The pose stays."""
        pose = self.pose.copy()
        self.edit([{"kind": "replace", "fresh": rig, "is_baked": False}])
        self.pose.update(pose)

    def remember(self, landmarks: Sequence[Landmarks]) -> None:
        """Notes its objects as they are now, given the landmarks of the figure."""
        by_object = {one.object: one.points for one in reversed(landmarks)}
        pieces, hidden = self.pieces_by_top(), arrays.of_points([])
        carried: dict[Element, messages.Affine] = {}
        for group in self.marked():
            rest = snapshot.read(group) if tree.tag(group) in tree.CONTAINERS else {}
            if "move" in rest or "stay" in rest:
                motion = rest["move"]["motion"] if "move" in rest else IDENTITY
                carried.update(dict.fromkeys(layers.objects_in([group]), motion))
        # A part that has been cut out is still known when it is pasted back.
        gone = {piece for piece, tops in enumerate(self.parts(), BODY + 1) if not tops}
        gone &= {joint["piece"] for joint in self.rig["joints"]}
        awaited = [one for one in self.record["objects"] if one["piece"] in gone]
        self.record["objects"] = [
            {
                "id": one.get("id"),
                "piece": piece_of(one, pieces),
                "landmarks": by_object.get(one, hidden),
                "carried": carried.get(one),
            }
            for one in layers.objects_in(self.artwork())
        ]
        self.record["objects"] += awaited
        tops = (self.artwork(), *self.parts())
        self.record["levels"] = [min(map(level, own), default=0) for own in tops]


def piece_of(element: Element, pieces_by_top: Mapping[Element, int]) -> int:
    around = (element, *element.iterancestors()) if pieces_by_top else ()
    return next((pieces_by_top[one] for one in around if one in pieces_by_top), BODY)


def level(element: Element) -> int:
    """How many groups there are around an element. Layers and the root do not count."""
    return sum(not tree.is_layer(up) for up in list(element.iterancestors())[:-1])


def store(drawing: Drawing, puppets: Sequence[Puppet]) -> None:
    """Writes the records to the layers that list their rigs, and marks the pins."""
    records = {one.key: cast(dict[str, Any], one.record) for one in puppets}
    for layer in layers.find(drawing) if puppets else ():
        listed = {key: records[key] for key in layers.index(layer) if key in records}
        if layer.get(marks.LAYER) != "pins":
            listed = {key: {"ids": record["ids"]} for key, record in listed.items()}
        layers.update_index(layer, listed)
    for puppet in puppets:
        for pin in puppet.pins.values():
            pin.set(marks.ITEM, f"pins {puppet.key}")
            tree.assign(pin, marks.RIG, None)
        kept = [pin for name, pin in puppet.pins.items() if name in puppet.record["pins"]]
        for pin in kept:
            pin.set(marks.PIN, pin.attrib["id"])
            if pin is kept[0]:
                marks.write_record(pin, marks.RIG, puppet.record)
