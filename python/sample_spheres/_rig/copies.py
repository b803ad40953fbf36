"""Making a duplicated or pasted figure a rig of its own, with a key, a graph and circles."""

import copy
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .._plane import Matrix, from_xy
from .._svg import layers, look, marks, tree
from .._svg.drawing import Drawing
from .._svg.tree import Element
from . import snapshot
from .puppet import BODY, Puppet


class Copy(NamedTuple):
    puppet: Puppet
    """It still has the key of the rig that it was copied from."""
    original: Puppet | None
    """That rig, if the document has it as it was when the copy was made."""


def _drop_copied_items(
    drawing: Drawing, key: str, items: dict[str, list[Element]], is_listed: bool
) -> None:
    """Removes the circles and lines that were copied along. Nothing says whose they are."""
    for role in (role for role in layers.ROLES if role != "pins"):
        own = (one for one in items[role] if marks.key_in_id(one.get("id", "")) == key)
        kept = {one for one in own if is_listed and drawing.by_id[one.attrib["id"]] is one}
        for item in set(items[role]) - kept:
            tree.detach(item)
        items[role] = [item for item in items[role] if item in kept]


def _copy_items(puppet: Puppet, original: Puppet) -> None:
    """Gives a duplicate circles and lines like those of its original."""
    pins = dict(zip(original.record["pins"], puppet.record["pins"], strict=True))
    for role in (role for role in layers.ROLES if role != "pins"):
        for item in original.items[role]:
            twin, name = copy.deepcopy(item), item.attrib["id"].removeprefix(original.key)
            twin.attrib.update({"id": puppet.key + name, marks.ITEM: f"{role} {puppet.key}"})
            if look.ENDS[0] in twin.attrib:
                look.connect(twin, [pins.get(end, "") for end in look.ends(item)])
            tree.insert_after(item, twin)
            puppet.items[role].append(twin)


def _draw_graph(puppet: Puppet) -> None:
    """The graph's layer is locked, so its lines are not among what a user copies."""
    joints, movement = puppet.rig["joints"], Matrix(*puppet.movements[BODY]["map"])
    places = [movement @ puppet.frame @ from_xy(joint["rest"]) for joint in joints]
    overlay = look.Overlay(puppet.size * movement.scale, [], places, puppet.edit([])["graph"])
    layer = layers.prepare(puppet.drawing, "graph", {puppet.key: {"ids": puppet.record["ids"]}})
    puppet.items["graph"] = look.draw(
        layer, "graph", puppet.key, overlay, [one["id"] for one in joints]
    )


def register(
    drawing: Drawing, copies: Sequence[Copy], items: Mapping[str, dict[str, list[Element]]]
) -> None:
    """Lists the copies in the layers. `items` are those of the document, by key and by role."""
    if not copies:
        return
    indexes = {layer: layers.index(layer) for layer in layers.find(drawing)}
    listed = {key for index in indexes.values() for key in index}
    for key in {one.puppet.key for one in copies}:
        _drop_copied_items(drawing, key, items[key], key in listed)
    new_keys = layers.new_keys(drawing, [one.puppet.record["ids"] for one in copies])
    added: dict[Element, dict[str, dict[str, object]]] = {layer: {} for layer in indexes}
    for (puppet, original), new_key in zip(copies, new_keys, strict=True):
        old_key = puppet.key
        puppet.key = new_key if old_key in listed else old_key
        listed.add(puppet.key)
        for element in puppet.marked():
            if (rest := snapshot.read(element)).get("rig") == old_key:
                snapshot.write(element, {**rest, "rig": puppet.key})
        if original is not None:
            _copy_items(puppet, original)
            for layer in (layer for layer, index in indexes.items() if old_key in index):
                added[layer][puppet.key] = {"ids": puppet.record["ids"]}
    for layer, records in added.items():
        layers.update_index(layer, records)
    for puppet in (one.puppet for one in copies if one.original is None):
        layers.prepare(drawing, "pins", {puppet.key: {"ids": puppet.record["ids"]}})
        _draw_graph(puppet)
    drawing.changed()
