"""Pins and objects that the user has put on a pose. Each is traced back to where it would rest."""

from collections.abc import Iterator, Sequence

import numpy as np

from .. import _api, _arrays
from .._api import messages
from .._arrays import Floats
from .._errors import InputError, PoseError
from .._rig import snapshot
from .._svg import layers, marks, tree
from .._svg.drawing import Drawing
from .._svg.tree import Element
from . import pins
from .puppet import Puppet

_NEAR = 0.05
"""An object lies on the artwork if most of it is within this share of the size from it."""

_RIGID = 0.03
"""An object can be taken back if the pose bends its place by less than this share of the size."""

_NEAREST_RIGS = 4
"""A circle that the user drew is tried on so many rigs, those with the nearest pins."""


def new_objects(puppet: Puppet) -> list[Element]:
    """The outermost objects of posed artwork that the last pose did not know."""
    recorded = set(puppet.recorded())
    holders = {up for element in recorded for up in element.iterancestors()}

    def within(element: Element) -> Iterator[Element]:
        if element in recorded and snapshot.read(element).keys() & {
            "stay",
            "move",
            "bend",
            "stand_in",
            "wrapper",
        }:
            return
        if element in holders or element.getparent() is None:
            for child in filter(layers.is_artwork, tree.children(element)):
                yield from within(child)
        else:
            yield element

    return [new for top in puppet.artwork for new in within(top)] if puppet.rig.is_posed else []


def _trace(
    drawing: Drawing, requests: list[messages.Rig], without: Sequence[Element] = ()
) -> list[list[messages.Origin]]:
    artworks = [request["artwork"] for request in requests]
    return drawing.read(lambda source: _api.trace_back(source, requests), artworks, without)


def _place(origin: messages.Origin) -> Floats:
    return np.array([origin["place"]["x"], origin["place"]["y"]])


def _take_back(
    puppet: Puppet, new: Element, points: Floats, origins: list[messages.Origin]
) -> bool:
    """Moves an object to where the pose will bring it back from. False if that cannot be done."""
    size = puppet.rig.size
    near = [i for i, origin in enumerate(origins) if origin["clearance"] > -_NEAR * size]
    if 2 * len(near) <= len(origins):
        return True  # it is beside the artwork, and rests where it was drawn
    at_rest, posed = np.array([_place(origins[i]) for i in near]), points[near]

    def error(motion: Floats) -> float:
        return float(abs(_arrays.apply(motion, at_rest) - posed).max())

    motion = min((_arrays.matrix(origins[i]["motion"]) for i in near), key=error)
    if error(motion) > _RIGID * size:
        return False
    placed = puppet.placements[new]
    back = _arrays.inverse(motion @ placed.outer) @ placed.outer
    tree.assign_transform(new, back @ placed.own)
    return True


def trace_back(drawing: Drawing, puppet: Puppet, objects: list[Element]) -> list[str]:
    """Gives a rig's new pins their rest places, and moves its new `objects` to theirs.

    The other artwork must be at rest. Gives the conflicts, each as a sentence.
    """
    rig, names = puppet.rig, puppet.new_pins
    places = np.reshape([puppet.place_of(name) for name in names], (-1, 2))
    at_rest, misfits = places, []
    if rig.is_posed and (names or objects):
        found = (
            drawing.inspect(artworks=[drawing.artwork([new]) for new in objects]).landmarks
            if objects
            else []
        )
        points = [np.vstack([np.empty((0, 2)), *(one.points for one in each)]) for each in found]
        try:
            (origins,) = _trace(
                drawing, [puppet.request(drawing, np.vstack([places, *points]))], objects
            )
        except (InputError, PoseError):
            if not objects:
                raise
            misfits = objects  # without them, too little is left to tell what the pose was
        else:
            at_rest, start = np.reshape([*map(_place, origins[: len(names)])], (-1, 2)), len(names)
            for new, own in zip(objects, points, strict=True):
                if not _take_back(puppet, new, own, origins[start : start + len(own)]):
                    misfits.append(new)
                start += len(own)
    for name, rest, posed in zip(names, at_rest, places, strict=True):
        rig.pins[name] = rig.stored(np.array([rest, posed]))
    return [
        f"{tree.describe(new)} was added or edited across a bend of the pose" for new in misfits
    ]


def adopt_strays(drawing: Drawing, puppets: Sequence[Puppet]) -> bool:
    """Gives each circle that the user drew in the pins layer to the nearest artwork's rig."""
    drawn = (one for layer in layers.find(drawing, "pins") for one in tree.descendants(layer))
    strays = [pin for pin in drawn if pins.is_pin(pin) and marks.ITEM not in pin.attrib]
    present = [puppet for puppet in puppets if not puppet.rig.missing(drawing)]
    if not (strays and present):
        return False
    for pin, placed in drawing.inspect(strays).placements.items():
        pin.set(marks.ITEM, f"pins {_nearest(drawing, present, placed.centre).rig.key}")
    return True


def _nearest(drawing: Drawing, puppets: Sequence[Puppet], place: Floats) -> Puppet:
    def pins_of(puppet: Puppet) -> Floats:
        stored = puppet.rig.places(list(puppet.rig.pins), posed=True)
        return np.vstack([stored, *map(puppet.place_of, puppet.pins)])

    near = sorted(puppets, key=lambda one: np.hypot(*(pins_of(one) - place).T).min())
    if len(near := near[:_NEAREST_RIGS]) == 1:
        return near[0]
    requests = []
    for puppet in near:
        # The artwork as it looks now, held still by one point.
        held = messages.encode(next(one.points[:1] for one in puppet.landmarks if len(one.points)))
        request = puppet.request(drawing, place)
        request["armature"] = {"bones": [], "turns": []}
        requests.append(request | {"names": [""], "rest": held, "now": held})
    clearances = [origins[0]["clearance"] for origins in _trace(drawing, requests)]
    return near[int(np.argmax(clearances))]
