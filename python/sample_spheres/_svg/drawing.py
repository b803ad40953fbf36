"""A loaded document, and the core's view of it."""

import copy
from collections.abc import Sequence
from functools import cached_property

from lxml import etree

from .. import _core, _files
from .._errors import InputError, quoted
from .._options import ReadOptions
from . import load, tree
from .tree import SVG, Element

GLYPHS = "data-sample-spheres-glyphs"
"""Tells the core which element holds a text's outline. Only the core's copy has it."""

_REMEDIES = {
    "image": "is an image, which has no outline; trace it (Path > Trace Bitmap), hide it",
    "use": "is a clone from another file, which is never opened; paste the original in",
    "foreignObject": "is embedded HTML, which has no outline; redraw it as SVG, hide it",
}


def id_list(ids: Sequence[str] | str | None) -> list[str]:
    return [ids] if isinstance(ids, str) else list(dict.fromkeys(ids or ()))


class Drawing:
    """An SVG tree. Call `changed` after an edit that the scene or the ids should reflect."""

    def __init__(self, root: Element, editable: bool = False) -> None:
        self.root = root
        self.editable = editable
        """Whether arcs become as few curves as in an editor, rather than exact ones."""
        self.glyphs: dict[Element, Element] = {}
        """The outline of each text that has been needed."""

    @classmethod
    def load(cls, source: _files.Source, editable: bool = False) -> "Drawing":
        return cls(load.parse(_files.read(source)), editable)

    def to_bytes(self) -> bytes:
        return (
            etree.tostring(self.root.getroottree(), encoding="UTF-8", xml_declaration=True) + b"\n"
        )

    def changed(self) -> None:
        for name in ("elements", "numbers", "by_id", "scene"):
            self.__dict__.pop(name, None)

    @cached_property
    def elements(self) -> list[Element]:
        """In document order, by which the core knows them."""
        return list(self.root.iter(etree.Element))

    @cached_property
    def numbers(self) -> dict[Element, int]:
        return {element: number for number, element in enumerate(self.elements)}

    @cached_property
    def by_id(self) -> dict[str, Element]:
        """The first element with each id."""
        return {name: element for element in reversed(self.elements) if (name := element.get("id"))}

    @cached_property
    def scene(self) -> _core.Scene:
        root = self.root
        texts = [text for text in self.glyphs if text in self.numbers]
        if texts:
            root = copy.deepcopy(root)
            twins = list(root.iter(etree.Element))
            store = etree.SubElement(root, SVG + "defs")  # last, so that no number changes
            for text in texts:
                name = f"{GLYPHS}-{self.numbers[text]}"
                twins[self.numbers[text]].set(GLYPHS, name)
                etree.SubElement(store, SVG + "g", id=name).append(copy.deepcopy(self.glyphs[text]))
        return _core.Scene(etree.tostring(root, encoding="unicode"), self.editable)

    @property
    def pixels_per_unit(self) -> float:
        return self.scene.pixels_per_unit

    def numbered(self, elements: Sequence[Element]) -> list[int]:
        return [self.numbers[element] for element in elements]

    def fresh_id(self, stem: str) -> str:
        """An id that no element has, reserved until the next change."""
        number = len(self.by_id)
        while (name := f"{stem}-{number}") in self.by_id:
            number += 1
        self.by_id[name] = self.root
        return name

    def select(self, ids: Sequence[str], missing_ok: bool = False) -> list[Element]:
        """The elements with these ids, less those inside another. No ids give the root."""
        for name in ids:
            if name not in self.by_id and not missing_ok:
                raise InputError(
                    f"no object has the id {quoted(name)}; look it up in Object Properties"
                )
        chosen = dict.fromkeys(self.by_id[name] for name in ids if name in self.by_id)
        outermost = [one for one in chosen if not any(up in chosen for up in one.iterancestors())]
        return outermost if ids else [self.root]

    def outline_text(self, elements: Sequence[Element]) -> None:
        """Gets the outlines of the text in `elements`, and refuses what has no outline."""
        obstacles = [self.elements[i] for i in self.scene.obstacles(self.numbered(elements))]
        for element in obstacles:
            if remedy := _REMEDIES.get(tree.tag(element)):
                raise InputError(f"{tree.describe(element)} {remedy}, or choose objects without it")
        if obstacles:
            from .text import outlines

            self.glyphs.update(zip(obstacles, outlines(self.root, obstacles), strict=True))
            self.changed()

    def region(self, elements: Sequence[Element], reading: ReadOptions) -> _core.Region:
        """What `elements` paint together."""
        self.outline_text(elements)
        region = self.scene.region(
            self.numbered(elements), not reading.ignore_strokes, bool(reading.fill_holes)
        )
        if region is None:
            name = "the drawing" if self.root in elements else tree.describe(elements[0])
            paint = (
                "a fill, since strokes are ignored"
                if reading.ignore_strokes
                else "a fill or a stroke"
            )
            raise InputError(f"{name} paints nothing; choose visible artwork that has {paint}")
        return region
