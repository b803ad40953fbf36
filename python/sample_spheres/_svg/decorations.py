"""Underlines and other lines that decorate text.

Inkscape paints them, but leaves them out when it makes text into paths, and where they lie depends
on the font. So they are traced from a picture of them alone.
"""

import numpy as np
from numpy.typing import NDArray

from .text_picture import Picture

ALONE = {"fill-opacity": "0", "stroke": "none", "text-decoration-fill": "#000000"}
"""The style in which a text shows its decorations and no glyphs."""


def _rectangles(painted: NDArray[np.bool_]) -> list[tuple[int, int, int, int]]:
    """The left, top, right and bottom of rectangles that make up the painted pixels."""
    found, tops = [], dict[tuple[int, int], int]()
    for y, row in enumerate(np.pad(painted, ((0, 1), (1, 1)))):
        runs = {
            (left, right) for left, right in np.flatnonzero(np.diff(row)).reshape(-1, 2).tolist()
        }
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
