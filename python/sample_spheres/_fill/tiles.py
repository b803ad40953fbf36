"""Cutting a fill's group to its tile, and the pattern that repeats it."""

from collections.abc import Sequence

from lxml import etree

from .._api import messages
from .._plane import Matrix, from_xy, translation
from .._svg import tree
from .._svg.drawing import Drawing
from .._svg.tree import SVG, XLINK, Element
from . import cloning


def _corner(box: messages.Rect) -> complex:
    return complex(box["x0"], box["y0"])


def _size(box: messages.Rect) -> dict[str, str]:
    return {"width": f"{box['x1'] - box['x0']:.9g}", "height": f"{box['y1'] - box['y0']:.9g}"}


def add_window(clip: Element, bounds: messages.Rect, from_root: Matrix) -> None:
    window = etree.SubElement(clip, SVG + "rect", _size(bounds))
    tree.assign_transform(window, from_root @ translation(_corner(bounds)))


def show_again(clone: Element, original: Element, step: messages.Vec2, from_root: Matrix) -> None:
    """Makes a `clone` show an object of the group, moved by a step in root units."""
    clone.set(XLINK + "href", f"#{original.attrib['id']}")
    if shift := from_xy(step):
        tree.assign_transform(clone, from_root @ translation(shift) @ from_root.inverse)


def draw_pattern(
    drawing: Drawing,
    pattern: Element,
    cell: messages.Rect,
    shown: Sequence[tuple[Element, Sequence[messages.Vec2]]],
) -> None:
    """Gives a pattern its content: objects of the group, each at some steps from where it lies.

    One clone of the whole group would do on screen. But the group has a clip, and in a PDF Inkscape
    leaves out all that is clipped beside the page, even within a pattern.
    """
    del pattern[:]
    pattern.attrib.update({"patternUnits": "userSpaceOnUse", **_size(cell)})
    tree.assign(pattern, "patternTransform", tree.transform_text(translation(_corner(cell))))
    drawing.changed()
    first = shown[0][0]
    facts = drawing.inspect([first])
    content = etree.SubElement(pattern, SVG + "g")
    cloning.styled(content, cloning.inherited_style(first, [pattern], facts))
    to_root = facts.placements[first].outer
    tree.assign_transform(content, translation(-_corner(cell)) @ to_root)
    from_root = to_root.inverse
    for original, steps in shown:
        for step in steps:
            show_again(etree.SubElement(content, SVG + "use"), original, step, from_root)
