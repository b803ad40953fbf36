"""Pins and objects that the user has put on a figure. Each is traced back to its piece at rest."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._api import arrays, messages
from .._api.binding import Binding
from .._plane import Matrix, to_xy
from .._rig import snapshot
from .._rig.puppet import BODY, Puppet, piece_of
from .._svg import layers, tree
from .._svg.drawing import Drawing
from .._svg.tree import Element

_GENERATED = ("stand_in", "wrapper")
"""The keys in the record of a group that a pose has made. What is in one is looked after there."""


class Addition(NamedTuple):
    """An object as it stands on the pose."""

    element: Element
    to_root: Matrix
    landmarks: tuple[messages.Array, ...]


def _new_objects(puppet: Puppet) -> Iterator[Element]:
    """The outermost objects that the last pose did not deal with."""
    old = {*puppet.recorded(), *puppet.carried()} if puppet.is_posed else set(puppet.known)
    holders = {up for element in old for up in element.iterancestors()}
    pending = puppet.artwork()[::-1]
    while pending:
        element = pending.pop()
        if element not in old and element not in holders and element.getparent() is not None:
            yield element
        elif tree.tag(element) in tree.CONTAINERS and snapshot.read(element).keys().isdisjoint(
            _GENERATED
        ):
            pending += filter(layers.is_artwork, reversed(tree.children(element)))


def find(drawing: Drawing, puppets: Sequence[Puppet]) -> dict[Puppet, list[Addition]]:
    """The new objects of each figure. On one at rest and without parts, they need no care."""
    found = {one: list(_new_objects(one)) for one in puppets if one.is_posed or one.record["parts"]}
    if not (objects := [new for own in found.values() for new in own]):
        return {}
    facts = drawing.inspect(objects, [drawing.artwork([new]) for new in objects])
    landmarks = dict(zip(objects, facts.landmarks, strict=True))

    def addition(new: Element) -> Addition:
        placed = facts.placements[new]
        return Addition(new, placed.outer @ placed.own, tuple(one.points for one in landmarks[new]))

    return {puppet: [*map(addition, own)] for puppet, own in found.items() if own}


def _pieces_under(puppet: Puppet, new: Element, pieces: dict[Element, int]) -> list[int]:
    """The pieces that an object may lie on, from the top down."""
    if (own := piece_of(new, pieces)) != BODY:
        return [own]
    numbers = puppet.drawing.numbers
    below = sorted((top for top in pieces if numbers[top] < numbers[new]), key=numbers.__getitem__)
    return [*dict.fromkeys(pieces[top] for top in reversed(below)), BODY]


def trace_back(
    puppet: Puppet, binding: Binding, objects: Sequence[Addition]
) -> tuple[list[messages.RigEdit], dict[Addition, messages.Origin]]:
    """The edits that give the new pins their joints, and the origins of the new `objects`."""
    pieces, pins = puppet.pieces_by_top(), puppet.new_pins()
    held = {joint["piece"] for joint in puppet.rig["joints"]}
    from_the_top = sorted(pieces, key=puppet.drawing.numbers.__getitem__, reverse=True)
    everywhere = [*dict.fromkeys(pieces[top] for top in from_the_top), BODY]
    asked: list[messages.Addition] = [
        {
            "points": [arrays.of_points([place])],
            "pieces": [one for one in everywhere if one in held],
        }
        for place in pins.values()
    ]
    asked += [
        {"points": [*one.landmarks], "pieces": _pieces_under(puppet, one.element, pieces)}
        for one in objects
    ]
    origins = binding.solve(puppet.pose, asked)["origins"]
    edits: list[messages.RigEdit] = []
    for (name, place), origin in zip(pins.items(), origins, strict=False):
        rest = place if origin is None else Matrix(*origin["motion"]).inverse @ place
        piece = None if origin is None else origin["piece"]
        edits.append(
            {"kind": "add", "id": name, "rest": to_xy(puppet.frame.inverse @ rest), "piece": piece}
        )
    on_artwork = zip(objects, origins[len(pins) :], strict=True)
    return edits, {one: origin for one, origin in on_artwork if origin and origin["is_on_artwork"]}


def take_back(drawing: Drawing, origins: dict[Puppet, dict[Addition, messages.Origin]]) -> None:
    """Moves each object to where the pose will bring it back from, and has it join its part."""
    elements = [one.element for own in origins.values() for one in own]
    placements = drawing.inspect(elements).placements if elements else {}
    for puppet, own in origins.items():
        pieces = puppet.pieces_by_top()
        for (element, to_root, _), origin in own.items():
            if puppet.is_posed and not origin["is_across_a_bend"]:
                back = (Matrix(*origin["motion"]) @ placements[element].outer).inverse
                tree.assign_transform(element, back @ to_root)
            if origin["piece"] != piece_of(element, pieces):
                puppet.record["parts"][origin["piece"] - 1].append(drawing.own_id(element))
