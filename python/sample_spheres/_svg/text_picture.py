"""A picture of one text as Inkscape paints it, for what its outlines do not tell."""

import copy
import zlib
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from lxml import etree
from numpy.typing import NDArray

from . import inkscape_program, tree
from .tree import SVG, Element

Box: TypeAlias = tuple[float, float, float, float]
"""The x, y, width and height of a box."""

_PIXELS = 4000
"""Along the longer side of the picture. A line is then placed to 0.03% of the text's length."""

_CHANNELS = 4
_HALF_OPAQUE = 128
_SIGNATURE_BYTES = 8
_NO_EFFECTS = {"opacity": "1", "clip-path": "none", "mask": "none", "filter": "none"}


def _predicted(kind: int, left: int, above: int, corner: int) -> int:
    """What the PNG filters Average and Paeth expect a byte to be."""
    if kind == 3:
        return (left + above) // 2
    return min((left, above, corner), key=lambda value: abs(left + above - corner - value))


def opacities(png: bytes) -> NDArray[np.uint8]:
    """The rows of the alpha channel of an 8-bit RGBA PNG."""
    chunks, at = dict[bytes, bytes](), _SIGNATURE_BYTES
    while at < len(png):
        length, name = int.from_bytes(png[at : at + 4], "big"), png[at + 4 : at + 8]
        chunks[name] = chunks.get(name, b"") + png[at + 8 : at + 8 + length]
        at += length + 12  # with the length, the name and the checksum
    width = int.from_bytes(chunks[b"IHDR"][:4], "big")
    lines = np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8)
    lines = lines.reshape(-1, 1 + _CHANNELS * width)
    # Each channel is filtered by itself, so the others can be left out first.
    rows, above = lines[:, _CHANNELS::_CHANNELS].copy(), np.zeros(width, np.uint8)
    for kind, row in zip(lines[:, 0].tolist(), rows, strict=True):
        if kind == 1:
            row[:] = np.cumsum(row, dtype=np.uint8)
        elif kind == 2:
            row += above
        elif kind > 2:
            done, upper = [0], [0, *above.tolist()]
            for i, byte in enumerate(row.tolist()):
                done.append((byte + _predicted(kind, done[-1], upper[i + 1], upper[i])) % 256)
            row[:] = done[1:]
        above = row
    return rows


class Picture(NamedTuple):
    """Which pixels are painted, and where they lie in the text's own space."""

    painted: NDArray[np.bool_]
    x: float
    y: float
    pixel: float


def take(
    command: list[str], document: Element, name: str, area: Box, paint: Mapping[str, str]
) -> Picture | None:
    """The text with the id `name`, alone and in the style `paint`. None if Inkscape fails."""
    root, (x, y, width, height) = copy.deepcopy(document), area
    (text,) = root.xpath("//*[@id=$name]", name=name)[:1]
    for element in (*text.iterancestors(), *tree.descendants(text)):
        for attribute in ("transform", "viewBox", *_NO_EFFECTS):
            tree.assign(element, attribute, None)
        for style, value in {**paint, **_NO_EFFECTS}.items():
            tree.assign_style(element, style, value)
    pixel = max(width, height) / _PIXELS
    columns, rows = round(width / pixel) + 1, round(height / pixel) + 1
    root.attrib.update({"width": str(columns), "height": str(rows)})
    root.set("viewBox", f"{x} {y} {columns * pixel} {rows * pixel}")
    # Inkscape 1.2 paints no decoration beyond the box of what is exported, so that is widened.
    holder = root.makeelement(SVG + "g", id=f"{name}-picture")
    tree.replace(text, holder)
    box = {"x": str(x), "y": str(y), "width": str(width), "height": str(height)}
    etree.SubElement(holder, SVG + "rect", box, style="fill:#000;fill-opacity:0.01;stroke:none")
    holder.append(text)
    actions = (
        f"export-id:{name}-picture;export-id-only;export-area-page;export-background-opacity:0"
    )
    png = inkscape_program.run_actions(command, etree.tostring(root), actions, ending="png")
    return None if png is None else Picture(opacities(png) >= _HALF_OPAQUE, x, y, pixel)
