"""Carrying the edits of a group that a pose made over to the object that it stood for."""

from .._plane import IDENTITY, Matrix
from .._rig import differences
from .._rig.differences import Difference
from .._rig.snapshot import StandIn
from .._svg import tree, values
from .._svg.drawing import Drawing
from .._svg.tree import Element


def _carry(change: Difference, to: Element) -> None:
    """Makes on `to` a change that was made on another element, in the same place."""
    if change.name in tree.style(change.element):
        tree.assign_style(to, change.name, change.now)
    else:
        tree.assign_style(to, change.name, None)
        tree.assign(to, change.name, change.now)


def _is_styled_throughout(group: Element, change: Difference, is_clone: bool) -> bool:
    """Whether a change in a group's content only repeats one of the group's own.

    Inkscape gives a group's new style to all that is in it. A clone can show that too, but only
    where its original leaves the property open.
    """
    declared = (tree.declared(part, change.name) for part in tree.descendants(group))
    return (
        change.name in tree.style(group)
        and not (is_clone and change.written is not None)
        and all(value is None or values.same(change.name, change.now, value) for value in declared)
    )


def edited_original(
    drawing: Drawing, group: Element, record: StandIn, own: Matrix
) -> Element | None:
    """The clone, text or nested `<svg>` with the group's edits, unless it cannot show them all.

    `own` is the group's transform now.
    """
    if not record["written"]:
        return None
    original, written = differences.parse(record["original"]), differences.parse(record["written"])
    is_clone, inner = tree.tag(original) == "use", differences.in_content(written, group)
    if inner is None or (is_clone and tree.link(original) not in drawing.by_id):
        return None
    throughout = {change.name: change for change in inner}
    if not all(_is_styled_throughout(group, change, is_clone) for change in inner):
        return None
    for change in differences.in_element(written, group):
        if change.name != "transform":
            _carry(change, original)
        elif tree.tag(original) == "svg":
            return None  # Inkscape ignores a transform on one
        else:
            moved = own @ values.transform(change.written).inverse
            tree.assign_transform(original, moved @ Matrix(*record["own"]))
    for name in throughout:
        for part in tree.descendants(original):
            if part is original or tree.declared(part, name) is not None:
                tree.assign_style(part, name, tree.style(group)[name])
    tree.assign(original, "id", group.get("id"))
    return original


def dissolve(wrapper: Element, own: Matrix) -> None:
    """Replaces a group by its only child, which takes over its id, its transform and its style."""
    (child,) = tree.children(wrapper)
    if own != IDENTITY:
        tree.assign_transform(child, own @ values.transform(tree.declared(child, "transform")))
    for change in differences.in_element(wrapper.makeelement(wrapper.tag), wrapper):
        if change.name != "transform":
            _carry(change, child)
    tree.assign(child, "id", wrapper.get("id"))
    tree.replace(wrapper, child)
