"""A loaded document, and the core's view of it."""

import copy
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

from lxml import etree

from .. import _api, _files
from .._api import messages
from .._errors import InputError, quoted, unhandled
from .._files import Folders
from .._plane import Matrix, from_xy, to_xy
from . import images, imports, load, marks, tree
from .options import ReadOptions, RendererChoice
from .tree import INKSCAPE, SODIPODI, SVG, Element

Reply = TypeVar("Reply")


def _saved_by_inkscape(root: Element) -> bool:
    """Declaring Inkscape's namespaces is no sign of it, since our own layers do that."""
    signs = (INKSCAPE + "version", SODIPODI + "docname")
    return (
        any(sign in root.attrib for sign in signs) or root.find(SODIPODI + "namedview") is not None
    )


def _reason(obstacle: messages.Obstacle) -> str:
    """Why an element cannot be read, and what to do about it."""
    match obstacle["kind"]:
        case "text":
            raise AssertionError("text is outlined")
        case "bitmap":
            return obstacle["fault"]
        case "external":
            return "is a clone from another file, which is never opened; paste the original in"
        case "foreign_object":
            return "is embedded HTML, which has no outline; redraw it as SVG, hide it"
        case "mask_filter":
            return (
                f"is in a mask and has a filter with <{obstacle['primitive']}>, so what the mask "
                "shows is not known; remove that filter"
            )
        case "css":
            return (
                f"has a CSS value for {obstacle['property']} that is not read; give it a plain "
                "value, read the file with --renderer inkscape"
            )
        case _:
            raise unhandled(obstacle)


def id_list(ids: Sequence[str] | str | None) -> list[str]:
    return [ids] if isinstance(ids, str) else list(dict.fromkeys(ids or ()))


class Placement(NamedTuple):
    """Where an element stands."""

    outer: Matrix
    """From the space that its own transform maps into, to root units."""
    own: Matrix
    centre: complex
    """Of a circle or an ellipse, in root units."""
    rounding: float
    """How far an editor's rounding may have moved that centre."""

    @classmethod
    def from_core(cls, found: messages.Placement) -> "Placement":
        outer, own = Matrix(*found["outer"]), Matrix(*found["own"])
        return cls(outer, own, from_xy(found["centre"]), found["rounding"])

    def for_core(self) -> messages.Placement:
        outer, own, centre, rounding = self
        return {"outer": outer, "own": own, "centre": to_xy(centre), "rounding": rounding}


class Landmarks(NamedTuple):
    """A few points on a shape or a text, in root units."""

    element: Element
    object: Element
    """The outermost clone that shows it, or else the same element."""
    points: messages.Array


class Facts(NamedTuple):
    """What the core says of a document at one time."""

    placements: dict[Element, Placement]
    landmarks: list[list[Landmarks]]
    """For each artwork that was asked about, its displayed shapes and texts in order."""
    sheets: dict[Element, dict[str, str]]
    """What the style sheets declare for each element that they match."""
    page: messages.Rect


class Drawing:
    """An SVG tree. Call `changed` after an edit that adds or removes elements or ids."""

    def __init__(self, root: Element, folders: Folders = ()) -> None:
        self.root = root
        self.renderer: messages.Renderer = "inkscape" if _saved_by_inkscape(root) else "web"
        self.imports = imports.load(root, folders[0]) if folders else {}
        """The text of each style sheet that it imports, by URL."""
        self.images = images.linked_files(root, folders)
        self._outlines: dict[tuple[Element, str], Element] = {}
        """The outline of each text that has been needed, with the font that a clone gave it."""
        self.no_pins: set[Element] = set()
        """Circles in the pins layer that are artwork."""

    @classmethod
    def load(
        cls, source: _files.Source, renderer: RendererChoice = "auto", folders: Folders = ()
    ) -> "Drawing":
        """The `source` may also be a PNG or a JPEG."""
        root = load.parse(images.as_drawing(_files.read(source)))
        drawing = cls(root, folders or _files.folders_of(source))
        if renderer != "auto":
            drawing.renderer = renderer
        return drawing

    def copy(self) -> "Drawing":
        """One that can be changed apart from it, and that knows the same outlines of texts."""
        twin = copy.copy(self)
        twin.root = copy.deepcopy(self.root)
        twin.changed()

        def own(element: Element) -> Element:
            return twin.elements[self.numbers[element]]

        outlined = ((text, font) for text, font in self._outlines if text in self.numbers)
        twin._outlines = {(own(text), font): self._outlines[text, font] for text, font in outlined}
        twin.no_pins = {own(one) for one in self.no_pins if one in self.numbers}
        return twin

    def to_bytes(self) -> bytes:
        return (
            etree.tostring(self.root.getroottree(), encoding="UTF-8", xml_declaration=True) + b"\n"
        )

    def changed(self) -> None:
        for name in ("elements", "numbers", "by_id"):
            self.__dict__.pop(name, None)

    @cached_property
    def elements(self) -> list[Element]:
        """In document order, by which the core knows them."""
        return tree.descendants(self.root)

    @cached_property
    def numbers(self) -> dict[Element, int]:
        return {element: number for number, element in enumerate(self.elements)}

    @cached_property
    def by_id(self) -> dict[str, Element]:
        """The first element with each id."""
        return {name: element for element in reversed(self.elements) if (name := element.get("id"))}

    def numbered(self, elements: Collection[Element]) -> list[int]:
        return [self.numbers[element] for element in elements]

    def give_id(self, element: Element, stem: str) -> str:
        """Gives an element an id that no other has."""
        number = len(self.by_id)
        while (name := f"{stem}-{number}") in self.by_id:
            number += 1
        element.set("id", name)
        self.by_id[name] = element
        return name

    def own_id(self, element: Element) -> str:
        """The id by which an element is found. One that has none is given one."""
        name = element.get("id", "")
        return name if self.by_id.get(name) is element else self.give_id(element, tree.tag(element))

    def referred(self, element: Element, name: str) -> Element | None:
        """The definition that a property on the element itself names."""
        ids = tree.ids_in_urls(tree.declared(element, name))
        return self.by_id.get(ids[0]) if ids else None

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

    def copy_with_outlines(self) -> tuple[Element, list[tuple[int, str, int]]]:
        """A copy that ends with the texts' outlines, and the numbers of each text and outline."""
        root, pairs = copy.deepcopy(self.root), []
        store, number = etree.SubElement(root, SVG + "defs"), len(self.elements) + 1
        for (element, font), outline in self._outlines.items():
            if element in self.numbers:
                holder = etree.SubElement(store, SVG + "g")
                holder.append(copy.deepcopy(outline))
                pairs.append((self.numbers[element], font, number))
                number += len(tree.descendants(holder))
        return root, pairs

    def drawn_pins(self) -> list[Element]:
        """The circles that the user has drawn in the pins layer, and that no rig has taken yet."""
        held = self.root.xpath(f"//*[@{marks.LAYER}='pins']/*[not(@{marks.ITEM})]")
        return [one for one in held if tree.is_round(one) and one not in self.no_pins]

    def source(self, without: Collection[Element] = ()) -> messages.Source:
        """The document for the core, which is not to see our own items, nor those `without`.

        Anything else in the pins layer is artwork. Inkscape puts a figure there when it is grouped
        with its pins, or pasted after a pin was selected.
        """
        root, outlines = self.copy_with_outlines() if self._outlines else (self.root, [])
        ours = self.root.xpath(f"//*[@{marks.ITEM} or @{marks.LAYER}!='pins']")
        ignored = self.numbered([*ours, *self.drawn_pins(), *without])
        return {
            "xml": tree.to_text(root),
            "ignored": ignored,
            "outlines": outlines,
            "imports": self.imports,
            "images": self.images,
            "renderer": self.renderer,
        }

    def inspect(
        self, placed: Collection[Element] = (), artworks: Sequence[messages.Artwork] = ()
    ) -> Facts:
        """The placements of some elements, and the landmarks of some artworks."""
        found = _api.inspect(
            {"source": self.source(), "placed": self.numbered(placed), "artworks": [*artworks]}
        )

        def landmarks(one: messages.Landmarks) -> Landmarks:
            return Landmarks(
                self.elements[one["element"]], self.elements[one["object"]], one["points"]
            )

        sheets = ((number, dict(declared)) for number, declared in found["sheets"])
        return Facts(
            dict(zip(placed, map(Placement.from_core, found["placements"]), strict=True)),
            [[landmarks(one) for one in artwork] for artwork in found["landmarks"]],
            {self.elements[i]: declared for i, declared in sheets if i < len(self.elements)},
            found["page"],
        )

    def artwork(
        self, elements: Sequence[Element], options: ReadOptions | None = None
    ) -> messages.Artwork:
        options = options or ReadOptions()
        return {
            "elements": self.numbered(elements),
            "reading": options.reading(),
            "without_backdrop": bool(options.ignore_background),
        }

    def read(
        self,
        call: Callable[[messages.Source], Reply],
        artworks: Sequence[messages.Artwork],
    ) -> Reply:
        """Makes a call that reads `artworks`, and outlines the text that it turns out to need."""
        while True:
            try:
                return call(self.source())
            except _api.Obstructed as obstructed:
                self.outline(obstructed.obstacles)
            except _api.PaintsNothing as empty:
                raise self.paints_nothing(artworks[empty.place]) from None

    def unreadable(self, obstacles: Sequence[tuple[int, messages.Obstacle]]) -> InputError | None:
        """The error for the first of some obstacles that is no text."""
        for number, obstacle in obstacles:
            if obstacle["kind"] != "text":
                name = tree.describe(self.elements[number])
                return InputError(f"{name} {_reason(obstacle)}, or choose objects without it")
        return None

    def outline(self, obstacles: Sequence[tuple[int, messages.Obstacle]]) -> None:
        """Outlines the texts among some obstacles. Any other obstacle is an error."""
        from . import text

        if error := self.unreadable(obstacles):
            raise error
        wanted = [
            text.Wanted(self.elements[number], obstacle["font"], obstacle["is_decorated"])
            for number, obstacle in obstacles
            if obstacle["kind"] == "text"
        ]
        wanted = list({(one.text, one.font): one for one in wanted}.values())
        keys = [(one.text, one.font) for one in wanted]
        assert self._outlines.keys().isdisjoint(keys), "an outlined text is no obstacle"
        sheets = self.inspect().sheets if any(one.font for one in wanted) else {}
        outlines = text.outlines(self.root, wanted, self.imports.values(), sheets)
        self._outlines.update(zip(keys, outlines, strict=True))

    def paints_nothing(self, artwork: messages.Artwork) -> InputError:
        first = self.elements[artwork["elements"][0]]
        name = "the drawing" if first is self.root else tree.describe(first)
        has_strokes = artwork["reading"]["strokes"]
        paint = "a fill or a stroke" if has_strokes else "a fill, since strokes are ignored"
        return InputError(f"{name} paints nothing; choose visible artwork that has {paint}")
