"""Finding the rigs of a document, with their figures and their pins.

Afterwards every record names its figure, its parts and its pins by their present ids, and each
duplicated or pasted figure is a rig of its own.
"""

import copy
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from .. import _api
from .._api import messages
from .._errors import PoseError, SampleSpheresError, quoted
from .._plane import Matrix, to_xy
from .._svg import layers, marks, tree
from .._svg.drawing import Drawing, Placement
from .._svg.tree import Element
from . import copies, members, record
from .members import Member
from .puppet import Movement, Puppet, store

_FEW_PINS = 2
"""Someone may well duplicate all the pins of a rig that has only so many, in order to have more."""


class Rigs:
    """The rigs of one document."""

    def __init__(self, drawing: Drawing) -> None:
        self._drawing, self._items = drawing, layers.items(drawing)
        self.faults: dict[str, SampleSpheresError] = {}
        """The rigs that cannot be used at all, by key."""
        self.puppets: list[Puppet] = []
        self.notices: list[str] = []
        self.were_deleted = False
        """Whether what was left of a deleted figure's rig has been removed."""
        self._spare: list[Element] = []
        """The pins that no rig knows by their ids."""
        self._carriers: dict[Element, Puppet] = {}
        """Those among them that carry a record, each with that rig."""
        self._found: dict[Puppet, list[Member]] = {}
        self._copies: list[copies.Copy] = []

        listed = list(self._listed())
        carried = list(self._carried(listed))
        own_renderer, drawing.no_pins = drawing.renderer, set(drawing.drawn_pins())
        # Each rig is read as it was when it was sampled, whatever has saved the file since.
        for drawing.renderer in sorted({one.record["renderer"] for one in (*listed, *carried)}):
            self._recognise(carried, listed)
        drawing.renderer = own_renderer
        members.settle(drawing, self._found, set(self.puppets) - set(listed))
        drawing.no_pins &= {one for puppet in self.puppets for one in puppet.known}
        copied = {one.puppet.key for one in self._copies}
        copies.register(drawing, self._copies, self._items)
        self._give_to_nearest([*self._give_out_spare_pins(copied), *drawing.drawn_pins()])
        self._forget_deleted()
        store(drawing, self.puppets)

    def _listed(self) -> Iterator[Puppet]:
        """The rigs in the pins layer's index, each with the pins that have kept their ids."""
        drawing, stored = self._drawing, {}
        for layer in layers.find(drawing, "pins"):
            stored.update(layers.index(layer))
        taken = set[Element]()
        for key, own in stored.items():
            try:
                puppet = Puppet(drawing, key, record.checked(key, own))
            except PoseError as damaged:
                self.faults[key] = damaged
                continue
            puppet.items = self._items[key]
            for pin in filter(tree.is_round, puppet.items["pins"]):
                if (name := pin.get("id", "")) in own["pins"] and pin.get(marks.PIN, name) == name:
                    taken.add(puppet.pins.setdefault(name, pin))
            yield puppet
        for key in self._items.keys() - self.faults.keys():
            self._spare += (one for one in self._items[key]["pins"] if one not in taken)
        self._spare = sorted(filter(tree.is_round, self._spare), key=drawing.numbers.__getitem__)

    def _carried(self, listed: Sequence[Puppet]) -> Iterator[Puppet]:
        """The records that spare pins have brought, unless they are those of listed rigs."""
        by_key = {one.key: [one] for one in listed}
        for pin in (one for one in self._spare if marks.RIG in one.attrib):
            key = layers.key_of(pin)
            try:
                carried = record.checked(key, marks.read_record(pin, marks.RIG))
            except PoseError:
                continue  # Its pins are then as good as any that were drawn or duplicated.
            known = by_key.setdefault(key, [])
            if all(one.record != carried for one in known):
                known.append(Puppet(self._drawing, key, carried))
                yield known[-1]
            self._carriers[pin] = next(one for one in known if one.record == carried)

    def _known(
        self, puppet: Puppet, is_listed: bool, placements: dict[Element, Placement]
    ) -> messages.KnownFigure:
        drawing, objects = self._drawing, list[messages.KnownObject]()
        present = layers.objects_in(puppet.artwork()) if is_listed else []
        remembered = puppet.record["objects"]
        for one, in_its_place in zip_longest(remembered, present[: len(remembered)]):
            likely = drawing.by_id.get(one["id"]) if one["id"] and is_listed else in_its_place
            number = None if likely is None else drawing.numbers[likely]
            objects.append({"landmarks": one["landmarks"], "piece": one["piece"], "likely": number})
        now = {name: to_xy(placements[pin].centre) for name, pin in puppet.pins.items()}
        pins: list[messages.KnownPin] = [
            {"id": name, "place": {"x": x, "y": y}, "now": now.get(name)}
            for name, (x, y, _) in puppet.record["pins"].items()
        ]
        return {
            "key": puppet.key,
            "size": puppet.size,
            "objects": objects,
            "pins": pins,
            "is_listed": is_listed,
        }

    def _recognise(self, carried: Sequence[Puppet], listed: Sequence[Puppet]) -> None:
        """Finds the figures that are read by the drawing's renderer, and their copies."""
        drawing, spare = self._drawing, list(self._spare)
        placements = drawing.inspect(
            [*tree.having(drawing.root, marks.ITEM), *drawing.no_pins]
        ).placements
        sought = [
            (puppet, is_listed)
            for puppets, is_listed in ((carried, False), (listed, True))
            for puppet in puppets
            if puppet.record["renderer"] == drawing.renderer
        ]
        numbers = {puppet: number for number, (puppet, _) in enumerate(sought)}
        carries = {pin: numbers.get(puppet) for pin, puppet in self._carriers.items()}
        spare_pins: list[messages.SparePin] = [
            {
                "key": layers.key_of(pin),
                "former_id": pin.get(marks.PIN),
                "carries": carries.get(pin),
                "place": to_xy(placements[pin].centre),
            }
            for pin in spare
        ]
        figures = [self._known(*one, placements) for one in sought]
        elements, made = drawing.elements, list[copies.Copy]()
        for sighting in _api.recognise(
            {"source": drawing.source(), "figures": figures, "spare_pins": spare_pins}
        ):
            original, is_listed = sought[sighting["sought"]]
            puppet = original
            if sighting["spare_pins"] is not None:
                puppet = Puppet(drawing, original.key, copy.deepcopy(original.record))
                pins = zip(original.record["pins"], sighting["spare_pins"], strict=True)
                _take_pins(
                    puppet, {name: spare[i] for name, i in pins if i is not None}, is_copy=True
                )
                made.append(copies.Copy(puppet, original if is_listed else None))
            puppet.placements = placements
            self.puppets.append(puppet)
            self._found[puppet] = _take_members(puppet, sighting, elements)
        used = {pin for one in made for pin in one.puppet.pins.values()}
        self._spare = [pin for pin in self._spare if pin not in used]
        self._copies += made

    def _has_bare_copy(self, puppet: Puppet) -> bool:
        """Whether every pin of a rig has a spare copy. Nobody adds new pins like that."""
        own = set(puppet.pins.values())
        marked = {
            pin.get(marks.PIN)
            for pin in puppet.items["pins"]
            if pin not in own and layers.key_of(pin) == puppet.key
        }
        return len(own) > _FEW_PINS and marked >= puppet.pins.keys()

    def _give_out_spare_pins(self, copied: set[str]) -> Iterator[Element]:
        """A spare pin is one of its rig's that was renamed, or else a new one.

        Gives the new ones of the rigs that were `copied`, since they may be on either figure.
        """
        by_key = {puppet.key: puppet for puppet in self.puppets}
        bereft = {puppet.key for puppet in self.puppets if self._has_bare_copy(puppet)}
        for key in sorted(bereft):
            self.notices.append(
                f"the pins of {quoted(key)} were copied without their artwork; delete the copies"
            )
        for pin in (one for one in self._spare if layers.key_of(one) not in bereft):
            if (puppet := by_key.get(key := layers.key_of(pin))) is None:
                self.faults[key] = PoseError(
                    f"the pins of {quoted(key)} came without their artwork or their first pin; "
                    "paste the figure with all its pins, or sample it again"
                )
            elif (former := pin.get(marks.PIN, "")) in puppet.record["pins"].keys() - puppet.pins:
                _take_pins(puppet, {former: pin}, is_copy=False)
            elif key in copied:
                yield pin
            else:
                puppet.pins[self._drawing.own_id(pin)] = pin

    def _give_to_nearest(self, drawn: Sequence[Element]) -> None:
        """Gives each of some new pins to the figure that it lies on."""
        drawing = self._drawing
        if drawn and (present := [one for one in self.puppets if one.artwork()]):
            artworks = [one.figure()["artwork"] for one in present]
            points = [to_xy(present[0].placements[pin].centre) for pin in drawn]
            nearest = _api.nearest(
                {"source": drawing.source(), "artworks": artworks, "points": points}
            )
            for pin, place in zip(drawn, nearest, strict=True):
                puppet = present[place or 0]
                pin.set(marks.ITEM, f"pins {puppet.key}")
                puppet.pins[drawing.own_id(pin)] = pin

    def _forget_deleted(self) -> None:
        """Where a figure was deleted with its pins, the rest of its rig goes too."""
        gone = {one.key for one in self.puppets if not one.pins and not one.artwork()}
        layers.remove(self._drawing, gone)
        self.were_deleted = bool(gone)
        self.puppets = [one for one in self.puppets if one.key not in gone]


def _take_pins(puppet: Puppet, pins: dict[str, Element], is_copy: bool) -> None:
    """Makes some pins those of the joints with these ids, which take the ids of the pins."""
    names = {former: puppet.drawing.own_id(pin) for former, pin in pins.items()}
    if is_copy:
        # A joint whose pin was not copied is about to be removed. Until then its id must be free.
        names |= {name: f"{name} (deleted)" for name in puppet.record["pins"] if name not in names}
    record.rename_joints(puppet.record, names)
    puppet.pins.update({names[former]: pin for former, pin in pins.items()})


def _take_members(
    puppet: Puppet, sighting: messages.Sighting, elements: Sequence[Element]
) -> list[Member]:
    """Notes how the pieces have been moved, and the present ids of the objects."""
    moved = [Movement(Matrix(*one["map"]), one["error"]) for one in sighting["movements"]]
    puppet.movements = [*moved, *[moved[0]] * len(puppet.movements)][: len(puppet.movements)]
    found = []
    for stored, number, is_in_place in zip(
        puppet.record["objects"], sighting["elements"], sighting["are_in_place"], strict=True
    ):
        if number is not None:
            stored["id"] = elements[number].get("id")
            found.append(Member(elements[number], stored, is_in_place))
        elif sighting["spare_pins"] is not None:
            stored["id"] = None  # It is the original's.
    return found
