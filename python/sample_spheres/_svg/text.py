"""Text as outlines, made by Inkscape on a copy of the document."""

import copy
import os
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from lxml import etree

from .. import _api
from .._errors import InputError
from . import decorations, inkscape_program, load, overflow, text_picture, tree
from .tree import SVG, Element

_SAFE_ID = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)
_OUTSIDE = re.compile(r"""@import[^;]*;?|url\((?!\s*["']?\s*#)[^)]*\)?|\\""", re.IGNORECASE)
_OWN_EFFECTS = ("transform", "clip-path", "mask", "filter", "opacity")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

_DECORATED_SIZE = 2.5
"""Decorations lie within a square this many times as large as the glyphs. Even one letter's do."""

Declared: TypeAlias = Mapping[Element, Mapping[str, str]]


def _seal(root: Element) -> None:
    """Takes out whatever could make Inkscape open a file or a URL."""
    etree.strip_elements(root, etree.ProcessingInstruction, etree.Comment, with_tail=False)
    for element in list(root.iter(etree.Element)):
        if tree.tag(element) in ("image", "feImage", "include", "script", "color-profile"):
            tree.detach(element)
        if tree.tag(element) == "style":
            element.text = _OUTSIDE.sub(" ", "".join(element.itertext()))
            del element[:]
        for name, value in element.items():
            outside = name.endswith(("href", "absref")) and not value.startswith("#")
            tree.assign(element, name, None if outside else _OUTSIDE.sub(" ", value))


def _drop_effects(element: Element) -> None:
    """The core applies the text's own transform, clip and so on to the outline."""
    for name in _OWN_EFFECTS:
        tree.assign(element, name, None)
        tree.assign_style(element, name, None)


class Wanted(NamedTuple):
    """A text to outline."""

    text: Element
    font: str
    """The style that it inherits where a clone shows it. Empty for where it stands."""
    is_decorated: bool


def _labelled(
    root: Element, wanted: Sequence[Wanted], imported: Iterable[str], sheets: Declared
) -> tuple[Element, list[str]]:
    """A copy in which each text has an id of its own that is plain text to an action string."""
    twin = copy.deepcopy(root)
    twins = dict(zip(tree.descendants(root), tree.descendants(twin), strict=True))
    owners = {element.get("id"): element for element in reversed(twins)}
    names = []
    for text, font, _ in wanted:
        name, own = text.get("id", ""), twins[text]
        if font:
            own = copy.deepcopy(own)
            etree.SubElement(twin, SVG + "g", style=font).append(own)
            # Elsewhere and under another id, it no longer gets all its rules.
            for property_name, value in sheets.get(text, {}).items():
                tree.assign_style(own, property_name, tree.style(own).get(property_name, value))
        if font or not (_SAFE_ID.fullmatch(name) and owners[name] is text):
            name = f"text-{os.urandom(8).hex()}"
        own.set("id", name)
        _drop_effects(own)
        names.append(name)
    for sheet in imported:
        twin.insert(0, twin.makeelement(SVG + "style"))
        twin[0].text = _NOT_XML.sub(" ", sheet)
    _seal(twin)
    return twin, names


def _convert(command: list[str], document: Element, names: list[str]) -> Element | None:
    actions = f"select-by-id:{','.join(names)};object-to-path"
    saved = inkscape_program.run_actions(command, etree.tostring(document), actions)
    try:
        return None if saved is None else load.parse(saved)
    except InputError:
        return None


def _shows_nothing(text: Element) -> bool:
    """Whether a text may rightly have no glyphs: all of it overflows its frame, or is invisible."""
    characters = "".join(text.itertext())
    return overflow.has_frame(text) or all(
        unicodedata.category(one)[0] in "CZM" for one in characters
    )


def _has_glyphs(outline: Element) -> bool:
    return any(path.get("d") for path in outline.iter(SVG + "path"))


def _around(outline: Element) -> text_picture.Box:
    """A box that holds the glyphs and what decorates them."""
    data = " ".join(f"M0 0 {path.get('d')}" for path in outline.iter(SVG + "path"))
    region = _api.make_shape({"path": {"data": data, "even_odd": False}})
    centre, side = region["centre"], _DECORATED_SIZE * region["size"]
    return centre["x"] - side / 2, centre["y"] - side / 2, side, side


def _decorated(outline: Element, data: str) -> Element:
    """A group of the outline and its decorations, which are painted as its first glyph is."""
    first = next(outline.iter(SVG + "path"))
    group = outline.makeelement(SVG + "g", dict(outline.attrib))
    etree.SubElement(group, SVG + "path", {**first.attrib, "d": data})
    group.append(outline)
    return group


def outlines(
    root: Element, wanted: Sequence[Wanted], imported: Iterable[str], sheets: Declared
) -> list[Element]:
    """For each text, a path or a group that paints the same in the text's own user space.

    `imported` is the text of the imported style sheets, and `sheets` what all sheets declare.
    """
    remedy = "convert it with Path > Object to Path, or choose objects without it"
    command = inkscape_program.find()
    if command is None:
        raise InputError(
            f"{tree.describe(wanted[0].text)} is text, which only Inkscape can outline; install "
            f"Inkscape or set INKSCAPE_COMMAND, {remedy}"
        )
    document, names = _labelled(root, wanted, imported, sheets)
    converted = _convert(command, document, names)
    found = {} if converted is None else {one.get("id"): one for one in tree.descendants(converted)}
    made = []
    for (text, _, is_decorated), name in zip(wanted, names, strict=True):
        failure = InputError(f"Inkscape could not outline {tree.describe(text)}; {remedy}")
        outline = found.get(name)
        if outline is None or not _has_glyphs(outline):
            if converted is None or not _shows_nothing(text):
                raise failure
            made.append(root.makeelement(SVG + "g"))
            continue
        _drop_effects(outline)
        if overflow.is_possible(text, outline):
            picture = text_picture.take(command, document, name, _around(outline), overflow.GLYPHS)
            if picture is None:
                raise failure
            overflow.drop(outline, picture)
        if is_decorated and _has_glyphs(outline):
            picture = text_picture.take(
                command, document, name, _around(outline), decorations.ALONE
            )
            if picture is None:
                raise failure
            data = decorations.trace(picture)
            outline = _decorated(outline, data) if data else outline
        etree.strip_attributes(outline, "id", "class")
        made.append(outline)
    return made
