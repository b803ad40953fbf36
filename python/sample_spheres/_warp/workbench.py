"""What all the edits of one pose share: the artwork at rest, the journal and the style sheets."""

import copy
from collections.abc import Mapping
from typing import NamedTuple

from lxml import etree

from .._plane import Matrix
from .._rig import differences
from .._rig.snapshot import Journal, RestRecord
from .._svg import marks, tree, values
from .._svg.drawing import Drawing, Facts
from .._svg.tree import SVG, Element

# The properties that do not pass to children, with the value that has no effect.
_NOT_INHERITED = {
    "opacity": "1",
    "display": "inline",
    "mix-blend-mode": "normal",
    **dict.fromkeys(("transform", "clip-path", "mask", "filter", "vector-effect"), "none"),
}


class Scope(NamedTuple):
    """The document itself or a copy within it, where the edits of a plan are made."""

    elements: Mapping[int, Element]
    """The element that each of the plan's numbers stands for."""
    rig: str | None
    """None in a clip or a mask."""
    in_clip: bool = False


class Workbench:
    def __init__(self, drawing: Drawing) -> None:
        self.drawing, self.journal = drawing, Journal()
        self.in_place = dict(enumerate(drawing.elements))
        self._at_rest = tree.descendants(drawing.copy_with_outlines()[0])
        self.has_sheets = drawing.root.find(f".//{SVG}style") is not None
        # What has a transform other than by a plain attribute.
        styled = drawing.root.xpath("//*[contains(@style, 'transform') or @transform-origin]")
        self._sheets_at_rest: dict[Element, dict[str, str]] = {}
        self._transforms: dict[Element, Matrix] = {}
        if self.has_sheets or styled:
            facts = drawing.inspect(drawing.elements if self.has_sheets else styled)
            self._sheets_at_rest = facts.sheets
            self._transforms = {element: at.own for element, at in facts.placements.items()}
        self.looks: dict[Element, Mapping[str, str]] = dict(self._sheets_at_rest)
        """What the style sheets should give to each element, whatever it has become."""
        self.made: set[Element] = set()
        """The elements that are not in the artwork at rest."""
        self._originals: dict[Element, Element] = {}
        self._openings: list[tuple[Element, Element]] = []
        self._definitions: dict[Element, str | None] = {}

    def record(self, element: Element, scope: Scope) -> RestRecord:
        record = self.journal.record(element)
        record["rig"] = scope.rig
        return record

    def transform_at_rest(self, element: Element) -> Matrix:
        by_css = self._transforms.get(self._originals.get(element, element))
        return values.transform(element.get("transform")) if by_css is None else by_css

    def add_opening(self, content: Element, room: Element, scope: Scope) -> None:
        """Adds a path to a copied clip or mask, but not to what that is later compared with."""
        self.record(room, scope)["companion"] = ""
        self._openings.append((content, room))

    def copy(self, number: int) -> dict[int, Element]:
        """A copy of an element at rest, without ids, with all that is in it by number."""
        twin = copy.deepcopy(self._at_rest[number])
        twin.tail = None
        etree.strip_attributes(twin, "id", marks.REST, marks.COPY)
        parts = dict(enumerate(tree.descendants(twin), number))
        for original, part in parts.items():
            if original in self.in_place:
                self.looks[part] = self._sheets_at_rest.get(self.in_place[original], {})
                self._originals[part] = self.in_place[original]
        self.made.update(parts.values())
        return parts

    def new(self, tag: str, attributes: Mapping[str, str], like: Element | None = None) -> Element:
        """A new element, which takes the look of the one that it is `like`."""
        element = self.drawing.root.makeelement(SVG + tag, dict(attributes))
        self.made.add(element)
        if like is not None:
            self.looks[element] = self.looks.get(like, {})
        return element

    def define(self, definition: Element, beside: Element, is_copy: bool = False) -> str:
        """Adds a generated definition next to the one that it comes from, and gives its id."""
        source = beside.get("id")
        # A viewport may be replaced as a whole, so nothing that others use can be put in one.
        for above in list(beside.iterancestors())[:-1]:
            if tree.tag(above) in ("svg", "symbol") or above in self.made:
                beside = above
        tree.insert_after(beside, definition)
        marks.write_record(definition, marks.COPY, {})
        if is_copy:
            self._definitions[definition] = source
        return self.drawing.give_id(definition, f"posed-{tree.tag(definition)}")

    def define_anew(self, clip: Element) -> str:
        """The same for a clip that is a copy of nothing. It goes where no ungrouping reaches it."""
        self.drawing.root.append(clip)
        marks.write_record(clip, marks.COPY, {})
        self._definitions[clip] = None
        return self.drawing.give_id(clip, "posed-clipPath")

    def refer(self, element: Element, name: str, target: str) -> None:
        """Points a property at a generated definition, where that takes effect."""
        url, from_sheet = f"url(#{target})", name in self.looks.get(element, {})
        if name in element.attrib:
            self.journal.attribute(element, name, url)
        if from_sheet or name in tree.style(element) or name not in element.attrib:
            self.journal.style(element, name, url)
        if from_sheet and name in ("clip-path", "mask"):
            self._overrule_sheet(element, name, url)

    def _overrule_sheet(self, element: Element, name: str, url: str) -> None:
        """In Inkscape, a clip or a mask from a style sheet yields only to a more specific rule."""
        sheet = self.new("style", {})
        self.drawing.root.append(sheet)
        marks.write_record(sheet, marks.COPY, {})
        label = self.drawing.give_id(sheet, "posed-style")
        selector, own = f".{label}" * 3, element.get("id", "")
        if own.isascii() and own.replace("-", "_").isidentifier() and own[0] != "-":
            selector += f",#{own}{selector}"
        sheet.text = f"{selector}{{{name}:{url}}}"
        self.journal.attribute(element, "class", f"{element.get('class', '')} {label}".strip())

    def keep_looks(self, artwork: list[Element], facts: Facts) -> bool:
        """Where style sheets now match otherwise, inlines the old look. False if nowhere."""
        if not self.has_sheets:
            return False
        changed = False
        for element in {*self.made, *(part for top in artwork for part in tree.descendants(top))}:
            old, new = self.looks.get(element, {}), facts.sheets.get(element, {})
            for name in sorted((old.keys() | new.keys()) - tree.style(element).keys()):
                if old.get(name) != new.get(name):
                    value = (
                        old.get(name) or element.get(name) or _NOT_INHERITED.get(name, "inherit")
                    )
                    is_wrapper = "wrapper" in self.journal.records.get(element, {})
                    if element in self.made and not is_wrapper:
                        tree.assign_style(element, name, value)
                    else:
                        self.journal.style(element, name, value)
                    changed = True
        return changed

    def make_openings(self) -> None:
        for content, room in self._openings:
            content.append(room)

    def seal(self) -> None:
        """Notes how everything that was generated is written, and writes the records."""
        records = self.journal.records

        def written(element: Element) -> str:
            own = records.get(element, {})
            return differences.as_written(element, own, lambda one: "bend" in records.get(one, {}))

        for definition, source in self._definitions.items():
            marks.write_record(
                definition, marks.COPY, {"source": source, "written": written(definition)}
            )
        self.make_openings()
        for element, record in records.items():
            if "stand_in" in record:
                record["stand_in"]["written"] = written(element)
            if "companion" in record:
                record["companion"] = written(element)
        self.journal.close()
