"""The record on a fill's group, and finding the objects that it names after they were renamed.

A fill may not mark its container or its motifs, and an editor does not update the ids in a record.
So a record also holds a fingerprint of each object, by which that is known under another id.
"""

import zlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from .. import _api
from .._errors import InputError, quoted
from .._svg import layers, marks, tree
from .._svg.drawing import Drawing
from .._svg.tree import Element
from .options import LARGEST_SHARE

_SHAPE = (
    *("d", "points", "transform", "x", "y", "width", "height"),
    *("cx", "cy", "r", "rx", "ry", "x1", "y1", "x2", "y2"),
)
_PAINT = ("fill", "stroke", "style", "class")

_PROBES = 30
"""About so many copies are tested to tell whether a fill lies on an object."""
_LYING_ON = 1 / 3
"""The share of them that must. It allows for a tile's repeats, and for a container that shrank."""


def _checksum(element: Element, attributes: Iterable[str]) -> str:
    parts = [
        [tree.tag(part), (part.text or "").strip(), *map(part.get, attributes)]
        for part in tree.descendants(element)
    ]
    return f"{zlib.crc32(ascii(parts).encode()):08x}"


def fingerprint(element: Element) -> list[str]:
    """Checksums of an object's shape and of its paint. Ids have no part in them."""
    return [_checksum(element, _SHAPE), _checksum(element, _PAINT)]


def _is_list(value: Any, kind: type | tuple[type, ...]) -> bool:
    return isinstance(value, list) and all(isinstance(item, kind) for item in value)


@dataclass(frozen=True)
class Record:
    """What a group says of its fill. The ids are those from the time of that fill."""

    element: Element
    group: str
    container: str
    motifs: list[str]
    guides: list[str]
    avoid: list[str]
    picture: str | None
    shares: dict[str, float]
    has_clones: bool
    """Of the motifs themselves."""
    fingerprints: dict[str, list[str]]
    """Empty in older records, as is `copies`."""
    copies: list[str]
    """The ids of a few copies. They outlast a renaming of the group, but not duplicating it."""
    stem: str
    """The ids of all its copies begin with this, and end in their number."""
    places: str
    """A checksum of where each lay, by that number. Older records have none, and no `locked`."""
    locked: list[str]

    @classmethod
    def read(cls, element: Element) -> "Record":
        optional: dict[str, Any] = {"shares": [], "settings": {}, "fingerprints": {}, "copies": []}
        optional |= {"picture": None, "stem": "", "places": "", "locked": []}
        fields = {**optional, **marks.read_record(element, marks.FILL)}
        fingerprints = fields["fingerprints"]
        if not (
            all(isinstance(fields.get(key), str) for key in ("container", "stem", "places"))
            and isinstance(fields["picture"], str | None)
            and all(
                _is_list(fields.get(key), str)
                for key in ("motifs", "guides", "avoid", "copies", "locked")
            )
            and _is_list(fields["shares"], (int, float))
            and all(0 < share <= LARGEST_SHARE for share in fields["shares"])
            and isinstance(fields["settings"], dict)
            and isinstance(fingerprints, dict)
            and all(_is_list(one, str) and len(one) == 2 for one in fingerprints.values())
        ):
            raise InputError(
                f"the {marks.FILL} attribute of {tree.describe(element)} is damaged; remove it"
            )
        return cls(
            element,
            str(fields.get("group")),
            fields["container"],
            fields["motifs"],
            fields["guides"],
            fields["avoid"],
            fields["picture"],
            dict(zip(fields["motifs"], fields["shares"], strict=False)),
            fields["settings"].get("clones") is True
            and fields["settings"].get("colour", "motif") == "motif",
            fingerprints,
            fields["copies"],
            fields["stem"] or f"{fields.get('group')}-copy",
            fields["places"],
            fields["locked"],
        )

    @property
    def others(self) -> list[str]:
        """The ids of its objects, apart from the container."""
        return [*self.motifs, *self.guides, *self.avoid, *filter(None, [self.picture])]

    @property
    def has_its_id(self) -> bool:
        return self.group == self.element.get("id")

    @property
    def has_its_copies(self) -> bool:
        return any(child.get("id") in self.copies for child in tree.children(self.element))

    def links(self) -> dict[str, str]:
        """The id that all the clones of a motif refer to. An editor may update it in renaming."""
        targets: dict[str, set[str]] = {}
        for copy in tree.children(self.element) if self.has_clones else ():
            if marks.MOTIF in copy.attrib and (link := tree.link(copy)):
                targets.setdefault(copy.attrib[marks.MOTIF], set()).add(link)
        return {motif: ids.pop() for motif, ids in targets.items() if len(ids) == 1}


class Fills:
    """The fills of a drawing, before any of them is changed."""

    def __init__(self, drawing: Drawing) -> None:
        self._drawing = drawing
        records = [Record.read(one) for one in tree.having(drawing.root, marks.FILL)]
        unrenamed = {(one.group, one.container) for one in records if one.has_its_id}
        self.originals = {
            one.element: one
            for one in records
            if one.has_its_id
            or (one.has_its_copies and (one.group, one.container) not in unrenamed)
        }
        """The groups that fills made, as against duplicates of them, which are plain artwork."""
        self._duplicates = [one for one in records if one.element not in self.originals]
        known = {one.group for one in self.originals.values()}
        self._doubtful = {one.element: one for one in records if one.group not in known}
        """Each was either renamed, or is a duplicate whose original is gone."""
        self._containers: dict[Element, str | None] = {}

    @cached_property
    def _by_shape(self) -> dict[str, list[Element]]:
        """The objects outside the fills that have an id, by the checksum of their shape."""
        groups = tree.having(self._drawing.root, marks.FILL)
        in_fills = {part for group in groups for part in tree.descendants(group)[1:]}
        found: dict[str, list[Element]] = {}
        for element in reversed(self._drawing.by_id.values()):
            if element not in in_fills and layers.is_artwork(element):
                found.setdefault(_checksum(element, _SHAPE), []).append(element)
        return found

    def _lookalikes(self, record: Record, name: str) -> list[Element]:
        """The objects without a role that have the shape which `name` had, likeliest first."""
        if name not in record.fingerprints:
            return []
        shape, paint = record.fingerprints[name]
        taken = {record.container, *record.others}
        return sorted(
            (one for one in self._by_shape.get(shape, []) if one.get("id") not in taken),
            key=lambda one: _checksum(one, _PAINT) != paint,
        )

    def _lies_on(self, record: Record, container: Element) -> bool:
        copies = [one for one in tree.children(record.element) if marks.MOTIF in one.attrib]
        probes = self._drawing.numbered(copies[:: len(copies) // _PROBES + 1])
        number = self._drawing.numbers[container]
        found = self._drawing.read(lambda source: _api.appraise(source, probes, number, False), [])
        return len({*found["on_container"]} - {number}) > _LYING_ON * len(probes)

    def container_of(self, record: Record) -> str | None:
        """The present id of a fill's container, unless that is gone or cannot be recognised."""
        if record.element not in self._containers:
            self._containers[record.element] = self._find_container(record)
        return self._containers[record.element]

    def _find_container(self, record: Record) -> str | None:
        named = self._drawing.by_id.get(record.container)
        shape = record.fingerprints.get(record.container, [None])[0]
        if named is not None and shape in (None, _checksum(named, _SHAPE)):
            return record.container
        # The group was put right above its container, so the nearest one below it is the likeliest.
        below = {one: i for i, one in enumerate(record.element.itersiblings(preceding=True))}
        lookalikes = self._lookalikes(record, record.container)
        for one in sorted(lookalikes, key=lambda one: below.get(one, len(below))):
            if named is None and one.getparent() is record.element.getparent():
                return one.attrib["id"]
            # What has the id is the container, edited, unless the fill is clearly another's.
            if self._lies_on(record, one) and (named is None or not self._lies_on(record, named)):
                return one.attrib["id"]
        return None if named is None else record.container

    def present_ids(self, record: Record) -> dict[str, str]:
        """The present id of each of a fill's `others` that is found, by its old one."""
        by_id, links, found = self._drawing.by_id, record.links(), dict[str, str]()
        for name in record.others:
            if links.get(name) in by_id:
                found[name] = links[name]
            elif name in by_id:
                found[name] = name
            else:
                free = (one.attrib["id"] for one in self._lookalikes(record, name))
                if present := next((one for one in free if one not in found.values()), None):
                    found[name] = present
        return found

    def around(self, element: Element) -> Record | None:
        """The fill that an element is or lies in, unless that is a duplicate."""
        for one in (element, *element.iterancestors()):
            if one in self.originals:
                return self.originals[one]
            if (record := self._doubtful.get(one)) and (container := self.container_of(record)):
                is_on_it = self._lies_on(record, self._drawing.by_id[container])
                if is_on_it and self.last_of(container) is record:
                    return record
        return None

    def last_of(self, container: str, in_use: Collection[str] = ()) -> Record | None:
        """The last fill of a container. It is an error if a fill on it may or may not be that.

        A fill that is `in_use` as a motif, a guide or an object to avoid raises no such doubt.
        """
        own = [one for one in self.originals.values() if self.container_of(one) == container]
        if own:
            return min(own, key=lambda one: one.container != container)
        element = self._drawing.by_id[container]
        # A fill that was duplicated together with its container is the fill of that duplicate.
        twin = next((one for one in self._duplicates if one.element.getprevious() is element), None)
        if twin is not None and twin.container != container and self._lies_on(twin, element):
            own_id = self._drawing.own_id(twin.element)
            if own_id not in in_use:
                return replace(twin, group=own_id, container=container)
        on_it = [
            one
            for one in (*self.originals.values(), *self._doubtful.values())
            if self.container_of(one) in (container, None)
            and {*in_use, container}.isdisjoint(
                up.get("id") for up in (one.element, *one.element.iterancestors())
            )
            and self._lies_on(one, element)
        ]
        if not on_it:
            return None
        first, name = on_it[0], tree.describe(on_it[0].element)
        if self.container_of(first) is None:
            raise InputError(
                f"{name} lies on {quoted(container)}, but is the fill of "
                f"{quoted(first.container)}, which is gone; to replace it give the container that "
                "id, or to keep it ungroup it"
            )
        # An older record lists no copies. Its group counts as renamed if it is alone and unmoved.
        if len(on_it) == 1 and not first.copies and "transform" not in first.element.attrib:
            return first
        raise InputError(
            f"{name} may be the last fill of {quoted(container)} or a duplicate of it; to replace "
            f"it give it the id {quoted(first.group)}, or to keep it ungroup it"
        )
