"""Carrying out the edits that the core plans for a pose."""

import copy
from typing import Any

from lxml import etree

from .. import _arrays, _core, _lengths
from .._arrays import Floats
from .._errors import PoseError
from .._svg import tree
from .._svg.drawing import Drawing
from .._svg.tree import HREFS, INKSCAPE, SODIPODI, SVG, Element
from . import definitions
from .unposing import REST, Journal

_Plan = list[tuple[Element, str, dict[str, Any]]]

_BOX = ("x", "y", "width", "height")
_WIDTHS = ("x", "x1", "x2", "cx", "rx", "width")
_GEOMETRY = (*_WIDTHS, "y", "y1", "y2", "cy", "ry", "height", "r", "points")
# Inkscape would draw a star, an arc or a path effect afresh from these, and undo the pose.
_LIVE = (
    SODIPODI + "type",
    INKSCAPE + "original-d",
    INKSCAPE + "path-effect",
    INKSCAPE + "connector-type",
)
_NOT_FOR_GROUPS = (
    *_BOX,
    *HREFS,
    "dx",
    "dy",
    "rotate",
    "textLength",
    "viewBox",
    "preserveAspectRatio",
)
_DEFINITIONS = ("linearGradient", "radialGradient", "pattern", "mask", "filter")
_MAX_ROUNDS = 256


class Poser:
    """Gives a pose to artwork that is at rest."""

    def __init__(self, drawing: Drawing, ids: list[str], field: _core.Field) -> None:
        self.drawing, self.ids, self.field = drawing, ids, field
        self.journal = Journal()
        self.sheet_styles: dict[Element, dict[str, str]] = {}
        """What style sheets gave to elements before they were copied or changed their tag."""
        self.substitutes: list[Element] = []

    def pose(self) -> None:
        plan = self._plan()
        if self._shield_clones(plan):
            self._settle()
            plan = self._plan()
        for _ in range(_MAX_ROUNDS):
            preparations = [edit for edit in plan if edit[1] not in ("move", "bend")]
            # Children first, so that a copy of a parent has their changes.
            for element, kind, fields in sorted(
                preparations or plan, key=lambda e: -self.drawing.numbers[e[0]]
            ):
                getattr(self, f"_{kind}")(element, **fields)
            self._settle()
            if not preparations:
                self.journal.close()
                self.drawing.changed()
                return
            plan = self._plan()
        raise PoseError(
            f"clones and clips that bend are nested over {_MAX_ROUNDS} deep; unlink some"
        )

    def _plan(self) -> _Plan:
        drawing = self.drawing
        fixed = [
            one
            for one in drawing.root.iter(SVG + "g")
            if one.get(INKSCAPE + "groupmode") == "layer"
        ]
        # Text that flows on or in another object would move twice if both were moved.
        for text in drawing.root.iter(SVG + "text"):
            if text.find(f".//{SVG}textPath") is not None or "shape-inside" in text.get(
                "style", ""
            ):
                fixed += [text, *text.iterancestors()]
        private = drawing.numbered(tree.having(drawing.root, definitions.COPY))
        artwork = drawing.numbered(drawing.select(self.ids))
        edits = self.field.plan(drawing.scene, artwork, set(drawing.numbered(fixed)), set(private))
        return [(drawing.elements[number], kind, fields) for number, (kind, fields) in edits]

    def _from_sheets(self, element: Element) -> dict[str, str]:
        if element in self.sheet_styles or element not in self.drawing.numbers:
            return self.sheet_styles.get(element, {})
        return dict(self.drawing.scene.sheet_declarations(self.drawing.numbers[element]))

    def _settle(self) -> None:
        """Ends a round of edits. Where style sheets now match otherwise, inlines the old look."""
        self.drawing.changed()
        before, self.sheet_styles = self.sheet_styles, {}
        if before and self.drawing.root.find(f".//{SVG}style") is not None:
            made = {element for group in self.substitutes for element in group.iter()}
            for element, old in before.items():
                new = self._from_sheets(element)
                for name in sorted((old.keys() | new.keys()) - tree.style(element).keys()):
                    if old.get(name) != new.get(name):
                        value = old.get(name) or element.get(name, "inherit")
                        (tree.assign_style if element in made else self.journal.style)(
                            element, name, value
                        )
            self.drawing.changed()
        while self.substitutes:
            self.journal.seal(self.substitutes.pop())

    def _copy(self, original: Element, keep_ids: bool = False) -> Element:
        self.journal.close([original])
        twin = copy.deepcopy(original)
        twin.tail = None
        for old, new in zip(original.iter(etree.Element), twin.iter(etree.Element), strict=True):
            self.sheet_styles[new] = self._from_sheets(old)
            if old in self.drawing.glyphs:
                self.drawing.glyphs[new] = self.drawing.glyphs[old]
        if not keep_ids:
            etree.strip_attributes(twin, "id")
        return twin

    def _shield_clones(self, plan: _Plan) -> bool:
        """Points the clones of what the pose changes, if there are any, at a copy at rest."""
        changing = {up for element, _, _ in plan for up in (element, *element.iterancestors())}
        changing.update(e for element, kind, _ in plan if kind == "unnest" for e in element.iter())
        clones = [clone for top in self.drawing.select(self.ids) for clone in top.iter(SVG + "use")]
        copies: dict[Element, str] = {}
        while clones:
            clone = clones.pop()
            target = self.drawing.by_id.get(tree.link(clone) or "")
            # A clone of what it stands in is a loop, which shows nothing and must stay one.
            if target is None or target not in changing or target in clone.iterancestors():
                continue
            if target not in copies:
                twin, store = self._copy(target), target.makeelement(SVG + "defs")
                copies[target] = self.drawing.fresh_id("rest-copy")
                twin.set("id", copies[target])
                store.append(twin)
                definitions.mark(self.drawing, store)
                self.drawing.root.insert(0, store)
                clones += twin.iter(SVG + "use")
            for name in set(HREFS) & set(clone.keys()):
                self.journal.attribute(clone, name, f"#{copies[target]}")
        return bool(copies)

    def _has_css_transform(self, element: Element) -> bool:
        names = {*element.keys()} - {"transform"} | {
            *tree.style(element),
            *self._from_sheets(element),
        }
        return not names.isdisjoint(("transform", "transform-origin", "transform-box"))

    def _css_transform(self, transform: Floats) -> dict[str, str]:
        text = tree.transform_text(transform) or "none"
        return {"transform": text, "transform-origin": "0 0", "transform-box": "view-box"}

    def _refer(self, element: Element, name: str, old: Element, new: str) -> None:
        """Replaces a reference where it was written. Inkscape reads clips from attributes alone."""
        if (
            name not in tree.style(element)
            and name not in self._from_sheets(element)
            and f"#{old.get('id')}" in element.get(name, "")
        ):
            self.journal.attribute(element, name, f"url(#{new})")
        else:
            self.journal.style(element, name, f"url(#{new})")

    def _move(self, element: Element, transform: list[float], motion: list[float]) -> None:
        if transforms := self.drawing.scene.transforms(self.drawing.numbers[element]):
            self.journal.record(element).update(motion=motion, transform=transforms[1])
        if self._has_css_transform(element):
            for name, value in self._css_transform(_arrays.matrix(transform)).items():
                self.journal.style(element, name, value)
        self.journal.attribute(element, "transform", tree.transform_text(_arrays.matrix(transform)))

    def _bend(
        self,
        element: Element,
        data: str,
        same_nodes: bool,
        unfill: bool,
        servers: list[int | None],
        bounds: list[float],
        drift: list[float],
    ) -> None:
        record = self.journal.record(element)
        record.update(tag=tree.tag(element), d=element.get("d"), posed=data)
        if transforms := self.drawing.scene.transforms(self.drawing.numbers[element]):
            outer, own = map(_arrays.matrix, transforms)
            record["ctm"] = _arrays.six(outer @ own)
            if "transform-box" in {*tree.style(element), *self._from_sheets(element)}:
                for name, value in self._css_transform(own).items():
                    self.journal.style(element, name, value)
        if tree.tag(element) != "path":
            self.sheet_styles[element] = self._from_sheets(element)
        for name in (*_GEOMETRY, *_LIVE, *([] if same_nodes else [SODIPODI + "nodetypes"])):
            self.journal.attribute(element, name, None)
        element.tag = SVG + "path"
        element.set("d", data)
        if unfill:
            self.journal.style(element, "fill", "none")
            servers[0] = None
        for name, number in zip(("fill", "stroke"), servers, strict=True):
            if number is not None:
                server = self.drawing.elements[number]
                if new := definitions.follow_paint(
                    self.drawing, server, bounds, _arrays.matrix(drift)
                ):
                    self._refer(element, name, server, new)

    def _group_for(self, element: Element, transform: list[float], content: list[Element]) -> None:
        """Replaces an element by a group with its style, around `content`."""
        self.journal.close([element])
        group = element.makeelement(SVG + "g", dict(element.attrib), element.nsmap)
        etree.strip_attributes(group, *_NOT_FOR_GROUPS, REST)
        tree.assign(group, "transform", tree.transform_text(_arrays.matrix(transform)))
        if self._has_css_transform(element):
            for name, value in self._css_transform(_arrays.matrix(transform)).items():
                tree.assign_style(group, name, value)
        group.extend(content)
        if next(element.iterancestors(SVG + "clipPath"), None) is None:
            self.sheet_styles[group] = self._from_sheets(element)
            self.journal.substitute(element, group)
            self.substitutes.append(group)
            return
        # A clip path may hold no groups. It is a private copy, so nothing needs restoring.
        for leaf in [e for e in group.iter(etree.Element) if tree.tag(e) not in ("g", "tspan")]:
            chain = [leaf, *leaf.iterancestors()]
            placed = tree.transform(group) @ tree.outer_transform(leaf) @ tree.transform(leaf)
            rules = (tree.style(one).get("clip-rule") or one.get("clip-rule") for one in chain)
            tree.assign(leaf, "clip-rule", next(filter(None, rules), None))
            tree.assign(leaf, "transform", tree.transform_text(placed))
            element.addprevious(leaf)
        tree.detach(element)

    def _unlink(self, element: Element, transform: list[float], target: int) -> None:
        twin = self._copy(self.drawing.elements[target])
        if tree.tag(twin) in ("symbol", "svg"):
            default = "100%" if tree.tag(twin) == "symbol" else None
            for name in ("width", "height"):
                tree.assign(twin, name, element.get(name) or twin.get(name) or default)
            if tree.tag(twin) == "symbol":
                tree.assign(twin, "transform", None)
            twin.tag = SVG + "svg"
        self._group_for(element, transform, [twin])

    def _outline(self, element: Element, transform: list[float]) -> None:
        self._group_for(element, transform, [self._copy(self.drawing.glyphs[element])])

    def _unnest(
        self,
        element: Element,
        transform: list[float],
        content: list[float],
        window: list[float] | None,
        size: list[float],
    ) -> None:
        frame = element.makeelement(SVG + "g")
        inner = etree.SubElement(frame, SVG + "g")
        tree.assign(inner, "transform", tree.transform_text(_arrays.matrix(content)))
        inner.extend(self._copy(element, keep_ids=True))
        _fix_percentages(inner, *size)
        if window is not None:
            name = self.drawing.fresh_id("viewport")
            clip = etree.SubElement(frame, SVG + "clipPath", id=name)
            etree.SubElement(clip, SVG + "rect", dict(zip(_BOX, map(repr, window), strict=True)))
            frame.set("clip-path", f"url(#{name})")
        self._group_for(element, transform, [frame])

    def _own(
        self,
        element: Element,
        name: str,
        definition: int,
        transform: list[float],
        region: list[float] | None,
    ) -> None:
        shared = self.drawing.elements[definition]
        twin = self._copy(shared)
        text = tree.transform_text(_arrays.matrix(transform))
        if name == "clip-path":
            twin.set("clipPathUnits", "userSpaceOnUse")
            tree.assign(twin, "transform", text)
        elif name == "mask" and text:
            twin.set("maskContentUnits", "userSpaceOnUse")
            content = list(twin)
            etree.SubElement(twin, SVG + "g", transform=text).extend(content)
        if region is not None:
            twin.set(f"{name}Units", "userSpaceOnUse")
            twin.attrib.update(dict(zip(_BOX, map(repr, region), strict=True)))
        shared.addnext(twin)
        self._refer(element, name, shared, definitions.mark(self.drawing, twin))


def _fix_percentages(group: Element, width: float, height: float) -> None:
    """Turns percentages into numbers, for content that is about to lose its viewport."""
    wholes = dict.fromkeys(_WIDTHS, width) | {"r": ((width**2 + height**2) / 2) ** 0.5}
    stack = list(group.iterchildren(etree.Element))
    while stack:
        element = stack.pop()
        for name in _GEOMETRY:
            if element.get(name, "").endswith("%") and tree.tag(element) not in _DEFINITIONS:
                element.set(
                    name,
                    repr(_lengths.in_user_units(element.attrib[name], wholes.get(name, height))),
                )
        if tree.tag(element) in ("g", "a", "switch"):
            stack += element.iterchildren(etree.Element)
