"""A drawing as a picture for the page.

The page shows each in an `<img>` or in a sandboxed frame. There a browser runs no script and
fetches nothing, and the drawing's style sheets reach nothing but the drawing. What could try is
taken out here all the same.
"""

import re
from collections.abc import Collection, Iterable
from typing import TypedDict
from urllib.parse import unquote

from lxml import etree

from .._api.messages import Rect
from .._svg import images, marks, tree
from .._svg.drawing import Drawing
from .._svg.tree import HREFS, NAMESPACES, SVG, Element

_ACTIVE = frozenset(
    {"script", "foreignObject", "handler", "listener", "audio", "video", "iframe", "discard"}
    | {"animate", "animateMotion", "animateTransform", "animateColor", "set"}
)
_REFERENCE = re.compile(r"""#([^\s"'()<>;,{}&]+)""")

_UNSEEN = "display:none!important"
_STILL = "*{animation:none!important;transition:none!important}"
_FRAME = (
    "background:none!important;border:0!important;margin:0!important;padding:0!important;"
    "opacity:1!important;filter:none!important;transform:none!important;"
    "width:100%!important;height:100%!important;max-width:none!important;max-height:none!important"
)
"""Keeps the drawing's rules for its own root off the root that is put around it."""
_ROOT_SELECTOR = re.compile(r":root(?![\w-])", re.IGNORECASE)
_OWN_ROOT = "data-own-root"
"""Marks that root for its rules. An attribute weighs as much in a selector as `:root` does."""


class Picture(TypedDict):
    svg: str
    window: Rect
    """What it shows, in root units."""


def hide(element: Element) -> None:
    """What is hidden so can still be cloned, and its gradients used."""
    store = element.makeelement(SVG + "defs")
    element.addprevious(store)
    store.append(element)


def _is_active(name: str, value: str) -> bool:
    """Whether an attribute is a script, or a link to anything but the file's own content."""
    is_outer_link = name in HREFS and not value.strip().startswith(("#", "data:image/"))
    return is_outer_link or name.lower().startswith("on")


def quieten(drawing: Drawing, pins: Iterable[Element]) -> None:
    """Removes our own items with some more `pins`, and all that is not a still SVG picture."""
    root = drawing.root
    ours = root.xpath(f"//*[@{marks.ITEM} or @{marks.LAYER}!='pins']")
    for element in (*ours, *pins):
        tree.detach(element)
    images.embed(root, drawing.images)
    for element in tree.descendants(root):
        if tree.tag(element) in _ACTIVE or not str(element.tag).startswith(SVG):
            tree.detach(element)
        for name in [name for name, value in element.items() if _is_active(name, value)]:
            del element.attrib[name]
    etree.strip_elements(root, etree.ProcessingInstruction, etree.Comment, with_tail=False)
    etree.strip_attributes(root, marks.INDEX, marks.REST)
    drawing.no_pins = {*drawing.drawn_pins()}  # What is left in the pins layer is artwork.
    drawing.changed()


def _needed(drawing: Drawing, artwork: Collection[Element]) -> set[Element]:
    """The style sheets, and all that some artwork refers to, directly or not."""
    found = {*artwork, *drawing.root.iter(SVG + "style")}
    around = {up for top in artwork for up in top.iterancestors()}
    texts = [*map(tree.to_text, found), *drawing.imports.values()]
    texts += [value for up in around for value in up.attrib.values()]
    while texts:
        for name in set(_REFERENCE.findall(texts.pop())):
            element = drawing.by_id.get(name, drawing.by_id.get(unquote(name)))
            if element is not None and element not in found and element not in around:
                found.add(element)
                texts.append(tree.to_text(element))
    return found


def isolate(drawing: Drawing, artwork: Collection[Element]) -> None:
    """Leaves only some artwork, so that the rest of a large drawing slows no frame."""
    needed = _needed(drawing, artwork)
    holders = {up for element in needed for up in element.iterancestors()}
    around = {up for top in artwork for up in top.iterancestors()}
    has_sheets = drawing.root.find(f".//{SVG}style") is not None
    pending = [] if drawing.root in artwork else [drawing.root]
    while pending:
        parent = pending.pop()
        for child in tree.children(parent):
            if child not in needed and child not in holders:
                # A selector may go by the siblings. A switch would choose the stand-in.
                if has_sheets and parent in around and tree.tag(parent) != "switch":
                    names = {name: child.get(name, "") for name in ("id", "class")}
                    child.addprevious(child.makeelement(child.tag, names, style=_UNSEEN))
                tree.detach(child)
            elif child not in artwork:
                pending += [] if child in needed else [child]
                if parent in around and child not in around and tree.tag(child) in tree.GRAPHICS:
                    hide(child)
    drawing.changed()


def _box(rect: Rect) -> list[str]:
    sides = (rect["x0"], rect["y0"], rect["x1"] - rect["x0"], rect["y1"] - rect["y0"])
    return [*map(repr, sides)]


def framed(drawing: Drawing, page: Rect) -> Element:
    """A drawing in a root that can show any window, on its page or beside it.

    A new `viewBox` on its own root would change what percentages mean. This uses the drawing up.
    """
    root, box = drawing.root, _box(page)
    root.attrib.update(dict(zip(("x", "y", "width", "height"), box, strict=True)))
    root.attrib.update({"viewBox": " ".join(box), "overflow": "visible", _OWN_ROOT: ""})
    tree.assign(root, "transform", None)
    own = "overflow:visible!important;transform:none!important"
    sides = f"width:{box[2]}px!important;height:{box[3]}px!important"
    root.set("style", f"{root.get('style', '')};{own};{sides}")
    frame = etree.Element(SVG + "svg", nsmap={None: NAMESPACES["svg"]})
    frame.attrib.update({"preserveAspectRatio": "none", "style": _FRAME})
    for sheet in (*reversed(drawing.imports.values()), _STILL):
        etree.SubElement(frame, SVG + "style").text = re.sub(r"[\0-\x08\x0b-\x1f]", " ", sheet)
    frame.append(root)
    for style in frame.iter(SVG + "style"):
        style.text = _ROOT_SELECTOR.sub(f"[{_OWN_ROOT}]", style.text or "")
    return frame


def still(frame: Element, window: Rect) -> Picture:
    frame.set("viewBox", " ".join(_box(window)))
    return {"svg": tree.to_text(frame), "window": window}
