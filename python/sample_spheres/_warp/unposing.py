"""The rest shape: on each element that a pose changed, a record of how to change it back.

A record lists attributes and style properties with their old and new values. One that the user
has set since, such as a colour, no longer has the new value, and is left alone.
"""

import hashlib
from typing import Any

import numpy as np
from lxml import etree

from .. import _arrays, _core, _lengths
from .._arrays import Floats
from .._errors import PoseError
from .._rig.anchors import SLACK
from .._svg import load, tree
from .._svg.drawing import Drawing
from .._svg.tree import SVG, Element
from . import definitions

REST = "data-sample-spheres-rest"


class Journal:
    """Makes changes to elements, and records them there."""

    def __init__(self) -> None:
        self._records: dict[Element, dict[str, Any]] = {}

    def record(self, element: Element) -> dict[str, Any]:
        if element not in self._records:
            self._records[element] = tree.read_record(element, REST)
        return self._records[element]

    def _note(
        self, element: Element, kind: str, name: str, old: str | None, new: str | None
    ) -> None:
        if old != new:
            self.record(element).setdefault(kind, {}).setdefault(name, [old, new])[1] = new

    def attribute(self, element: Element, name: str, value: str | None) -> None:
        self._note(element, "attributes", name, element.get(name), value)
        tree.assign(element, name, value)

    def style(self, element: Element, name: str, value: str) -> None:
        self._note(element, "style", name, tree.style(element).get(name), value)
        tree.assign_style(element, name, value)

    def substitute(self, original: Element, group: Element) -> None:
        """Puts a `group` that looks the same in the place of a clone, a text or a viewport."""
        tree.assign(group, REST, None)
        self.close([original])
        self.record(group)["original"] = etree.tostring(
            original, encoding="unicode", with_tail=False
        )
        tree.replace(original, group)

    def seal(self, group: Element) -> None:
        """Notes what a substitute is like at rest, to tell later whether the user changed it."""
        self.record(group).update(digest=_digest(group), placed=_arrays.six(tree.transform(group)))

    def close(self, within: list[Element] | None = None) -> None:
        """Writes the records to their elements."""
        scope = self._records if within is None else [e for top in within for e in top.iter()]
        for element in scope:
            if record := self._records.get(element):
                tree.write_record(element, REST, record)


def _digest(group: Element) -> str:
    """Of all that the user could change in a group, other than by moving it."""

    def content(element: Element) -> object:
        ignored = ("id", "style", REST, "transform" if element is group else "")
        plain = sorted(
            pair for pair in element.items() if pair[0] not in ignored and pair[0][0] != "{"
        )
        children = (
            c for c in element.iterchildren(etree.Element) if definitions.COPY not in c.attrib
        )
        return (
            tree.tag(element),
            plain,
            sorted(tree.style(element).items()),
            sum(1 for _ in children),
        )

    copies = {e for top in tree.having(group, definitions.COPY) for e in top.iter()}
    parts = [content(element) for element in group.iter(etree.Element) if element not in copies]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _records(artwork: list[Element]) -> dict[Element, dict[str, Any]]:
    """Children before their parents."""
    elements = [element for top in artwork for element in tree.having(top, REST)]
    return {element: tree.read_record(element, REST) for element in reversed(elements)}


def _same(a: Floats, b: Floats, outer: Floats, region: Floats, reach: float) -> bool:
    """Whether two transforms put the corners of `region`, in root units, within `reach`."""
    local = _arrays.apply(_arrays.inverse(outer @ a), region)
    return bool(abs(_arrays.apply(outer @ b, local) - region).max() < reach)


class Restorer:
    """Returns artwork to its rest shape, moved by `movement` as the posed artwork was."""

    def __init__(
        self, drawing: Drawing, artwork: list[Element], movement: Floats, size: float
    ) -> None:
        self.drawing, self.artwork, self.movement, self.size = drawing, artwork, movement, size
        self.records = _records(artwork)
        found = drawing.scene.landmarks(drawing.numbered(artwork)) if self.records else []
        self.landmarks = [(drawing.elements[number], points) for number, points in found]
        somewhere = next((points[0] for _, points in found if len(points)), np.zeros(2))
        self.corners = somewhere + size * np.array([[-1, -1], [1, -1], [0, 1]])

    def check_unedited(self) -> None:
        shown: dict[Element, list[Floats]] = {}
        for element, points in self.landmarks:
            shown.setdefault(element, []).append(points)
        for element, record in self.records.items():
            if "ctm" in record and element in shown:
                written = _core.landmarks_of_path(record["posed"])
                expected = _arrays.apply(self.movement @ _arrays.matrix(record["ctm"]), written)
                if not any(
                    points.shape == expected.shape
                    and np.allclose(points, expected, rtol=0, atol=SLACK * self.size)
                    for points in shown[element]
                ):
                    raise PoseError(
                        f"{tree.describe(element)} was edited after it was posed; keep the edit "
                        "with the finish action and sample again, or choose to discard edits"
                    )

    def _transform(self, element: Element, record: dict[str, Any]) -> Floats | None:
        """The transform that the element needs at rest, unless undoing the record gives it."""
        if not record.keys() & {"ctm", "motion"}:
            return None
        transforms = self.drawing.scene.transforms(self.drawing.numbers[element])
        if transforms is None:
            return None
        outer, own = map(_arrays.matrix, transforms)
        if "ctm" in record:
            ctm, undone = self.movement @ _arrays.matrix(record["ctm"]), own
        else:
            back = _arrays.inverse(_arrays.matrix(record["motion"]))
            ctm = self.movement @ back @ _arrays.inverse(self.movement) @ outer @ own
            undone = _arrays.matrix(record["transform"])
            old = record.get("attributes", {}).get("transform", [element.get("transform")])[0]
            tree.assign(element, "transform", old)
        needed = _arrays.inverse(outer) @ ctm
        if _same(needed, undone, outer, self.corners, 1e-5 * self.size):
            return None
        # A scaling that Inkscape wrote into the path and the stroke width is a transform now.
        growth = _arrays.scale(needed) / _arrays.scale(own)
        width = _lengths.split(
            tree.style(element).get("stroke-width") or element.get("stroke-width", "")
        )
        if width and abs(growth - 1) > 1e-5:
            tree.assign_style(element, "stroke-width", f"{width[0] / growth:.8g}{width[1]}")
        return needed

    def _undo(self, element: Element, record: dict[str, Any]) -> None:
        needed = self._transform(element, record)
        if "posed" in record:
            element.tag = SVG + record["tag"]
            tree.assign(element, "d", record["d"])
        for name, (old, new) in record.get("attributes", {}).items():
            if element.get(name) == new and not definitions.was_recoloured(self.drawing, new):
                tree.assign(element, name, old)
        for name, (old, new) in record.get("style", {}).items():
            if tree.style(element).get(name) == new and not definitions.was_recoloured(
                self.drawing, new
            ):
                tree.assign_style(element, name, old)
        if needed is not None:
            tree.assign(element, "transform", tree.transform_text(needed))
            if "transform" in tree.style(element):
                tree.assign_style(element, "transform", tree.transform_text(needed) or "none")
        definitions.settle_paints(self.drawing, element)
        del element.attrib[REST]

    def _relink(self, group: Element, record: dict[str, Any]) -> None:
        """Brings back what a group stood in for, unless that would lose the user's changes."""
        if _digest(group) != record["digest"]:
            return
        original = load.parse(f"<svg>{record['original']}</svg>")[0]
        moved = tree.transform(group) @ _arrays.inverse(_arrays.matrix(record["placed"]))
        if not np.allclose(moved, np.eye(3), rtol=0, atol=1e-9):
            if tree.tag(original) == "svg":
                return  # Inkscape ignores a transform on one
            tree.assign(
                original, "transform", tree.transform_text(moved @ tree.transform(original))
            )
        tree.assign(original, "id", group.get("id"))
        tree.replace(group, original)
        for element, older in _records([original]).items():
            self._undo(element, older)

    def restore(self) -> None:
        if not self.records:
            return
        try:
            for element, record in self.records.items():
                self._undo(element, record)
                if "original" in record:
                    self._relink(element, record)
        except (KeyError, TypeError, IndexError, AttributeError, np.linalg.LinAlgError):
            raise PoseError(
                "the stored rest shape is damaged; keep the pose with the finish action"
            ) from None
        definitions.drop_unused(self.drawing)
        self.drawing.changed()


def forget(artwork: list[Element]) -> None:
    """Makes the present pose plain artwork."""
    for top in artwork:
        etree.strip_attributes(top, REST)
