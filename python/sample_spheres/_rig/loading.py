"""Finding the rigs of a document, with their figures and their pins.

Afterwards every record names its figure, its parts and its pins by their present ids, and each
duplicated or pasted figure is a rig of its own.
"""

import contextlib
import copy
from collections.abc import Container, Sequence

from .. import _api
from .._api import messages
from .._errors import PoseError, SampleSpheresError, quoted
from .._svg import layers, marks, tree
from .._svg.drawing import Drawing
from . import copies, record
from .puppet import Puppet, store

_DELETED = " (deleted)"
"""Ends an id that must find nothing. No element has a space in its id."""


def find(
    drawing: Drawing, listed: Sequence[messages.StoredRig], damaged: Container[str] = ()
) -> tuple[list[messages.StoredRig], messages.FoundRigs]:
    """Some rigs and those that pins have brought along, and what is found of them."""
    rigs, pins, drawn = list(listed), list[messages.MarkedPin](), drawing.drawn_pins()
    places = {(one["key"], marks.spelt(one["record"])): i for i, one in enumerate(rigs)}
    marked = [one for own in layers.items(drawing).values() for one in own["pins"]]
    for pin in filter(tree.is_round, [*marked, *drawn]):
        key, carried = layers.key_of(pin), pin.get(marks.RIG, "")
        if carried and (key, carried) not in places and key not in damaged:
            # Pins whose record is damaged are as good as any that were drawn or duplicated.
            with contextlib.suppress(SampleSpheresError):
                own = record.checked(key, marks.read_record(pin, marks.RIG))
                places[key, carried] = len(rigs)
                rigs.append({"key": key, "record": own, "is_listed": False})
        pins.append(
            {
                "element": drawing.numbers[pin],
                "key": key or None,
                "former_id": pin.get(marks.PIN),
                "carries": places.get((key, carried)),
            }
        )
    drawing.no_pins = set(drawn)  # Until the core says otherwise, they may be artwork.
    source, objects = drawing.source(), drawing.numbered(layers.objects_in([drawing.root]))
    drawing.no_pins = set()
    return rigs, _api.find_rigs({"source": source, "rigs": rigs, "pins": pins, "objects": objects})


def _puppet(
    drawing: Drawing, rigs: Sequence[messages.StoredRig], found: messages.FoundRig
) -> Puppet:
    """One of some rigs as it was found, with the present ids in its record."""
    stored = rigs[found["stored"]]
    own = copy.deepcopy(stored["record"]) if found["is_copy"] else stored["record"]
    puppet, elements, names = Puppet(drawing, stored["key"], own), drawing.elements, {}
    puppet.movements = found["movements"]
    for joint, number in zip(puppet.rig["joints"], found["pins"], strict=True):
        if number is not None:
            names[joint["id"]] = drawing.own_id(elements[number])
            puppet.pins[names[joint["id"]]] = elements[number]
        elif found["is_copy"]:
            names[joint["id"]] = joint["id"] + _DELETED
    record.rename_joints(own, names)
    puppet.pins |= {drawing.own_id(elements[i]): elements[i] for i in found["new_pins"]}

    for remembered, number in zip(own["objects"], found["objects"], strict=True):
        if number is not None:
            remembered["id"] = elements[number].get("id")
            puppet.known[elements[number]] = remembered
        elif found["is_copy"]:
            remembered["id"] = None
    # The root is element 0, and a figure that is the whole drawing has no ids.
    figure, *own["parts"] = (
        [drawing.own_id(elements[i]) for i in tops if i] for tops in found["tops"]
    )
    if figure:
        own["ids"] = figure
    elif not found["tops"][0] and puppet.artwork():
        own["ids"] = [puppet.key + _DELETED]  # Something else has taken over its ids.
    return puppet


def _leave_out_posed_duplicates(puppet: Puppet) -> None:
    """A duplicate of a pose is plain artwork, so a rig of the whole drawing does not take it in."""
    known = {up for one in puppet.known for up in (one, *one.iterancestors())}
    posed = {up for one in puppet.recorded() for up in (one, *one.iterancestors())}
    tops = list(layers.selectable(puppet.drawing.root))
    own = [top for top in tops if top in known or top not in posed or not layers.objects_in([top])]
    if known and len(own) < len(tops):
        puppet.record["ids"] = [puppet.drawing.own_id(top) for top in own]


class Rigs:
    """The rigs of one document."""

    def __init__(self, drawing: Drawing) -> None:
        self.puppets: list[Puppet] = []
        self.faults: dict[str, SampleSpheresError] = {}
        """The rigs that cannot be used at all, by key."""
        self.notices: list[str] = []
        self.were_deleted = False
        """Whether what was left of a deleted figure's rig has been removed."""
        if tree.having(drawing.root, marks.ITEM) or layers.find(drawing, "pins"):
            self._load(drawing)

    def _load(self, drawing: Drawing) -> None:
        stored, found = find(drawing, self._listed(drawing), self.faults)
        # A copy is made from its original's record, before that is brought up to date.
        made = [
            (one["stored"], _puppet(drawing, stored, one))
            for one in found["rigs"]
            if one["is_copy"]
        ]
        originals = {
            one["stored"]: _puppet(drawing, stored, one)
            for one in found["rigs"]
            if not one["is_copy"]
        }
        puppets = [*originals.values(), *(puppet for _, puppet in made)]
        items = layers.items(drawing)
        self._name_pins_without_figure(found["keys_without_figure"], {one.key for one in puppets})
        for puppet in originals.values():
            puppet.items = items[puppet.key]
            if not puppet.record["ids"]:
                _leave_out_posed_duplicates(puppet)
        copies.register(drawing, [copies.Copy(one, originals.get(i)) for i, one in made], items)
        drawing.no_pins = {one for puppet in puppets for one in puppet.known}

        # Where a figure was deleted with its pins, the rest of its rig goes too.
        gone = {one.key for one in puppets if not one.pins and not one.artwork()}
        self.were_deleted = bool(gone)
        self.puppets = [one for one in puppets if one.key not in gone]
        store(drawing, self.puppets)  # Until now, the pins of a copy bear its original's key.
        layers.remove(drawing, gone)
        placements = drawing.inspect(tree.having(drawing.root, marks.ITEM)).placements
        for puppet in self.puppets:
            puppet.placements = placements

    def _listed(self, drawing: Drawing) -> list[messages.StoredRig]:
        """The rigs in the index of the pins layer."""
        stored = {
            key: own
            for layer in layers.find(drawing, "pins")
            for key, own in layers.index(layer).items()
        }
        listed: list[messages.StoredRig] = []
        for key, own in stored.items():
            try:
                listed.append({"key": key, "record": record.checked(key, own), "is_listed": True})
            except PoseError as damaged:
                self.faults[key] = damaged
        return listed

    def _name_pins_without_figure(self, keys: Sequence[str], known: set[str]) -> None:
        for key in keys:
            if key in known:
                self.notices.append(
                    f"the pins of {quoted(key)} were copied, but no copy of the figure was found; "
                    "delete those pins, or sample the copy"
                )
            elif key not in self.faults:
                self.faults[key] = PoseError(
                    f"the pins of {quoted(key)} came without their artwork or their first pin; "
                    "paste the figure with all its pins, or sample it again"
                )
