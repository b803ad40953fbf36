"""What the user has changed in something that a pose generated. Respelling is no change."""

import copy
from collections.abc import Callable
from typing import NamedTuple

from lxml import etree

from .._svg import load, marks, tree, values
from .._svg.tree import HREFS, INKSCAPE, Element
from . import snapshot

# Inkscape adds these by itself.
_BOOKKEEPING = frozenset(
    {"id", "style", marks.REST, marks.COPY, snapshot.NODE_TYPES}
    | {INKSCAPE + "collect", INKSCAPE + "connector-curvature"}
)


class Difference(NamedTuple):
    element: Element
    name: str
    written: str | None
    now: str | None


def _own_children(element: Element) -> list[Element]:
    """Without what other poses have put there."""
    return [child for child in tree.children(element) if not snapshot.is_generated(child)]


def as_written(
    element: Element, record: snapshot.RestRecord, is_bent: Callable[[Element], bool]
) -> str:
    """The XML to compare a generated element with later.

    The element's own changes are undone in it, as they will be by then. The data of bent paths is
    left out, because their records have it.
    """
    twin = copy.deepcopy(element)
    for old, new in zip(tree.descendants(element), tree.descendants(twin), strict=True):
        if is_bent(old):
            del new.attrib["d"]
    for generated in tree.having(twin, marks.COPY):
        tree.detach(generated)
    snapshot.put_back(twin, record)
    etree.strip_attributes(twin, "id", marks.REST, marks.COPY)
    etree.cleanup_namespaces(twin)
    return tree.to_text(twin)


def parse(xml: str) -> Element:
    """An element that a record holds."""
    return load.parse(f"<svg>{xml}</svg>")[0]


def _properties(element: Element) -> dict[str, str]:
    """Attributes and style together, since Inkscape moves values from the one to the other."""
    named = {"href" if name in HREFS else name: value for name, value in element.items()}
    return {k: v for k, v in (named | tree.style(element)).items() if k not in _BOOKKEEPING}


def in_element(written: Element, now: Element) -> list[Difference]:
    """The attributes and properties that differ on the element itself."""
    before, after = _properties(written), _properties(now)
    if "bend" in snapshot.read(now):
        before.pop("d", None), after.pop("d", None)
    return [
        Difference(now, name, before.get(name), after.get(name))
        for name in dict.fromkeys([*before, *after])
        if not values.same(name, before.get(name), after.get(name))
    ]


def in_content(written: Element, now: Element) -> list[Difference] | None:
    """The same for all that is in the element, or None if elements or text were changed."""
    found: list[Difference] = []
    pending = [(written, now)]
    while pending:
        before, after = pending.pop()
        old, new = _own_children(before), _own_children(after)
        texts = ((one.text or "").strip() for one in (before, after))
        if [child.tag for child in old] != [child.tag for child in new] or len(set(texts)) > 1:
            return None
        for pair in zip(old, new, strict=True):
            found += in_element(*pair)
            pending.append(pair)
    return found


def is_unchanged(written: Element, now: Element) -> bool:
    return not in_element(written, now) and in_content(written, now) == []
