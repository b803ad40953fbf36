"""Making a rig's circles, graph, outline and axis follow its pose."""

from collections.abc import Sequence

import numpy as np
from lxml import etree

from .. import _arrays
from .._api import messages
from .._arrays import Floats
from .._rig.rig import Rig
from .._svg import look, marks, tree, values
from .._svg.tree import SVG, Element
from . import pins
from .puppet import Puppet


def centres(puppet: Puppet) -> Floats:
    """Of the circles at rest."""
    return _arrays.apply(puppet.rig.placement, puppet.rig.circles[:, :2])


def _circle_at(rig: Rig, name: str) -> int:
    return int(np.hypot(*(rig.circles[:, :2] - rig.pins[name][0]).T).argmin())


def radii(rig: Rig) -> dict[str, float]:
    """For each pin, the radius of the circle that is nearest at rest."""
    return {name: float(rig.circles[_circle_at(rig, name), 2]) for name in rig.pins}


def _redraw_capsules(puppet: Puppet) -> None:
    rig, items = puppet.rig, [one for one in puppet.items["circles"] if tree.tag(one) == "path"]
    sizes = {name: radius * _arrays.scale(rig.placement) for name, radius in radii(rig).items()}
    for item, bone in zip(items, rig.skeleton.bones, strict=False):
        if all(name in puppet.pins for name in bone):
            ends = np.array([[*puppet.place_of(name), sizes[name]] for name in bone])
            item.set("d", look.capsule_data(ends, rig.size))
            _in_root_units(puppet, item)
    for item in items[len(rig.skeleton.bones) :]:
        tree.detach(item)


def _traced(puppet: Puppet) -> list[Element]:
    return [*puppet.items["outline"], *puppet.items["axis"]]


def paths(puppet: Puppet) -> list[tuple[str, messages.Matrix]]:
    """The outline and the axis as they were sampled, each with its map into root units."""
    placement = _arrays.coefficients(puppet.rig.placement)
    return [(item.get(marks.REST_PATH) or item.get("d", ""), placement) for item in _traced(puppet)]


def reconnect(puppet: Puppet) -> None:
    """Saving as plain SVG drops what makes a line a connector. This puts that back.

    A line ends at the pins where they were when it last followed them: in the last pose, or now.
    """
    loose = [line for line in puppet.items["graph"] if look.ENDS[0] not in line.attrib]
    if not loose:
        return
    known, kept = list(puppet.rig.pins), puppet.kept_pins
    places = np.vstack([puppet.rig.places(known, posed=True), *map(puppet.place_of, kept)])
    for line in loose:
        placed = puppet.placements[line]
        ends = _arrays.apply(placed.outer @ placed.own, values.path_ends(line.get("d", "")))
        nearest = [[*known, *kept][np.hypot(*(places - end).T).argmin()] for end in ends]
        if len(set(nearest)) == 2:
            look.connect(line, nearest)


def _in_root_units(puppet: Puppet, item: Element) -> None:
    tree.assign_transform(item, pins.into_parent(item, puppet.placements[item]))


def redraw(puppet: Puppet, posed_centres: Floats, posed_paths: Sequence[str] | None) -> None:
    """With no `posed_paths`, the outline and the axis are drawn at rest."""
    rig = puppet.rig
    if rig.skeleton.is_jointed:
        _redraw_capsules(puppet)
        # A joint's circle goes with its pin, also where a part lies over the body.
        for name in puppet.kept_pins:
            if np.allclose(rig.circles[i := _circle_at(rig, name), :2], rig.pins[name][0]):
                posed_centres[i] = puppet.place_of(name)
    rows = np.column_stack([posed_centres, rig.circles[:, 2] * _arrays.scale(rig.placement)])
    circles = {marks.item_id(rig.key, "circle", i): row for i, row in enumerate(rows)}
    for item in puppet.items["circles"]:
        if (circle := circles.get(item.get("id", ""))) is not None:
            item.tag = SVG + "circle"  # an uneven scaling made it an ellipse
            etree.strip_attributes(item, "rx", "ry")
            item.attrib.update(look.circle_attributes(circle, rig.size))
            _in_root_units(puppet, item)

    for line in puppet.items["graph"]:
        names = [line.get(end, "")[1:] for end in look.ENDS]
        if all(name in puppet.pins for name in names):
            line.set("d", look.path_data([np.array([*map(puppet.place_of, names)])], rig.size))
            _in_root_units(puppet, line)
        elif any(names):
            tree.detach(line)

    for i, (item, (at_rest, _)) in enumerate(zip(_traced(puppet), paths(puppet), strict=True)):
        item.set(marks.REST_PATH, at_rest)
        item.set("d", at_rest if posed_paths is None else posed_paths[i])
        placement = rig.placement if posed_paths is None else np.eye(3)
        tree.assign_transform(item, pins.into_parent(item, puppet.placements[item]) @ placement)
