"""The changes that turn one frame of the figure into the next.

A browser takes far longer to parse and style a whole drawing than to change the few paths that a
drag has moved. `page/artwork.js` makes these changes.
"""

from collections.abc import Iterator
from typing import TypedDict

from .._svg import tree
from .._svg.tree import NAMESPACES, XLINK, Element

_XML = "{http://www.w3.org/XML/1998/namespace}"


class Patch(TypedDict, total=False):
    at: list[int]
    """The way to an element from the root, as the place of each among its parent's children."""
    attributes: dict[str, str | None]
    """Those that it gets, or loses."""
    splice: tuple[int, int, str]
    """From this child on, so many are replaced by the children of this XML."""


def _splice(at: list[int], start: int, count: int, elements: list[Element]) -> Patch:
    content = "".join(map(tree.to_text, elements))
    return {"at": at, "splice": (start, count, f'<g xmlns="{NAMESPACES["svg"]}">{content}</g>')}


def _changed(old: Element, new: Element) -> dict[str, str | None] | None:
    """The attributes that differ, unless there is more to it. A browser ignores Inkscape's."""
    if old.tag != new.tag or old.text != new.text:
        return None
    if (before := old.items()) == (now := new.items()):
        return {}
    names = {name for name, _ in {*before} ^ {*now}}
    if any(name.startswith((XLINK, _XML)) for name in names):
        return None
    return {name: new.get(name) for name in sorted(names) if not name.startswith("{")}


def between(old: Element, new: Element, at: list[int]) -> Iterator[Patch]:
    """For what is in two elements."""
    for i, (before, now) in enumerate(zip(old, new, strict=False)):
        attributes = _changed(before, now)
        if tree.tag(now) == "text" and tree.to_text(before) != tree.to_text(now):
            attributes = None  # Its words are between its children too.
        if attributes is None:
            yield _splice(at, i, 1, [now])
            continue
        if attributes:
            yield {"at": [*at, i], "attributes": attributes}
        if len(before) or len(now):
            yield from between(before, now, [*at, i])
    if len(old) != len(new):
        common = min(len(old), len(new))
        yield _splice(at, common, len(old) - common, new[common:])


class Frames:
    """The frames that one page is sent."""

    def __init__(self) -> None:
        self._last: Element | None = None

    def patches_for(self, frame: Element) -> list[Patch]:
        last, self._last = self._last, frame
        if last is not None:
            return [*between(last, frame, [])]
        everything = 2**31
        return [{"at": [], "attributes": {**frame.attrib}}, _splice([], 0, everything, [*frame])]
