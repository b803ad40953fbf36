"""Artwork that was duplicated together with its pins becomes a rig of its own.

Nothing marks a duplicate, so it is found by geometry: a rig has new pins which are an image of its
old ones, and there is an object which is the same image of the rig's artwork.
"""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .. import _arrays
from .._arrays import Floats
from .._rig import anchors, snapshot
from .._rig.anchors import Pair
from .._rig.rig import Rig
from .._svg import layers, look, marks, tree
from .._svg.drawing import Drawing, Landmarks
from .._svg.tree import INKSCAPE, Element
from .puppet import Puppet

_SAME_SPOT = 3e-3
"""A new pin is the image of an old one if it is within this share of the size."""

_LARGEST = 12
"""So many of the artwork's largest objects are tried as the original of a duplicate."""


@dataclass
class _Duplicate:
    matrix: Floats
    """From the original to the duplicate."""
    objects: list[Element]
    pins: dict[str, str]
    """The duplicate of each pin, by id."""


def _objects(group: Element) -> Iterator[Element]:
    """What a user can select in the root or in a layer."""
    for child in filter(layers.is_artwork, tree.children(group)):
        yield from _objects(child) if child.get(INKSCAPE + "groupmode") == "layer" else [child]


def _own_objects(drawing: Drawing, rig: Rig) -> list[Element]:
    return drawing.select(rig.ids) if rig.ids else list(_objects(drawing.root))


def _pairs(original: list[Landmarks], twin: list[Landmarks]) -> list[Pair]:
    if [len(one.points) for one in original] != [len(one.points) for one in twin]:
        return []
    both = [(a, b) for a, b in zip(original, twin, strict=True) if len(a.points)]
    both.sort(key=lambda pair: -pair[0].extent)
    return [Pair(a.points, b.points, a.rounding + b.rounding) for a, b in both[:_LARGEST]]


def _matching_pins(puppet: Puppet, matrix: Floats) -> dict[str, str] | None:
    """The new pin that duplicates each old one, if `matrix` puts most old ones on new ones."""
    known, free = puppet.kept_pins, {name: puppet.place_of(name) for name in puppet.new_pins}
    # An old pin may have been dragged before or after it was duplicated.
    places = np.stack([puppet.rig.places(known, True), [*map(puppet.place_of, known)]], axis=1)
    images = dict(zip(known, _arrays.apply(matrix, places), strict=True))
    distances = sorted(
        (float(np.hypot(*(images[old] - place).T).min()), old, new)
        for old in known
        for new, place in free.items()
    )
    matched: dict[str, str] = {}
    exact = 0
    for distance, old, new in distances:
        if old not in matched and free.pop(new, None) is not None:
            matched[old] = new
            exact += distance < _SAME_SPOT * puppet.rig.size * _arrays.scale(matrix)
    return matched if 2 * exact > len(known) else None


def _find(drawing: Drawing, puppet: Puppet, taken: set[Element]) -> _Duplicate | None:
    """`taken` are the objects of other rigs."""

    def kind(element: Element) -> tuple[str, int]:
        return tree.tag(element), len(tree.children(element))

    own, size = _own_objects(drawing, puppet.rig), puppet.rig.size
    kinds = set(map(kind, own))
    others = [one for one in drawing.elements if kind(one) in kinds and one not in taken]
    others = [one for one in others if one in own or not set(own) & set(one.iterancestors())]
    marked = dict(
        zip(
            others,
            drawing.inspect(artworks=[drawing.artwork([one]) for one in others]).landmarks,
            strict=True,
        )
    )

    def maps_from(original: Element) -> Iterator[tuple[Element, Floats]]:
        for twin in others:
            if twin is not original and kind(twin) == kind(original):
                movement = anchors.movement(_pairs(marked[original], marked[twin]), size)
                if movement is not None:
                    yield twin, movement.matrix

    def twins_under(matrix: Floats) -> list[Element]:
        corners = np.vstack([one.points for top in own for one in marked[top]])
        twins: list[Element] = []
        for original in own:
            for twin, other in maps_from(original) if original not in twins else ():
                apart = abs(_arrays.apply(other, corners) - _arrays.apply(matrix, corners)).max()
                if twin not in twins and apart < _SAME_SPOT * size * _arrays.scale(matrix):
                    twins.append(twin)
                    break
        return twins

    largest = sorted(own, key=lambda top: -max((one.extent for one in marked[top]), default=0))
    for original in largest[:_LARGEST]:
        for twin, matrix in maps_from(original):
            if pins := _matching_pins(puppet, matrix):
                return _Duplicate(matrix, twins_under(matrix) or [twin], pins)
    return None


def _ids_of(drawing: Drawing, objects: Sequence[Element]) -> list[str]:
    for element in objects:
        if drawing.by_id.get(element.get("id", "")) is not element:
            drawing.give_id(element, tree.tag(element))
    return [element.attrib["id"] for element in objects]


def _copy_items(drawing: Drawing, puppet: Puppet, key: str, pins: dict[str, str]) -> None:
    """Gives the new rig its pins, and circles and lines like those of the old one."""
    old_key = puppet.rig.key
    for name in pins.values():
        puppet.pins[name].set(marks.ITEM, f"pins {key}")
    for role in layers.ROLES:
        for item in puppet.items[role] if role != "pins" else ():
            name = item.get("id", "")
            if marks.key_in_id(name) != old_key or drawing.by_id.get(name) is not item:
                tree.detach(item)  # it was duplicated along, and nothing says of which it is a copy
                continue
            twin = copy.deepcopy(item)
            twin.attrib.update({"id": key + name[len(old_key) :], marks.ITEM: f"{role} {key}"})
            if look.ENDS[0] in twin.attrib:
                look.connect(twin, [pins.get(twin.get(end, "")[1:], "") for end in look.ENDS])
            item.addnext(twin)
    drawing.changed()


def _twins_of(
    objects: list[Element], originals: list[Element], duplicate: _Duplicate
) -> list[Element]:
    """What stands in the duplicate where some `objects` stand in the original."""
    old, new = (
        [part for top in tops for part in tree.descendants(top)]
        for tops in (originals, duplicate.objects)
    )
    return [new[old.index(one)] for one in objects if one in old and len(old) == len(new)]


def _split(drawing: Drawing, puppet: Puppet, duplicate: _Duplicate) -> Rig:
    rig = puppet.rig
    originals = [one for one in _own_objects(drawing, rig) if one not in duplicate.objects]
    rig.ids, ids = _ids_of(drawing, originals), _ids_of(drawing, duplicate.objects)
    twin = copy.deepcopy(rig)
    (twin.key,), twin.ids = layers.new_keys(drawing, [ids]), ids
    twin.pins = {new: rig.pins[old].copy() for old, new in duplicate.pins.items()}
    twin.skeleton.rename(duplicate.pins)
    for freed in twin.skeleton.parts:
        objects = [drawing.by_id[name] for name in freed.ids if name in drawing.by_id]
        freed.ids = _ids_of(drawing, _twins_of(objects, originals, duplicate))

    # Its anchors say where it would be had it never moved, so that its move is found as any other.
    puppet.artwork = originals
    puppet.landmarks, landmarks = drawing.inspect(
        artworks=[drawing.artwork(tops, rig.reading) for tops in (originals, duplicate.objects)]
    ).landmarks
    back = _arrays.inverse(duplicate.matrix @ puppet.measure_movement().matrix)
    twin.anchors = anchors.chosen_from(landmarks)
    for anchor in twin.anchors:
        anchor["points"] = _arrays.apply(back, anchor["points"]).tolist()

    for part in (part for top in duplicate.objects for part in tree.having(top, marks.REST)):
        if (record := snapshot.read(part)).get("rig") == rig.key:
            snapshot.write(part, {**record, "rig": twin.key})
    _copy_items(drawing, puppet, twin.key, duplicate.pins)
    for layer in layers.find(drawing):
        if rig.key in layers.index(layer):
            is_pins = layer.get(marks.LAYER) == "pins"
            records = {
                one.key: one.record() if is_pins else {"ids": one.ids} for one in (rig, twin)
            }
            layers.update_index(layer, records)
    return twin


def split_one(drawing: Drawing, puppets: Sequence[Puppet]) -> Rig | None:
    """Makes a rig of the first duplicate that is found, if there is any."""
    for puppet in puppets:
        if 2 * len(puppet.new_pins) > len(puppet.kept_pins) > 0 and not puppet.rig.missing(drawing):
            taken = {top for other in puppets if other is not puppet for top in other.artwork}
            if duplicate := _find(drawing, puppet, taken):
                return _split(drawing, puppet, duplicate)
    return None
