"""Which groups a figure consists of, once the core has found its single objects again.

The groups and objects that the record names by id count while they are there. Any other object is
taken with the largest group around it that belongs to the figure. So it is all one whether the user
has renamed, ungrouped, regrouped, duplicated or pasted it.
"""

import functools
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from .._svg import layers, tree
from .._svg.drawing import Drawing
from .._svg.tree import Element
from .puppet import BODY, Puppet, level
from .record import StoredObject


class Member(NamedTuple):
    """A remembered object that has been found."""

    element: Element
    stored: StoredObject
    is_in_place: bool
    """Whether it stands where the rest of its piece says. If not, it may only have the same id."""


def _held(objects: Iterable[Element]) -> Counter[Element]:
    """For each element, how many of some objects it is or holds."""
    return Counter(up for one in objects for up in (one, *one.iterancestors()))


def _named(drawing: Drawing, ids: Sequence[str], members: Sequence[Member]) -> list[Element]:
    """The elements with some ids, without any that have only taken over an id."""
    named = drawing.select(ids, missing_ok=True)
    held, tops = _held(one.element for one in members), set(named)
    is_elsewhere = any(one.is_in_place and not tree.lies_in(one.element, tops) for one in members)
    return [top for top in named if held[top] or not is_elsewhere]


def _ids(drawing: Drawing, tops: list[Element]) -> list[str]:
    """The ids of some elements, less those that lie in another."""
    ids = [drawing.own_id(top) for top in tops]
    return [top.attrib["id"] for top in drawing.select(ids)] if ids else []


def _completed(
    puppet: Puppet,
    piece: int,
    tops: list[Element],
    members: Sequence[Member],
    everyone: Counter[Element],
) -> list[Element]:
    """The `tops` of a piece, and for its other `members` the largest groups that are its own.

    `everyone` counts the objects of all pieces and figures in each group.
    """
    held, within = _held(one.element for one in members), set(tops)
    least_level = next(iter(puppet.record["levels"][piece:]), 0)
    # An object that is hidden in a copy has no landmarks to be found by.
    hidden = sum(not one["landmarks"] and not one["id"] for one in puppet.record["objects"])

    @functools.cache
    def is_own(group: Element) -> bool:
        if group.getparent() is None or tree.is_layer(group) or everyone[group] > held[group]:
            return False
        strangers = len(layers.objects_in([group])) - held[group] - hidden
        # A group with other things in it is the piece's old group under a new id, to which the user
        # has added. One that was around the piece before, or is around it now, is scenery.
        is_around = any(held[child] == len(members) for child in group)
        is_scenery = is_around or level(group) < least_level
        return strangers <= 0 or (strangers < held[group] and not is_scenery)

    loose = (one.element for one in members if not tree.lies_in(one.element, within))
    more = ([one, *takewhile(is_own, one.iterancestors())][-1] for one in loose)
    return [*tops, *dict.fromkeys(more)]


def _named_tops(
    drawing: Drawing, found: Mapping[Puppet, Sequence[Member]], copies: set[Puppet]
) -> dict[Element, Puppet]:
    """The objects that the records name by id, as far as each still belongs to one figure."""
    mostly_in = {
        puppet: {
            up
            for up, count in _held(one.element for one in members).items()
            if 2 * count > len(members)
        }
        for puppet, members in found.items()
    }
    figures_in = Counter(group for groups in mostly_in.values() for group in groups)
    return {
        top: puppet
        for puppet, members in found.items()
        if puppet not in copies
        for top in _named(drawing, puppet.record["ids"], members)
        if figures_in[top] == (top in mostly_in[puppet])  # It holds most of no other figure.
    }


def _settle_figure(
    puppet: Puppet,
    named: list[Element],
    members: Sequence[Member],
    owners: Mapping[Element, Puppet],
    everyone: Counter[Element],
) -> list[Member]:
    """Gives a record the ids of its figure. Gives the members that are in that."""

    def is_taken(element: Element) -> bool:
        return any(owners.get(up, puppet) is not puppet for up in element.iterancestors())

    drawing, record = puppet.drawing, puppet.record
    tops = [top for top in named if not is_taken(top)]
    has_lost_a_top, within = len(tops) < max(len(record["ids"]), 1), set(tops)
    is_ungrouped = has_lost_a_top and any(one.is_in_place for one in members)
    members = [
        one
        for one in members
        if tree.lies_in(one.element, within)
        or ((one.is_in_place or is_ungrouped) and not is_taken(one.element))
    ]
    tops = _completed(puppet, BODY, tops, members, everyone)
    if tops and tops != [drawing.root]:
        record["ids"] = _ids(drawing, tops)
    elif not tops and puppet.artwork():
        record["ids"] = [f"{puppet.key} (deleted)"]  # No element has a space in its id.
    return members


def settle(drawing: Drawing, found: Mapping[Puppet, Sequence[Member]], copies: set[Puppet]) -> None:
    """Gives each record the ids of its figure and its parts. `copies` have their original's."""
    everyone = _held(one.element for members in found.values() for one in members)
    owners, named = _named_tops(drawing, found, copies), defaultdict(list)
    for top, puppet in owners.items():
        named[puppet].append(top)
    for puppet in found:
        members = _settle_figure(puppet, named[puppet], found[puppet], owners, everyone)
        puppet.known, figure = {one.element: one.stored for one in members}, set(puppet.artwork())
        for piece, ids in enumerate(puppet.record["parts"], BODY + 1):
            own = [one for one in members if one.stored["piece"] == piece]
            tops = _named(drawing, ids, own) if ids and puppet not in copies else []
            tops = [top for top in tops if tree.lies_in(top, figure)]
            ids[:] = _ids(drawing, _completed(puppet, piece, tops, own, everyone))
