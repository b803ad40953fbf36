"""Giving a plain copy of a motif another colour.

It stays plain vector paint, without a filter, so that a PDF or a cutter gets what the screen shows.
Only a bitmap needs one.
"""

import copy
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

from lxml import etree

from .._svg import tree, values
from .._svg.tree import INKSCAPE, SVG, XLINK, Element
from . import cloning
from .prototypes import Prototypes

Colour: TypeAlias = tuple[int, ...]
"""Red, green and blue, each from 0 to 255."""

Tones: TypeAlias = Sequence[Sequence[float]]
"""Each lightness that a motif has, with its share of the area. A flat motif has none."""

_LIGHTNESS = (0.3, 0.6, 0.1)
"""The share of each channel in a tone, as the core measures those."""

_ROUNDS = 12
"""Of making up for the shades that cannot get any darker or lighter."""

_KEPT_SHADING = 0.2
"""Shades can average to pure red, white or black only if they are all alike. So their mean may miss
such a colour. Shading that strays further than this from its mean is flattened by the excess."""

_PAINTS = ("fill", "stroke")
_COLOURS = (*_PAINTS, "color", "stop-color", "solid-color")
_MARKERS = ("marker", "marker-start", "marker-mid", "marker-end")
_OF_THE_ORIGINAL_ALONE = ("id", INKSCAPE + "swatch", INKSCAPE + "stockid", INKSCAPE + "isstock")


def spelt(colour: Sequence[int]) -> str:
    return "#" + bytes(colour).hex()


def _own_values(element: Element) -> dict[str, str]:
    declared = {**dict(element.items()), **tree.style(element)}
    return {name: value.removesuffix("!important").strip() for name, value in declared.items()}


def _assign(element: Element, name: str, value: str) -> None:
    # What its class gave has been written in, and an `!important` there would undo the colour.
    for attribute in (name, "class"):
        element.attrib.pop(attribute, "")
    tree.assign_style(element, name, value)


def _repaint(element: Element, paint: str, around: Mapping[str, str]) -> None:
    own = {name: value for name, value in _own_values(element).items() if value != "inherit"}
    paints = {name: own.get(name, around[name]) for name in _PAINTS}
    for name, value in paints.items():
        is_unpainted = value in ("none", "transparent") and tree.tag(element) not in tree.CONTAINERS
        _assign(element, name, "none" if is_unpainted else paint)
        if (colour := values.colour(value)) and 0 < colour[3] < 1:
            _assign(element, f"{name}-opacity", f"{colour[3]:.3g}")
    for child in tree.children(element):
        if tree.tag(child) in (*tree.GRAPHICS, "tspan", "textPath", "flowPara", "flowSpan"):
            _repaint(child, paint, paints)


def flat(source: Element, colour: Colour | None) -> Element:
    """A flat motif in one colour. With none, it takes the paint of a clone that shows it."""
    made, paint = copy.deepcopy(source), "inherit" if colour is None else spelt(colour)
    _repaint(made, paint, {"fill": "black", "stroke": "none"})
    return made


class Dye:
    """One colour for one shaded motif. Each shade stays as much lighter or darker than the mean."""

    def __init__(
        self, prototypes: Prototypes, colour: Colour, tones: Tones, define: Callable[[Element], str]
    ) -> None:
        """`define` stores a gradient or the like that it makes, and gives the id of that."""
        self._facts, self._by_id, self._define = prototypes.facts, prototypes.by_id, define
        self._made: dict[Element, str] = {}
        self._offsets = []
        """What each channel has more than the lightness of the shade."""
        mean = sum(tone * share for tone, share in tones)
        excess = max(sum(abs(tone - mean) * share for tone, share in tones) - _KEPT_SHADING, 0)
        for wanted in (channel / 255 for channel in colour):
            offset = wanted - mean
            for _ in range(_ROUNDS):
                offset += wanted - sum(min(max(offset + t, 0), 1) * share for t, share in tones)
            self._offsets.append(min(max(mean + offset, -excess), 1 + excess) - mean)

    def _shade(self, own: Sequence[float]) -> str:
        tone = sum(channel * share for channel, share in zip(own, _LIGHTNESS, strict=False))
        channels = [round(255 * min(max(offset + tone, 0), 1)) for offset in self._offsets]
        return spelt(channels if own[3] == 1 else [*channels, round(255 * own[3])])

    def _definition(self, original: Element) -> str:
        """The id of a gradient, a pattern or a marker in this dye."""
        if original not in self._made:
            made = cloning.with_sheets_written_in(original, self._facts)
            etree.strip_attributes(made, *_OF_THE_ORIGINAL_ALONE)
            self._made[original] = self._define(made)
            template = self._by_id.get(tree.link(made) or "")
            if template is not None:
                made.attrib.pop("href", "")
                made.set(XLINK + "href", f"#{self._definition(template)}")
            self._dye(made)
        return self._made[original]

    @cached_property
    def _filter(self) -> str:
        made = etree.Element(SVG + "filter", {"color-interpolation-filters": "sRGB"})
        rows = (f"{' '.join(map(str, _LIGHTNESS))} 0 {own:.4f}" for own in self._offsets)
        etree.SubElement(made, SVG + "feColorMatrix", values=" ".join([*rows, "0 0 0 1 0"]))
        return self._define(made)

    def _dye(self, top: Element) -> None:
        for element in tree.descendants(top):
            default = {"stop-color": "black"} if tree.tag(element) == "stop" else {}
            for name, value in {**default, **_own_values(element)}.items():
                if not (name in (*_COLOURS, *_MARKERS) or name.startswith("--")):
                    continue
                named = [self._by_id.get(one) for one in tree.ids_in_urls(value)]
                if named and named[0] is not None:
                    _assign(element, name, f"url(#{self._definition(named[0])})")
                elif (colour := values.colour(value)) and colour[3] > 0:
                    _assign(element, name, self._shade(colour))
            # All clones but those that stand for a bitmap have been unlinked.
            if tree.tag(element) in ("image", "use"):
                holder = element.makeelement(SVG + "g", filter=f"url(#{self._filter})")
                tree.replace(element, holder)
                holder.append(element)

    def applied(self, source: Element) -> Element:
        holder = source.makeelement(SVG + "g")
        holder.append(copy.deepcopy(source))
        self._dye(holder)
        return holder[0]
