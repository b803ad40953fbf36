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
    was_posed: bool
    """Then it stays as it looks even beside the artwork, where a new one rests as drawn."""


def _outermost_without(puppet: Puppet, old: set[Element]) -> Iterator[Element]:
    """The outermost objects of a figure that are not among some `old` ones, and hold none."""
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


def _settle_posed_newcomers(drawing: Drawing, puppet: Puppet) -> set[Element]:
    """Deals with posed objects that were duplicated, or put into another piece.

    A duplicate that lies on its original rests with it. Any other is taken as it looks, and given.
    """
    pieces, recorded = puppet.pieces_by_top(), puppet.recorded()
    known = puppet.known
    puppet.known = {
        one: stored for one, stored in known.items() if stored["piece"] == piece_of(one, pieces)
    }
    posed = [
        new
        for new in _outermost_without(puppet, set(puppet.known))
        if layers.objects_in([new])
        and (new in known or not recorded.isdisjoint(tree.descendants(new)))
    ]
    if not posed:
        return set()
    figure, *each = drawing.inspect(
        artworks=[drawing.artwork(tops) for tops in (puppet.artwork(), *([one] for one in posed))]
    ).landmarks
    originals = {
        one.points: piece_of(one.object, pieces) for one in figure if one.object in puppet.known
    }
    for new, landmarks in zip(list(posed), each, strict=True):
        found = {originals.get(one.points) for one in landmarks}
        if len(found) == 1 and None not in found:
            posed.remove(new)
            _join(puppet, new, found.pop() or BODY, pieces)
        else:
            snapshot.strip(new)
    return set(posed)


def _join(puppet: Puppet, element: Element, piece: int, pieces: dict[Element, int]) -> None:
    if piece not in (BODY, piece_of(element, pieces)):
        puppet.record["parts"][piece - 1].append(puppet.drawing.own_id(element))


def find(drawing: Drawing, puppets: Sequence[Puppet]) -> dict[Puppet, list[Addition]]:
    """The new objects of each figure. On one at rest and without parts, they need no care."""
    found, were_posed = {}, set[Element]()
    for puppet in puppets:
        if puppet.is_posed:
            were_posed |= _settle_posed_newcomers(drawing, puppet)
            found[puppet] = [*_outermost_without(puppet, {*puppet.recorded(), *puppet.carried()})]
        elif puppet.record["parts"]:
            found[puppet] = [*_outermost_without(puppet, set(puppet.known))]
    if not (objects := [new for own in found.values() for new in own]):
        return {}
    facts = drawing.inspect(objects, [drawing.artwork([new]) for new in objects])
    landmarks = dict(zip(objects, facts.landmarks, strict=True))

    def addition(new: Element) -> Addition:
        placed, points = facts.placements[new], tuple(one.points for one in landmarks[new])
        return Addition(new, placed.outer @ placed.own, points, new in were_posed)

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
        edits.append({"kind": "add", "id": name, "rest": to_xy(rest), "piece": piece})
    on_artwork = zip(objects, origins[len(pins) :], strict=True)
    return edits, {
        one: origin
        for one, origin in on_artwork
        if origin and (origin["is_on_artwork"] or one.was_posed)
    }


def take_back(drawing: Drawing, origins: dict[Puppet, dict[Addition, messages.Origin]]) -> None:
    """Moves each object to where the pose will bring it back from, and has it join its part."""
    elements = [one.element for own in origins.values() for one in own]
    placements = drawing.inspect(elements).placements if elements else {}
    for puppet, own in origins.items():
        pieces = puppet.pieces_by_top()
        for (element, to_root, *_), origin in own.items():
            if puppet.is_posed and not origin["is_across_a_bend"]:
                back = (Matrix(*origin["motion"]) @ placements[element].outer).inverse
                tree.assign_transform(element, back @ to_root)
            _join(puppet, element, origin["piece"], pieces)
