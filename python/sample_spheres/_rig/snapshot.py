"""A rig's snapshot of its artwork at rest, and of what its last pose wrote.

The snapshot is spread over the artwork: each element that a pose dealt with has a record, which
names the rig. So it survives whatever the user regroups, reorders, duplicates or deletes, and
needs no ids. A definition that a pose made belongs to the records whose elements use it, and goes
or becomes the user's when there are none.
"""

from collections.abc import Collection, Iterable
from typing import TypeAlias, TypedDict, cast

from lxml import etree

from .._api.messages import Affine
from .._svg import marks, tree
from .._svg.drawing import Drawing
from .._svg.marks import COPY, REST
from .._svg.tree import INKSCAPE, SODIPODI, Element

CUTS = ("clip-path", "mask", "filter")
PAINTS = ("fill", "stroke")

GEOMETRY = ("d", "points", "x", "y", "width", "height", "cx", "cy", "r", "rx", "ry")
GEOMETRY_OF_LINES = ("x1", "y1", "x2", "y2")
CSS_TRANSFORMS = ("transform", "transform-origin", "transform-box")
NODE_TYPES = SODIPODI + "nodetypes"
PATH_EFFECT = INKSCAPE + "path-effect"

NO_RIG = ""
"""The owner of a record that belongs to whichever figure its element is in."""

Changes: TypeAlias = dict[str, list[str | None]]
"""For each name, its value at rest and the value that the pose wrote."""


class Paint(TypedDict):
    """A gradient or a pattern by value."""

    tag: str
    attributes: dict[str, str]
    content: str | None
    """The id of the element that holds its stops or its tile."""


class Moved(TypedDict):
    motion: Affine
    """In root units, or in a clip or a mask in the units of that."""
    offset: Affine
    own: Affine
    """Its transform at rest."""


class Bent(TypedDict):
    tag: str
    ctm: Affine
    """Its map to root units, or in a clip or a mask to the units of that."""
    drift: Affine
    paints: dict[str, Paint]


class StandIn(TypedDict):
    original: str
    """The XML of the clone, text or nested `<svg>`."""
    own: Affine
    """The transform of that."""
    written: str


class RestRecord(TypedDict, total=False):
    """`docs/formats.md` says what each key holds."""

    rig: str | None
    attributes: Changes
    style: Changes
    stay: bool
    move: Moved
    bend: Bent
    stand_in: StandIn
    wrapper: bool
    companion: str
    opened: bool
    frozen: str
    spares: list[str]


def read(element: Element) -> RestRecord:
    return cast(RestRecord, marks.read_record(element, REST))


def write(element: Element, record: RestRecord) -> None:
    marks.write_record(element, REST, record)


def is_generated(definition: Element | None) -> bool:
    return definition is not None and COPY in definition.attrib


def put_back(element: Element, record: RestRecord) -> None:
    """Gives every attribute and property in the record its value at rest, whatever it has now."""
    for name, (at_rest, _) in record.get("attributes", {}).items():
        tree.assign(element, name, at_rest)
    for name, (at_rest, _) in record.get("style", {}).items():
        tree.assign_style(element, name, at_rest)


def point_back(element: Element, name: str, record: RestRecord, target: str | None = None) -> None:
    """Points a property that names a generated definition as it was at rest, or else at `target`.

    Inkscape may have moved or copied the property between the attribute and the style since. The
    record is left without that change.
    """
    in_style = name in tree.style(element)
    in_attribute = record.get("attributes", {}).pop(name, None)
    is_repeated = element.get(name) == tree.style(element).get(name)
    if in_attribute or not in_style or is_repeated:
        tree.assign(element, name, in_attribute[0] if in_attribute else None)
    tree.assign_style(element, name, record.get("style", {}).pop(name, [None])[0])
    if target is not None:
        put = tree.assign_style if in_style or name in tree.style(element) else tree.assign
        put(element, name, f"url(#{target})")


class Journal:
    """Makes changes to elements, and records them."""

    def __init__(self) -> None:
        self.records: dict[Element, RestRecord] = {}

    def record(self, element: Element) -> RestRecord:
        return self.records.setdefault(element, {})

    def attribute(self, element: Element, name: str, value: str | None) -> None:
        if (old := element.get(name)) != value:
            self.record(element).setdefault("attributes", {}).setdefault(name, [old, value])[1] = (
                value
            )
            tree.assign(element, name, value)

    def style(self, element: Element, name: str, value: str) -> None:
        if (old := tree.style(element).get(name)) != value:
            self.record(element).setdefault("style", {}).setdefault(name, [old, value])[1] = value
            tree.assign_style(element, name, value)

    def close(self) -> None:
        """Writes the records to their elements."""
        for element, record in self.records.items():
            write(element, record)


def _references(element: Element) -> set[str]:
    """The ids that an element names. A style sheet that a pose made has its class as its id."""
    names = set(element.get("class", "").split())
    for attribute in ("style", *PAINTS, *CUTS):
        names.update(tree.ids_in_urls(element.get(attribute)))
    return names | {tree.link(element) or ""}


def _reached(users: Iterable[Element], homes: dict[str, Element]) -> set[Element]:
    """The generated definitions that `users` name, or that those name in turn."""
    found: set[Element] = set()
    pending = list(users)
    while pending:
        for name in _references(pending.pop()):
            if (home := homes.get(name)) is not None and home not in found:
                found.add(home)
                pending += tree.descendants(home)
    return found


def sweep(drawing: Drawing) -> None:
    """Settles the definitions that no pose uses any more.

    One that nothing uses is removed. One that only plain artwork uses becomes plain too.
    """
    generated = tree.having(drawing.root, COPY)
    if generated:
        parts = {part: home for home in generated for part in tree.descendants(home)}
        homes = {name: home for part, home in parts.items() if (name := part.get("id"))}
        users = [element for element in tree.descendants(drawing.root) if element not in parts]
        used = _reached(users, homes)
        posed = _reached((user for user in users if REST in user.attrib), homes)
        for definition in generated:
            if definition not in used:
                tree.detach(definition)
            elif definition not in posed:
                etree.strip_attributes(definition, COPY, REST)
    drawing.changed()


def openings(drawing: Drawing, group: Element) -> list[Element]:
    """The paths that poses have added to the clip and the mask of a group around their artwork."""
    definitions = (drawing.referred(group, name) for name in CUTS)
    parts = (part for one in definitions if one is not None for part in tree.having(one, REST))
    return [part for part in parts if "companion" in read(part)]


def opened_groups(drawing: Drawing) -> list[Element]:
    """The groups whose clip or mask has room for a pose."""
    groups: list[Element] = drawing.root.xpath(f"""//*[contains(@{REST}, '"opened":true')]""")
    return [group for group in groups if read(group).get("opened")]


def strip(element: Element) -> None:
    """Removes the records in an element, except those that belong to generated definitions."""
    kept = {part for one in tree.having(element, COPY) for part in tree.having(one, REST)}
    for part in tree.having(element, REST):
        if part not in kept:
            del part.attrib[REST]


def forget(drawing: Drawing, artwork: Iterable[Element], keys: Collection[str]) -> None:
    """Makes the present pose of the rigs with these `keys` and this `artwork` plain artwork."""
    for group in opened_groups(drawing):
        for opening in openings(drawing, group):
            if read(opening).get("rig") in keys:
                del opening.attrib[REST]
        if not openings(drawing, group):
            del group.attrib[REST]
    for top in artwork:
        strip(top)
    sweep(drawing)
