"""The layers that hold results, and which result belongs to which artwork.

Each layer has an index of the shapes that it holds items of, by key. Each item names its layer's
role and its shape's key, so it is known wherever the user moves it.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Any, Literal, TypeAlias

from lxml import etree

from .._errors import InputError
from . import marks, tree
from .drawing import Drawing
from .marks import INDEX, ITEM, LAYER
from .tree import INKSCAPE, NAMESPACES, SODIPODI, SVG, Element

Role: TypeAlias = Literal["circles", "outline", "axis", "graph", "pins"]

ROLES: tuple[Role, ...] = ("circles", "outline", "axis", "graph", "pins")
"""From the bottom up."""


def find(drawing: Drawing, role: str | None = None) -> list[Element]:
    return [one for one in tree.having(drawing.root, LAYER) if role in (None, one.get(LAYER))]


def index(layer: Element) -> dict[str, dict[str, Any]]:
    shapes = marks.read_record(layer, INDEX).get("shapes", {})
    if not isinstance(shapes, dict) or not all(
        isinstance(shape, dict) and isinstance(shape.get("ids"), list) for shape in shapes.values()
    ):
        raise InputError(f"the layer {tree.describe(layer)} has a damaged index; delete the layer")
    return shapes


def update_index(layer: Element, records: dict[str, dict[str, Any]]) -> None:
    marks.write_record(layer, INDEX, {"shapes": index(layer) | records})


def items(drawing: Drawing) -> dict[str, dict[str, list[Element]]]:
    """The items of every result, by key and then by role."""
    found: dict[str, dict[str, list[Element]]] = defaultdict(lambda: defaultdict(list))
    for item in tree.having(drawing.root, ITEM):
        role, _, key = item.get(ITEM, "").partition(" ")
        found[key][role].append(item)
    return found


def key_of(item: Element) -> str:
    return item.get(ITEM, "").partition(" ")[2]


def results(drawing: Drawing) -> dict[str, list[str]]:
    """The ids of each result's artwork, by key."""
    return {key: shape["ids"] for layer in find(drawing) for key, shape in index(layer).items()}


def _is_ours(element: Element) -> bool:
    return ITEM in element.attrib or LAYER in element.attrib


def is_artwork(element: Element) -> bool:
    """Whether an element is drawn where it stands, and is no layer or item of ours."""
    return tree.tag(element) in tree.GRAPHICS and not _is_ours(element)


def keys_of(element: Element) -> list[str]:
    """The results whose items an element is or holds, or whose layer it is."""
    return list(dict.fromkeys([*map(key_of, tree.having(element, ITEM)), *index(element)]))


def selectable(group: Element) -> Iterator[Element]:
    """The artwork that a user can select in the root or in a layer, without entering a group."""
    for child in filter(is_artwork, tree.children(group)):
        yield from selectable(child) if tree.is_layer(child) else [child]


def objects_in(artwork: Iterable[Element]) -> list[Element]:
    """The shapes, texts and clones in some artwork, whatever groups they are in."""
    pending, found = list(artwork)[::-1], []
    while pending:
        element = pending.pop()
        if tree.tag(element) in tree.CONTAINERS:
            children = tree.children(element)[::-1]
            pending += [one for one in children if is_artwork(one) or one.get(LAYER) == "pins"]
        else:
            found.append(element)
    return found


def artwork_ids(drawing: Drawing, ids: list[str]) -> list[str]:
    """`ids` without our own layers and items. If that is all, they stand for their artwork."""
    drawing.select(ids)
    if artwork := [name for name in ids if not _is_ours(drawing.by_id[name])]:
        return artwork
    artworks = results(drawing)
    keys = [key for name in ids for key in keys_of(drawing.by_id[name])]
    return list(dict.fromkeys(name for key in keys for name in artworks.get(key, ())))


def results_touching(drawing: Drawing, artwork: list[Element]) -> dict[str, list[str]]:
    """The results whose artwork is, holds or lies in any of `artwork`."""
    chosen = set(artwork)
    above = {up for element in artwork for up in element.iterancestors()}

    def touches(element: Element) -> bool:
        return element in above or not chosen.isdisjoint((element, *element.iterancestors()))

    return {
        key: ids
        for key, ids in results(drawing).items()
        if any(map(touches, drawing.select(ids, missing_ok=True)))
    }


def results_of(drawing: Drawing, ids: list[str]) -> set[str]:
    """The keys of the results of the artwork and the items with these ids."""
    drawing.select(ids)
    elements = [drawing.by_id[name] for name in ids]
    return {
        *results_touching(drawing, elements),
        *(key for one in elements for key in keys_of(one)),
    }


def remove(drawing: Drawing, keys: Collection[str]) -> None:
    """Takes results out, and the layers that this leaves empty."""
    if not keys:
        return
    for item in tree.having(drawing.root, ITEM):
        if key_of(item) in keys:
            tree.detach(item)
    for layer in find(drawing):
        left = {key: shape for key, shape in index(layer).items() if key not in keys}
        marks.write_record(layer, INDEX, {"shapes": left})
        if not left and len(layer) == 0:
            tree.detach(layer)
    drawing.changed()


def give_up_unused(drawing: Drawing) -> None:
    """A layer of ours that holds only what the user has put there becomes one like any other."""
    for layer in find(drawing):
        if not index(layer) and not tree.having(layer, ITEM):
            etree.strip_attributes(layer, LAYER, INDEX)


def new_keys(drawing: Drawing, shapes: list[list[str]]) -> list[str]:
    """For the ids of each shape, a name under which its items' ids are all free."""
    taken = set(map(marks.key_in_id, drawing.by_id))
    taken.update(results(drawing))
    keys = []
    for ids in shapes:
        stem = re.sub(r"^[^A-Za-z_]|[^\w.-]", "_", ids[0], flags=re.ASCII) if ids else "drawing"
        key, number = stem, 1
        while key in taken:
            number += 1
            key = f"{stem}-{number}"
        taken.add(key)
        keys.append(key)
    return keys


def _create(drawing: Drawing, role: Role) -> Element:
    name = f"sample-spheres-{role}"
    prefixes = {prefix: NAMESPACES[prefix] for prefix in ("inkscape", "sodipodi")}
    layer = etree.SubElement(drawing.root, SVG + "g", nsmap=prefixes)
    layer.set("id", drawing.give_id(layer, name) if name in drawing.by_id else name)
    layer.set(LAYER, role)
    layer.set(INKSCAPE + "groupmode", "layer")
    layer.set(INKSCAPE + "label", f"Sample Spheres: {role}")
    if role in ("outline", "axis", "graph"):
        layer.set(SODIPODI + "insensitive", "true")  # locked, so that clicks reach the pins
    layer.text = layer.tail = "\n"
    higher = ROLES[ROLES.index(role) + 1 :]
    above = next((other for other in drawing.root if other.get(LAYER) in higher), None)
    if above is not None:
        above.addprevious(layer)
    return layer


def prepare(drawing: Drawing, role: Role, records: dict[str, dict[str, Any]]) -> Element:
    """The layer for a role, under the root and with no transform, with `records` in its index."""
    layer = next((one for one in drawing.root if one.get(LAYER) == role), None)
    if layer is None:
        layer = _create(drawing, role)
    elif "transform" in layer.attrib:
        drawing.changed()
        for child, placed in drawing.inspect(tree.children(layer)).placements.items():
            tree.assign_transform(child, placed.outer @ placed.own)
        del layer.attrib["transform"]
    update_index(layer, records)
    return layer
