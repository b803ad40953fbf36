"""The group that holds the copies of a fill."""

from collections.abc import Iterable
from typing import Any

from lxml import etree

from .._api import messages
from .._plane import Matrix, from_xy, translation
from .._svg import layers, marks, tree
from .._svg.drawing import Drawing
from .._svg.tree import INKSCAPE, SVG, Element
from . import cloning, ownership, tiles
from .records import Fills, Record
from .roles import Assignment
from .stamps import Stamps

_DIGITS = 9
"""Of the numbers in a transform. A copy is then placed to a thousandth of any gap that is seen."""
_NAMED_COPIES = 3
"""The record lists so many, by which the group is known if it is renamed. One would do, but the
user may delete a copy or two."""


def _matrix_text(matrix: Matrix) -> str:
    return f"matrix({','.join(f'{one + 0.0:.{_DIGITS}g}' for one in matrix)})"


def _links(elements: Iterable[Element]) -> set[str | None]:
    """The ids that some elements and their content refer to."""
    parts = [part for element in elements for part in tree.descendants(element)]
    texts = (value for part in parts for value in part.values() if "url(" in value)
    return {*(name for text in texts for name in tree.ids_in_urls(text)), *map(tree.link, parts)}


class Group:
    """The group of a container's last fill, without the copies that may go, or else a new one."""

    def __init__(self, drawing: Drawing, fills: Fills, assignment: Assignment) -> None:
        self._drawing, last, container = drawing, assignment.last, assignment.roles.container
        # A renamed fill still marks its parts with its old id, so no other may take that.
        self._reserved = {one.group for one in fills.originals.values()}
        if last is None:
            group = drawing.root.makeelement(SVG + "g")
            group.set("id", self._free_id(f"{container}-fill"))
            tree.insert_after(drawing.by_id[container], group)
        else:
            group = last.element
        self.element, self._id = group, group.get("id") or self._free_id(f"{container}-fill")
        group.set("id", self._id)
        for child in ownership.replaceable(last) if last else ():
            tree.detach(child)
        name = drawing.by_id[container].get(INKSCAPE + "label", container)
        group.set(INKSCAPE + "label", group.get(INKSCAPE + "label", f"Fill of {name}"))
        drawing.changed()
        if last is not None:
            self._follow_renamings(last, assignment.present_ids)
        self._unclip()
        self.kept = [child for child in tree.children(group) if layers.is_artwork(child)]
        """The copies that the user has locked, and any other objects that were put in the group."""

    def _follow_renamings(self, last: Record, present_ids: dict[str, str]) -> None:
        """Puts the present ids into the marks and the links of what stays."""
        for part in (self._own("pattern", last.group), *tree.children(self.element)):
            if part is not None and marks.FILL_PART in part.attrib:
                part.set(marks.FILL_PART, self._id)
        for kept in tree.children(self.element):
            if (old := kept.get(marks.MOTIF, "")) in present_ids:
                kept.set(marks.MOTIF, present_ids[old])
                if tree.link(kept) == old:
                    href = next(name for name in tree.HREFS if name in kept.attrib)
                    kept.set(href, f"#{present_ids[old]}")

    def _stem(self) -> str:
        """A beginning for the ids of the copies that no id in the drawing has."""
        stem, number = f"{self._id}-copy", 1
        while any(name.startswith(f"{stem}-") for name in self._drawing.by_id):
            number += 1
            stem = f"{self._id}-copy{number}"
        return stem

    def _free_id(self, stem: str) -> str:
        name, number = stem, 1
        while name in self._drawing.by_id or name in self._reserved:
            number += 1
            name = f"{stem}-{number}"
        return name

    def _part(self, tag: str, parent: Element) -> Element:
        return etree.SubElement(parent, SVG + tag, {marks.FILL_PART: self._id})

    def _own(self, tag: str, group: str) -> Element | None:
        parts = tree.having(self._drawing.root, marks.FILL_PART)
        return next(
            (one for one in parts if tree.tag(one) == tag and one.get(marks.FILL_PART) == group),
            None,
        )

    def _definitions(self) -> Element:
        own = self.element.find(f"{SVG}defs[@{marks.FILL_PART}]")
        return self._part("defs", self.element) if own is None else own

    def _unclip(self) -> None:
        clip = self._drawing.referred(self.element, "clip-path")
        if clip is not None and marks.FILL_PART in clip.attrib:
            tree.assign(self.element, "clip-path", None)
            tree.assign_style(self.element, "clip-path", None)

    def kept_of(self, motif: str) -> int:
        return sum(one.get(marks.MOTIF) == motif for one in self.kept)

    def _from_root(self) -> Matrix:
        placed = self._drawing.inspect([self.element]).placements[self.element]
        return (placed.outer @ placed.own).inverse

    def add(
        self, filled: messages.Filled, stamps: Stamps, motifs: list[str], is_tile: bool
    ) -> dict[str, Any]:
        """Adds the copies and what they need. Gives what the record has to say of them."""
        from_root, stem = self._from_root(), self._stem()
        made, firsts = list[Element](), list[Element]()
        for placed in filled["copies"]:
            for step in placed["repeats"]:
                one, own = stamps.new(placed)
                matrix = from_root @ translation(from_xy(step)) @ Matrix(*placed["matrix"]) @ own
                one.set("id", f"{stem}-{len(made) + 1}")
                one.set("transform", _matrix_text(matrix))
                one.set(marks.MOTIF, motifs[placed["motif"]])
                one.tail = "\n"
                made.append(one)
            firsts.append(made[-len(placed["repeats"])])
        self.element.extend(made)
        self._definitions().extend(stamps.definitions)
        self._drawing.changed()
        if is_tile:
            self._make_tile(filled, firsts, from_root, f"{stem}-0")
        else:
            self._drop_pattern()
        self._sweep()
        if self._drawing.root.find(f".//{SVG}style") is not None:
            new = (part for one in (*made, *stamps.definitions) for part in tree.descendants(one))
            cloning.override_sheets(new, self._drawing.inspect())
        locked = (one.get("id") for one in self.kept if ownership.LOCKED in one.attrib)
        return {
            "copies": [one.get("id") for one in made[:_NAMED_COPIES]],
            "stem": stem,
            "places": ownership.places(made),
            "locked": [*filter(None, locked)],
        }

    def _make_tile(
        self, filled: messages.Filled, copies: list[Element], from_root: Matrix, stem: str
    ) -> None:
        """Cuts the group to the tile, repeats kept copies across the seams, and adds a pattern."""
        drawing, steps = self._drawing, filled["repeats"]
        for kept in self.kept:
            drawing.own_id(kept)
            for step in steps:
                repeat = self._part("use", self.element)
                drawing.give_id(repeat, stem)
                tiles.show_again(repeat, kept, step, from_root)
        clip = self._part("clipPath", self._definitions())
        tiles.add_window(clip, filled["bounds"], from_root)
        self.element.set("clip-path", f"url(#{drawing.give_id(clip, 'tile-clip')})")

        # The pattern keeps its id from run to run, so what is painted with it follows.
        pattern = self._own("pattern", self._id)
        if pattern is None:
            shared = drawing.root.find(SVG + "defs")
            pattern = self._part("pattern", drawing.root if shared is None else shared)
            pattern.set("id", self._free_id(f"{self._id}-pattern"))
        unmoved: messages.Vec2 = {"x": 0, "y": 0}
        shown = [(kept, [unmoved, *steps]) for kept in self.kept]
        shown += zip(copies, (placed["in_pattern"] for placed in filled["copies"]), strict=True)
        tiles.draw_pattern(drawing, pattern, filled["pattern"], shown)

    def _drop_pattern(self) -> None:
        pattern = self._own("pattern", self._id)
        if pattern is not None and pattern.get("id") not in _links([self._drawing.root]):
            tree.detach(pattern)

    def _sweep(self) -> None:
        """Removes the group's own definitions that nothing uses."""
        store = self._definitions()
        tree.detach(store)
        # A style sheet is not used by its id.
        unused = {one.get("id"): one for one in tree.children(store) if tree.tag(one) != "style"}
        users = [self._drawing.root] if unused else []
        while users:
            users = [unused.pop(name) for name in _links(users) if name in unused]
        for definition in unused.values():
            tree.detach(definition)
        if len(store):
            self.element.insert(0, store)
        self._drawing.changed()
