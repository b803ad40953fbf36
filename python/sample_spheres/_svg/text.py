"""Text as outlines, made by Inkscape on a copy of the document."""

import copy
import os
import re

from lxml import etree

from .._errors import InputError
from . import inkscape_program, load, tree
from .tree import SVG, Element

_SAFE_ID = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)
_OUTSIDE = re.compile(r"""@import[^;]*;?|url\((?!\s*["']?\s*#)[^)]*\)?|\\""", re.IGNORECASE)
_OWN_EFFECTS = ("transform", "clip-path", "mask", "filter", "opacity")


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


def _label(root: Element, texts: list[Element]) -> tuple[Element, list[str]]:
    """A copy in which each text has an id of its own that is plain text to an action string."""
    twin = copy.deepcopy(root)
    twins = dict(zip(root.iter(etree.Element), twin.iter(etree.Element), strict=True))
    owners = {element.get("id"): element for element in reversed(twins)}
    names = []
    for text in texts:
        name = text.get("id", "")
        if not (_SAFE_ID.fullmatch(name) and owners[name] is text):
            name = f"text-{os.urandom(8).hex()}"
        twins[text].set("id", name)
        _drop_effects(twins[text])
        names.append(name)
    _seal(twin)
    return twin, names


def _convert(command: list[str], document: Element, names: list[str]) -> Element | None:
    actions = f"select-by-id:{','.join(names)};object-to-path"
    saved = inkscape_program.run_actions(command, etree.tostring(document), actions)
    try:
        return None if saved is None else load.parse(saved)
    except InputError:
        return None


def outlines(root: Element, texts: list[Element]) -> list[Element]:
    """For each text, a path or a group that paints the same in the text's own user space."""
    remedy = "convert it with Path > Object to Path, or choose objects without it"
    command = inkscape_program.find()
    if command is None:
        raise InputError(
            f"{tree.describe(texts[0])} is text, which only Inkscape can outline; install "
            f"Inkscape or set INKSCAPE_COMMAND, {remedy}"
        )
    document, names = _label(root, texts)
    converted = _convert(command, document, names)
    found = (
        {} if converted is None else {one.get("id"): one for one in converted.iter(etree.Element)}
    )
    made = []
    for text, name in zip(texts, names, strict=True):
        outline = found.get(name)
        if outline is None or next(outline.iter(SVG + "path"), None) is None:
            raise InputError(f"Inkscape could not outline {tree.describe(text)}; {remedy}")
        _drop_effects(outline)
        etree.strip_attributes(outline, "id")
        made.append(outline)
    return made
