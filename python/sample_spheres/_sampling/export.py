"""Results as JSON and as CSV."""

import csv
import io
import json
from dataclasses import asdict
from typing import Any

from .._svg.marks import item_id
from .options import DocumentOptions
from .result import Sampled

VERSION = 1


def _record(shape: Sampled, options: DocumentOptions) -> dict[str, Any]:
    result = shape.result
    record = {
        "ids": shape.ids,
        "method": result.method,
        "circles": [{"x": x, "y": y, "r": r} for x, y, r in result.circles.tolist()],
        "pins": [
            {"id": item_id(shape.key, "pin", i), "x": x, "y": y}
            for i, (x, y) in enumerate(result.pins.tolist())
        ],
        "edges": result.edges.tolist(),
        "measures": result.measures._asdict(),
        "fit": result.fit._asdict(),
        "costs": [{"count": count, "cost": cost} for count, cost in result.costs.items()],
        "mirrors": result.mirrors.reshape(-1, 2, 2).tolist(),
    }
    if shape.skeleton.parts:
        record["parts"] = [asdict(part) for part in shape.skeleton.parts]
    if options.outline:
        record["outline"] = [ring.tolist() for ring in result.shape.rings]
    if options.axis:
        record["axis"] = [branch.tolist() for branch in result.axis]
    return record


def to_json(shapes: list[Sampled], options: DocumentOptions) -> bytes:
    document = {"version": VERSION, "shapes": [_record(shape, options) for shape in shapes]}
    return json.dumps(document, allow_nan=False).encode() + b"\n"


def _as_text(cell: str) -> str:
    """Keeps a spreadsheet from running a cell as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def to_csv(shapes: list[Sampled]) -> bytes:
    """A row for each circle."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["shape", "index", "x", "y", "r", "pin_id", "pin_x", "pin_y", "neighbours"])
    for shape in shapes:
        circles, pins = shape.result.circles.tolist(), shape.result.pins.tolist()
        neighbours: list[list[str]] = [[] for _ in circles]
        for a, b in shape.result.edges.tolist():
            neighbours[a].append(str(b))
            neighbours[b].append(str(a))
        name = _as_text(" ".join(shape.ids))
        writer.writerows(
            [name, i, *circle, item_id(shape.key, "pin", i), *pins[i], " ".join(neighbours[i])]
            for i, circle in enumerate(circles)
        )
    return text.getvalue().encode()
