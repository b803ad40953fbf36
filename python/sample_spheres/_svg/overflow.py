"""Text that does not fit its frame.

Inkscape does not paint it, but sets it beyond the frame when it makes the text into paths.
"""

import re
from collections.abc import Iterator

from . import tree
from .text_picture import Picture
from .tree import SVG, Element

GLYPHS = {"fill": "#000000", "fill-opacity": "1", "stroke": "none"}
"""The style in which a text shows its glyphs."""

_NUMBER = r"[-+]?[\d.]+(?:e[-+]?\d+)?"
_CONTOUR = re.compile(rf"([Mm])\s*({_NUMBER})[\s,]*({_NUMBER})([^Mm]*)")

_REACH = 0.001
"""How far beyond the painted box a glyph may start, as a share of the picture. Tips are faint."""


def _contours(path: Element) -> Iterator[tuple[float, float, str]]:
    """Where each contour of a glyph path starts, and data that draws it alone. All are closed."""
    x = y = 0.0
    for command, across, down, rest in _CONTOUR.findall(path.get("d", "")):
        x, y = (
            (x + float(across), y + float(down)) if command == "m" else (float(across), float(down))
        )
        has_command = rest.lstrip()[:1].isalpha()
        line = "" if has_command else "l" if command == "m" else "L"
        yield x, y, f"M{x:.8g},{y:.8g} {line}{rest}"


def has_frame(text: Element) -> bool:
    """Whether a text flows into a shape."""
    return tree.tag(text) == "flowRoot" or tree.style(text).get("shape-inside", "none") != "none"


def is_possible(text: Element, outline: Element) -> bool:
    """False if a text has no frame, or a plain rectangle in which all of its `outline` starts."""
    if not has_frame(text):
        return False
    names = re.findall(r"#([^)'\"]+)", tree.style(text).get("shape-inside", ""))
    frames = [one for region in text.iter(SVG + "flowRegion") for one in region]
    frames += [one for name in names for one in text.xpath("//*[@id=$name]", name=name)]
    if len(frames) != 1 or tree.tag(frames[0]) != "rect" or frames[0].get("transform"):
        return True
    try:
        left, top, width, height = (
            float(frames[0].get(n, 0)) for n in ("x", "y", "width", "height")
        )
    except ValueError:
        return True
    starts = (start for path in outline.iter(SVG + "path") for start in _contours(path))
    return not all(0 <= x - left <= width and 0 <= y - top <= height for x, y, _ in starts)


def drop(outline: Element, picture: Picture) -> None:
    """Takes the glyphs out of an outline that lie beyond all that the picture shows."""
    reach = _REACH * len(picture.painted)
    shown = {number: row for number, row in enumerate(picture.painted) if 1 in row}
    rows = list(shown)
    columns = sorted(end for row in shown.values() for end in (row.find(1), row.rfind(1)))

    def is_shown(x: float, y: float) -> bool:
        places = ((columns, x - picture.x), (rows, y - picture.y))
        return all(
            len(lines) > 0 and lines[0] - reach <= at / picture.pixel <= lines[-1] + reach
            for lines, at in places
        )

    for path in outline.iter(SVG + "path"):
        path.set("d", "".join(data for x, y, data in _contours(path) if is_shown(x, y)))
