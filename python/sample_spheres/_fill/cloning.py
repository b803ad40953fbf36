"""Clones and copies of an object that look the same in another place of the document."""

import copy
import re
from collections.abc import Iterable, Mapping

from lxml import etree

from .._errors import LimitError
from .._plane import translation
from .._svg import load, marks, tree, values
from .._svg.drawing import Drawing, Facts
from .._svg.tree import INKSCAPE, SODIPODI, SVG, XLINK, Element

# The properties that pass to children, with the value that they have if nothing sets them.
_INHERITED = {
    "fill": "#000000",
    "color": "#000000",
    **dict.fromkeys(("fill-opacity", "stroke-opacity", "stroke-width"), "1"),
    **dict.fromkeys(("fill-rule", "clip-rule"), "nonzero"),
    **dict.fromkeys(
        ("stroke", "stroke-dasharray", "marker", "marker-start", "marker-mid", "marker-end"), "none"
    ),
    **dict.fromkeys(
        ("paint-order", "font-style", "font-variant", "font-weight", "font-stretch"), "normal"
    ),
    **dict.fromkeys(("letter-spacing", "word-spacing", "line-height", "white-space"), "normal"),
    "stroke-dashoffset": "0",
    "stroke-linecap": "butt",
    "stroke-linejoin": "miter",
    "stroke-miterlimit": "4",
    "font": "medium sans-serif",
    "font-family": "sans-serif",
    "font-size": "medium",
    "text-anchor": "start",
    "text-align": "start",
    "writing-mode": "lr-tb",
    "direction": "ltr",
    "shape-rendering": "auto",
}
_OF_THE_ORIGINAL_ALONE = (
    *("id", SODIPODI + "insensitive", INKSCAPE + "groupmode"),
    *(marks.REST, marks.COPY, marks.FILL, marks.MOTIF, marks.FILL_PART),
)

_FAMILY = r"""\s*("[^"\\]*"|'[^'\\]*'|[A-Za-z][\w-]*( +[A-Za-z][\w-]*)*)\s*"""
_PLAIN_FAMILIES = re.compile(rf"{_FAMILY}(,{_FAMILY})*")
"""A list of fonts whose names are in quotes, or need none."""


def _declared(element: Element, facts: Facts) -> dict[str, str]:
    plain = {name: value for name, value in element.items() if name in (*_INHERITED, "opacity")}
    declared = {**plain, **facts.sheets.get(element, {}), **tree.style(element)}
    return {name: value for name, value in declared.items() if value != "inherit"}


def _passed_down(holders: Iterable[Element], facts: Facts) -> dict[str, str]:
    """What some nested elements, given from the innermost outwards, hand to their content."""
    passed = {}
    for holder in reversed(list(holders)):
        declared = _declared(holder, facts).items()
        passed.update(
            {name: value for name, value in declared if name in _INHERITED or name.startswith("--")}
        )
    return passed


def _opacity(element: Element, facts: Facts) -> float:
    text = _declared(element, facts).get("opacity", "1").partition("!")[0].strip()
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        return 1.0


def inherited_style(original: Element, homes: Iterable[Element], facts: Facts) -> dict[str, str]:
    """The style that makes a child of any of `homes` inherit what `original` inherits."""
    wanted, style, shared = _passed_down(original.iterancestors(), facts), {}, set[Element]()
    for home in homes:
        shared.update((home, *home.iterancestors()))
        there = _passed_down((home, *home.iterancestors()), facts)
        for name in (*wanted, *there):
            if wanted.get(name) != there.get(name):
                style[name] = wanted.get(name) or _INHERITED.get(name, "initial")
    opacity = 1.0
    for holder in original.iterancestors():
        opacity *= 1.0 if holder in shared else _opacity(holder, facts)
    return style if opacity == 1 else {**style, "opacity": f"{opacity:.4g}"}


def inherited_paints(original: Element, facts: Facts) -> dict[str, str]:
    """All that `original` inherits and that may hold a colour, even what any other object does."""
    passed = {"fill": _INHERITED["fill"], **_passed_down(original.iterancestors(), facts)}
    starts = ("marker", "--")
    return {
        name: value
        for name, value in passed.items()
        if name in ("fill", "stroke", "color") or name.startswith(starts)
    }


def _is_safe_in_style(name: str, value: str) -> bool:
    """Whether a value reads back from a `style` attribute as it is, and so does what follows it."""
    if name == "font-family" and not _PLAIN_FAMILIES.fullmatch(value.removesuffix("!important")):
        return False
    return values.declarations(f"{name}:{value};") == {name: value.strip()}


def styled(element: Element, style: Mapping[str, str]) -> Element:
    """Adds properties that the element's own `style` attribute does not have.

    An attribute may hold what CSS does not allow, such as the font `Tom's Hand` without quotes.
    Such a value stays an attribute. The element's own style may end in one, so it stays at the end.
    """
    safe = {name: value for name, value in style.items() if _is_safe_in_style(name, value)}
    for name, value in style.items():
        if name not in safe and name in _INHERITED:
            element.set(name, value)
    # resvg stops reading at a custom property and at some fonts, so those come after the paints.
    names = sorted(safe, key=lambda name: (name.startswith("--"), name.startswith("font")))
    if names:
        parts = [*(f"{name}:{safe[name]}" for name in names), element.get("style")]
        element.set("style", ";".join(filter(None, parts)))
    return element


def clone(original: Element, style: Mapping[str, str], facts: Facts) -> Element:
    """A clone that lies on `original` if it is a child of the root."""
    made = original.makeelement(SVG + "use", {XLINK + "href": f"#{original.attrib['id']}"})
    tree.assign_transform(made, facts.placements[original].outer)
    return styled(made, style)


def with_sheets_written_in(original: Element, facts: Facts) -> Element:
    """A copy that has in its own styles what style sheets give the original."""
    made = copy.deepcopy(original)
    made.tail = None
    for old, new in zip(tree.descendants(original), tree.descendants(made), strict=True):
        from_sheets = facts.sheets.get(old, {}).items()
        styled(new, {name: value for name, value in from_sheets if name not in tree.style(new)})
    return made


class _Unlinker:
    """Turns clones into groups that hold what they show."""

    def __init__(self, drawing: Drawing, facts: Facts) -> None:
        self._drawing, self._facts, self._made = drawing, facts, 0

    def _length(self, clone: Element, name: str) -> float:
        page = self._facts.page
        viewport = (page["x1"] - page["x0"], page["y1"] - page["y0"])
        return values.length(name, clone.attrib.pop(name, "0"), viewport)

    def _shown(self, clone: Element, original: Element) -> Element:
        made = with_sheets_written_in(original, self._facts)
        self._made += len(tree.descendants(made))
        if self._made > load.MAX_TAGS:
            raise LimitError(f"a motif shows more than {load.MAX_TAGS} objects; simplify it")
        if tree.tag(made) not in ("symbol", "svg"):
            return made
        made.attrib.update({name: own for name in ("width", "height") if (own := clone.get(name))})
        if tree.tag(made) == "svg":
            return made
        # Only Inkscape heeds the transform of a symbol, and it does not heed that of an `svg`.
        made.tag, transform = SVG + "svg", made.attrib.pop("transform", None)
        holder = made.makeelement(SVG + "g")
        tree.assign(
            holder, "transform", transform if self._drawing.renderer == "inkscape" else None
        )
        holder.append(made)
        return holder

    def unlink_in(self, holder: Element, around: list[Element]) -> None:
        """`around` are the originals that it is in. A clone of one of those shows nothing."""
        for clone in list(holder.iter(SVG + "use")):
            if (name := tree.link(clone)) is None:
                continue
            shift = translation(complex(self._length(clone, "x"), self._length(clone, "y")))
            original, content = self._drawing.by_id.get(name), clone.makeelement(SVG + "g")
            if original is not None and original not in around:
                content.append(self._shown(clone, original))
                self.unlink_in(content, [*around, original])
            tree.assign_transform(content, shift)
            # In a browser the clip of a clone moves with its offset. In Inkscape it does not.
            for cut in ("clip-path", "mask", "filter") if self._drawing.renderer == "web" else ():
                tree.assign(content, cut, tree.declared(clone, cut))
                tree.assign(clone, cut, None)
                tree.assign_style(clone, cut, None)
            for attribute in (*tree.HREFS, "width", "height"):
                tree.assign(clone, attribute, None)
            clone.tag = SVG + "g"
            clone.append(content)


def duplicate(
    drawing: Drawing, original: Element, style: Mapping[str, str], facts: Facts
) -> Element:
    """The same as a plain copy, without ids, clones or a need of style sheets."""
    holder = original.makeelement(SVG + "g")
    holder.append(with_sheets_written_in(original, facts))
    _Unlinker(drawing, facts).unlink_in(holder, [original])
    made = holder[0]
    etree.strip_attributes(made, *_OF_THE_ORIGINAL_ALONE)
    placed, own = facts.placements[original], _declared(original, facts)
    has_own_frame = tree.tag(made) == "svg" or "transform-origin" in {*own, *made.attrib}
    if has_own_frame or any(name in ("opacity", "font") or name.startswith("--") for name in style):
        # Its own transform or style cannot take in these, so a group carries them.
        holder = styled(made.makeelement(SVG + "g"), style)
        holder.append(made)
        tree.assign_transform(holder, placed.outer)
        return holder
    tree.assign_transform(made, placed.outer @ placed.own)
    return styled(made, {name: value for name, value in style.items() if name not in own})


def override_sheets(elements: Iterable[Element], facts: Facts) -> None:
    """Undoes the inherited properties that style sheets give to new elements by their new place."""
    for element in elements:
        given = (name for name in facts.sheets.get(element, {}) if name in _INHERITED)
        undone = (name for name in given if name not in tree.style(element))
        styled(element, {name: element.get(name, "inherit") for name in undone})
