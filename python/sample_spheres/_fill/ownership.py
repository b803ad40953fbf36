"""Telling which objects in a fill's group the next fill replaces, whatever an editor did to them.

Inkscape drops our marks when it unlinks a clone, as it does when the motif is deleted, but keeps
its id. Plain SVG keeps the marks, but drops the locks.
"""

import re
import warnings
import zlib
from collections import Counter
from collections.abc import Sequence

from .._errors import Notice
from .._svg import marks, tree
from .._svg.tree import INKSCAPE, SODIPODI, Element
from .records import Record

LOCKED = SODIPODI + "insensitive"

_UNNAMED_CLONE = re.compile(r"use\d+")
"""The id that Inkscape gave a copy of an older fill, where only a few had one."""


def _place(copy: Element) -> str:
    return f"{zlib.crc32(copy.get('transform', '').encode()) & 0xFFF:03x}"


def places(copies: Sequence[Element]) -> str:
    """A short checksum of where each copy lies, in order."""
    return "".join(map(_place, copies))


def _moved(record: Record, copies: Sequence[Element]) -> list[Element]:
    """The copies that the user has arranged. If most of a motif's seem so, a program moved them."""

    def has_moved(copy: Element) -> bool:
        number = re.fullmatch(rf"{re.escape(record.stem)}-(\d{{1,9}})", copy.get("id", ""))
        known = record.places[3 * int(number[1]) - 3 :][:3] if number else ""
        return bool(known) and known != _place(copy)

    moved = [one for one in copies if has_moved(one)]
    some, every = (Counter(one.get(marks.MOTIF) for one in own) for own in (moved, copies))
    return [one for one in moved if 2 * some[one.get(marks.MOTIF)] <= every[one.get(marks.MOTIF)]]


def _lock_again(record: Record, copies: Sequence[Element]) -> None:
    were_locked = [one for one in copies if one.get("id") in record.locked]
    kept = {*were_locked, *_moved(record, copies)}
    for copy in kept:
        copy.set(LOCKED, "true")
    warnings.warn(
        f"{tree.describe(record.element)} was saved as Plain SVG, which drops locks; copies that "
        f"had been moved or were locked at the last fill are locked again ({len(kept)}), and the "
        "others are replaced",
        Notice,
        stacklevel=1,
    )


def replaceable(record: Record) -> list[Element]:
    """What the last fill put in its group and the user has not locked, but for its definitions."""
    group, own_id = record.element, re.compile(rf"{re.escape(record.stem)}(-\d+)*")

    def is_marked(child: Element) -> bool:
        return marks.MOTIF in child.attrib or marks.FILL_PART in child.attrib

    def was_unlinked(child: Element) -> bool:
        name = child.get("id", "")
        if record.places or tree.tag(child) == "use":
            return own_id.fullmatch(name) is not None and name not in record.locked
        return name in record.copies or _UNNAMED_CLONE.fullmatch(name) is not None

    ours = [one for one in tree.children(group) if is_marked(one) or was_unlinked(one)]
    # Every fill's group is given a label, and Plain SVG drops that too.
    if INKSCAPE + "label" not in group.attrib and not any(LOCKED in one.attrib for one in ours):
        _lock_again(record, [one for one in ours if marks.MOTIF in one.attrib])
    return [one for one in ours if tree.tag(one) != "defs" and LOCKED not in one.attrib]
