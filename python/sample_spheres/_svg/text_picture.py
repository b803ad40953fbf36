"""A picture of one text as Inkscape paints it, for what its outlines do not tell."""

import copy
import zlib
from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import NamedTuple, TypeAlias

from lxml import etree

from . import inkscape_program, tree
from .tree import SVG, Element

Box: TypeAlias = tuple[float, float, float, float]
"""The x, y, width and height of a box."""

_PIXELS = 4000
"""Along the longer side of the picture. A line is then placed to 0.03% of the text's length."""

_CHANNELS = 4
_HALF_OPAQUE = 128
_IS_PAINTED = bytes(opacity >= _HALF_OPAQUE for opacity in range(256))
"""A table for `bytes.translate`."""

_SIGNATURE_BYTES = 8
_NONE, _SUB, _UP, _AVERAGE, _PAETH = range(5)
"""The filters of PNG. A row holds the differences from what its filter predicts."""

_NO_EFFECTS = {"opacity": "1", "clip-path": "none", "mask": "none", "filter": "none"}


def _predicted(kind: int, left: int, above: int, corner: int) -> int:
    """What the filters Average and Paeth expect a byte to be."""
    if kind == _AVERAGE:
        return (left + above) // 2
    if above == corner:  # This is the usual case, and a shortcut.
        return left
    return min((left, above, corner), key=lambda value: abs(left + above - corner - value))


def _added(first: bytes, second: bytes) -> bytes:
    """The sums of two rows' bytes, modulo 256.

    The rows are added as two long numbers. Each byte's top bit is left out of that, so that nothing
    is carried into the next byte, and is then added without a carry.
    """
    a, b, tops = (int.from_bytes(row, "big") for row in (first, second, b"\x80" * len(first)))
    return (((a & ~tops) + (b & ~tops)) ^ ((a ^ b) & tops)).to_bytes(len(first), "big")


def _unfiltered(kind: int, row: bytes, above: bytes) -> bytes:
    """A row of one channel, from its differences and the row above."""
    is_as_predicted = row == bytes(len(row))  # Most rows are, so this is worth a shortcut.
    if kind == _NONE or (kind == _SUB and is_as_predicted):
        return row
    if kind in (_UP, _PAETH) and is_as_predicted:
        return above
    if kind == _SUB:
        return bytes([total % 256 for total in accumulate(row)])
    if kind == _UP:
        return _added(row, above)
    done, left, corner = bytearray(), 0, 0
    for difference, upper in zip(row, above, strict=True):
        left, corner = (difference + _predicted(kind, left, upper, corner)) % 256, upper
        done.append(left)
    return bytes(done)


def opacities(png: bytes) -> Iterator[bytes]:
    """The rows of the alpha channel of an 8-bit RGBA PNG."""
    chunks, at = dict[bytes, bytes](), _SIGNATURE_BYTES
    while at < len(png):
        length, name = int.from_bytes(png[at : at + 4], "big"), png[at + 4 : at + 8]
        chunks[name] = chunks.get(name, b"") + png[at + 8 : at + 8 + length]
        at += length + 12  # with the length, the name and the checksum
    width = int.from_bytes(chunks[b"IHDR"][:4], "big")
    lines, stride = zlib.decompress(chunks[b"IDAT"]), 1 + _CHANNELS * width
    row = bytes(width)
    for start in range(0, len(lines), stride):
        # Each channel is filtered by itself, so the others can be left out first.
        row = _unfiltered(lines[start], lines[start + _CHANNELS : start + stride : _CHANNELS], row)
        yield row


class Picture(NamedTuple):
    """Which pixels are painted, and where they lie in the text's own space."""

    painted: list[bytes]
    """The rows from the top, with 1 for a painted pixel and 0 for any other."""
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
    if png is None:
        return None
    return Picture([row.translate(_IS_PAINTED) for row in opacities(png)], x, y, pixel)
