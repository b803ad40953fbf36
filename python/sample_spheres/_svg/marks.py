"""All that this package writes on a document to know its own work again: attributes and ids.

`docs/formats.md` describes them. They are stored in users' files, so none can be renamed.
"""

import itertools
import json
import re
from collections.abc import Container, Iterator, Mapping
from typing import Any

from .._errors import InputError
from . import tree
from .tree import Element

LAYER = "data-sample-spheres"
"""On a layer of results: its role."""
INDEX = "data-sample-spheres-index"
"""On such a layer: a record of the results that it holds."""
ITEM = "data-sample-spheres-item"
"""On a circle, pin or line: its layer's role and its result's key."""
PIN = "data-sample-spheres-pin"
"""On a pin: its id when the rig was stored. That tells it after it is renamed or copied."""
RIG = "data-sample-spheres-rig"
"""On the first pin of a rig: the rig's record again, which goes where the pins are pasted."""
REST = "data-sample-spheres-rest"
"""On posed artwork: a record of what it is at rest, and of what the pose wrote."""
COPY = "data-sample-spheres-copy"
"""On a definition that a pose made: a record of what was written."""
REST_PATH = "data-sample-spheres-rest-path"
"""On a posed outline or axis: its path data as sampled."""

FILL = "data-sample-spheres-fill"
"""On the group of a fill: a record of its objects and its settings."""
MOTIF = "data-sample-spheres-motif"
"""On a copy in such a group: the id of its motif."""
FILL_PART = "data-sample-spheres-fill-part"
"""On anything else that a fill made and that the next one replaces: the id of the fill's group."""

FORMAT_VERSION = 3
"""Of the records, which are JSON."""

_ITEM_ID = re.compile(r"(.*)-(?:circle|capsule|outline|axis|edge|pin)-\d+")


def item_id(key: str, kind: str, index: int) -> str:
    return f"{key}-{kind}-{index}"


def free_ids(key: str, kind: str, taken: Container[str]) -> Iterator[str]:
    """Ids for more items of a kind."""
    return (name for i in itertools.count() if (name := item_id(key, kind, i)) not in taken)


def key_in_id(name: str) -> str | None:
    """The key of the result that an id would belong to, if it looks like an item's."""
    match = _ITEM_ID.fullmatch(name)
    return match[1] if match else None


def versioned_record(element: Element, attribute: str) -> tuple[int, dict[str, Any]]:
    """The version of the record in an attribute, and the record. It is empty if there is none."""
    if attribute not in element.attrib:
        return FORMAT_VERSION, {}
    try:
        record: dict[str, Any] = json.loads(element.attrib[attribute])
        version = int(record.pop("version"))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError):
        raise InputError(
            f"the {attribute} attribute of {tree.describe(element)} is damaged; remove it"
        ) from None
    if version > FORMAT_VERSION:
        raise InputError(
            f"{tree.describe(element)} was saved by a newer Sample Spheres (format {version}); "
            "upgrade"
        )
    return version, record


def read_record(element: Element, attribute: str) -> dict[str, Any]:
    return versioned_record(element, attribute)[1]


def spelt(record: Mapping[str, Any]) -> str:
    return json.dumps({"version": FORMAT_VERSION, **record}, separators=(",", ":"))


def write_record(element: Element, attribute: str, record: Mapping[str, Any]) -> None:
    element.set(attribute, spelt(record))
