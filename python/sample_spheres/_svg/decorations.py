"""Underlines and other lines that decorate text.

Inkscape paints them, but leaves them out when it makes text into paths, and where they lie depends
on the font. So they are traced from a picture of them alone.
"""

from collections.abc import Iterator

from .text_picture import Picture

ALONE = {"fill-opacity": "0", "stroke": "none", "text-decoration-fill": "#000000"}
"""The style in which a text shows its decorations and no glyphs."""


def _runs(row: bytes) -> Iterator[tuple[int, int]]:
    """Where each run of painted pixels starts, and the first place after it."""
    padded, right = row + b"\0", 0
    while (left := padded.find(1, right)) >= 0:
        right = padded.find(0, left)
        yield left, right


def _rectangles(painted: list[bytes]) -> list[tuple[int, int, int, int]]:
    """The left, top, right and bottom of rectangles that make up the painted pixels."""
    found, tops = [], dict[tuple[int, int], int]()
    for y, row in enumerate([*painted, b""]):
        runs = set(_runs(row))
        for left, right in sorted(tops.keys() - runs):
            found.append((left, tops.pop((left, right)), right, y))
        tops.update(dict.fromkeys(runs - tops.keys(), y))
    return found


def trace(picture: Picture) -> str:
    """Path data for what is painted in a picture."""
    painted, x, y, pixel = picture
    return "".join(
        f"M{x + left * pixel:.8g} {y + top * pixel:.8g}H{x + right * pixel:.8g}"
        f"V{y + bottom * pixel:.8g}H{x + left * pixel:.8g}Z"
        for left, top, right, bottom in _rectangles(painted)
    )
