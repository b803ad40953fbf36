"""Results as JSON and as CSV."""

import io
import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from .._api import arrays, messages
from .._plane import to_xy
from .._rig.puppet import BODY, Puppet
from .._svg.look import Overlay
from .options import DocumentOptions

VERSION = 1


class Sampled(NamedTuple):
    """A result in a document."""

    puppet: Puppet
    sample: messages.Sampled
    overlay: Overlay


def _chains(chains: Iterable[Iterable[complex]]) -> list[list[list[float]]]:
    return [[[point.real, point.imag] for point in chain] for chain in chains]


def _part(puppet: Puppet, piece: int, ids: list[str]) -> dict[str, list[str]]:
    joints = [joint for joint in puppet.rig["joints"] if joint["piece"] == piece]
    joints.sort(key=lambda joint: not joint["is_hinge"])
    return {"ids": ids, "pins": [joint["id"] for joint in joints]}


def _record(shape: Sampled, options: DocumentOptions) -> dict[str, Any]:
    puppet, sample, overlay = shape
    pins, mirrors = (
        zip(puppet.record["pins"], overlay.pins, strict=True),
        arrays.rows(sample["mirrors"], 4),
    )
    record: dict[str, Any] = {
        "ids": puppet.record["ids"],
        "method": options.method,
        "circles": [{**to_xy(centre), "r": radius} for centre, radius in overlay.circles],
        "pins": [{"id": name, **to_xy(place)} for name, place in pins],
        "edges": sample["edges"],
        "measures": sample["measures"],
        "fit": sample["fit"],
        "costs": sample["trials"],
        "mirrors": [[line[:2], line[2:]] for line in mirrors],
    }
    if parts := puppet.record["parts"]:
        record["parts"] = [_part(puppet, *numbered) for numbered in enumerate(parts, BODY + 1)]
    if anatomy := puppet.rig["anatomy"]:
        record["facing"], record["root"] = anatomy["facing"], anatomy["root"]
        record["limbs"] = [
            {"role": limb["role"], "side": limb["side"], "pins": limb["joints"]}
            for limb in anatomy["limbs"]
        ]
    if options.outline:
        record["outline"] = _chains(overlay.rings)
    if options.axis:
        record["axis"] = _chains(overlay.axis)
    return record


def to_json(shapes: list[Sampled], options: DocumentOptions) -> bytes:
    document = {"version": VERSION, "shapes": [_record(shape, options) for shape in shapes]}
    return json.dumps(document, allow_nan=False).encode() + b"\n"


def _as_text(cell: str) -> str:
    """Keeps a spreadsheet from running a cell as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def to_csv(shapes: list[Sampled]) -> bytes:
    """A row for each circle."""
    import csv  # Here, since no effect needs it.

    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["shape", "index", "x", "y", "r", "pin_id", "pin_x", "pin_y", "neighbours"])
    for puppet, _, overlay in shapes:
        neighbours: list[list[str]] = [[] for _ in overlay.circles]
        for a, b in overlay.edges:
            neighbours[a].append(str(b))
            neighbours[b].append(str(a))
        name = _as_text(" ".join(puppet.record["ids"]))
        rows = zip(overlay.circles, puppet.record["pins"], overlay.pins, neighbours, strict=True)
        writer.writerows(
            [name, i, centre.real, centre.imag, radius, pin, at.real, at.imag, " ".join(own)]
            for i, ((centre, radius), pin, at, own) in enumerate(rows)
        )
    return text.getvalue().encode()
