"""The group that holds the copies of a fill."""

import copy
from collections.abc import Iterable, Sequence
from itertools import islice, product

from lxml import etree

from .._api import messages
from .._plane import Matrix, translation
from .._svg import layers, marks, tree, values
from .._svg.drawing import Drawing
from .._svg.tree import INKSCAPE, SODIPODI, SVG, XLINK, Element
from . import cloning
from .prototypes import Prototype
from .records import Fills, Record
from .roles import Assignment

_LOCKED = SODIPODI + "insensitive"
_DIGITS = 9
"""Of the numbers in a transform. A copy is then placed to a thousandth of any gap that is seen."""
_NAMED_COPIES = 3
"""One id would do, but the user may delete a copy or two."""


def _matrix_text(matrix: Matrix) -> str:
    return f"matrix({','.join(f'{one + 0.0:.{_DIGITS}g}' for one in matrix)})"


def _links(elements: Iterable[Element]) -> set[str | None]:
    """The ids that some elements and their content refer to."""
    parts = [part for element in elements for part in tree.descendants(element)]
    urls = (name for part in parts for value in part.values() for name in tree.ids_in_urls(value))
    return {*urls, *map(tree.link, parts)}


class Group:
    """The group of a container's last fill, without the copies that may go, or else a new one."""

    def __init__(self, drawing: Drawing, fills: Fills, assignment: Assignment) -> None:
        self._drawing, last, container = drawing, assignment.last, assignment.roles.container
        # A renamed fill still marks its parts with its old id, so no other may take that.
        self._reserved = {one.group for one in fills.originals.values()}
        if last is None:
            group = drawing.root.makeelement(SVG + "g")
            group.set("id", self._free_id(f"{container}-fill"))
            group.set(
                INKSCAPE + "label",
                f"Fill of {drawing.by_id[container].get(INKSCAPE + 'label', container)}",
            )
            drawing.by_id[container].addnext(group)
        else:
            group = last.element
        self.element, self._id = group, group.get("id") or self._free_id(f"{container}-fill")
        group.set("id", self._id)
        for child in tree.children(group):
            is_ours = marks.MOTIF in child.attrib or marks.FILL_PART in child.attrib
            if is_ours and tree.tag(child) != "defs" and child.get(_LOCKED) is None:
                tree.detach(child)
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

    def name_some_copies(self) -> list[str]:
        """Gives ids to the first few new copies, by which the group is known if it is renamed."""
        copies = (one for one in tree.children(self.element) if marks.MOTIF in one.attrib)
        names = []
        for one in islice((one for one in copies if one not in self.kept), _NAMED_COPIES):
            names.append(self._free_id(f"{self._id}-copy"))
            one.set("id", names[-1])
            self._drawing.by_id[names[-1]] = one
        return names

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
        self,
        filled: messages.Filled,
        prototypes: Sequence[Prototype],
        definitions: list[Element],
        is_tile: bool,
    ) -> None:
        """Adds the copies, and those of the `definitions` that they use."""
        from_root, made = self._from_root(), []
        own = {
            one: values.transform(tree.declared(one, "transform"))
            for prototype in prototypes
            for one in (prototype.at_rest, *prototype.bent)
        }
        for placed in filled["copies"]:
            prototype = prototypes[placed["motif"]]
            source = prototype.at_rest if placed["bend"] is None else prototype.bent[placed["bend"]]
            for step in (0j, *(complex(one["x"], one["y"]) for one in placed["repeats"])):
                shift = translation(step)
                one = copy.deepcopy(source)
                one.attrib.pop("id", None)
                if "transform" in one.get("style", ""):
                    tree.assign_style(one, "transform", None)
                one.set(
                    "transform",
                    _matrix_text(from_root @ shift @ Matrix(*placed["matrix"]) @ own[source]),
                )
                one.set(marks.MOTIF, prototype.motif)
                one.tail = "\n"
                made.append(one)
        self.element.extend(made)
        self._definitions().extend(definitions)
        self._drawing.changed()
        if is_tile:
            self._make_tile(filled["bounds"], from_root)
        else:
            self._drop_pattern()
        self._sweep()
        if self._drawing.root.find(f".//{SVG}style") is not None:
            cloning.override_sheets(
                (part for one in made for part in tree.descendants(one)), self._drawing.inspect()
            )

    def _make_tile(self, bounds: messages.Rect, from_root: Matrix) -> None:
        """Cuts the group to the tile, repeats kept copies across the seams, and adds a pattern."""
        drawing, corner = self._drawing, complex(bounds["x0"], bounds["y0"])
        sides = complex(bounds["x1"], bounds["y1"]) - corner
        for kept, steps in product(self.kept, product((-1, 0, 1), repeat=2)):
            if any(steps):
                repeat = self._part("use", self.element)
                repeat.set(XLINK + "href", f"#{kept.get('id') or drawing.give_id(kept, 'kept')}")
                step = translation(complex(sides.real * steps[0], sides.imag * steps[1]))
                shift = from_root @ step @ from_root.inverse
                tree.assign_transform(repeat, shift)
        size = {"width": f"{sides.real:.{_DIGITS}g}", "height": f"{sides.imag:.{_DIGITS}g}"}
        clip = self._part("clipPath", self._definitions())
        window = etree.SubElement(clip, SVG + "rect", size)
        tree.assign_transform(window, from_root @ translation(corner))
        self.element.set("clip-path", f"url(#{drawing.give_id(clip, 'tile-clip')})")

        # The pattern keeps its id from run to run, so what is painted with it follows.
        pattern = self._own("pattern", self._id)
        if pattern is None:
            shared = drawing.root.find(SVG + "defs")
            pattern = self._part("pattern", drawing.root if shared is None else shared)
            pattern.set("id", self._free_id(f"{self._id}-pattern"))
        del pattern[:]
        pattern.attrib.update({"patternUnits": "userSpaceOnUse", **size})
        tree.assign(pattern, "patternTransform", tree.transform_text(translation(corner)))
        drawing.changed()
        facts = drawing.inspect([self.element])
        content = cloning.clone(
            self.element, cloning.inherited_style(self.element, [pattern], facts), facts
        )
        tree.assign_transform(content, translation(-corner) @ facts.placements[self.element].outer)
        pattern.append(content)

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
