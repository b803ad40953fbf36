"""Making a rig's circles, graph, outline and axis follow its pose."""

import copy
from collections.abc import Sequence

from lxml import etree

from .._api import messages
from .._plane import IDENTITY, Matrix, from_xy, to_xy
from .._rig.puppet import BODY, Puppet
from .._svg import look, marks, tree
from .._svg.look import Circle
from .._svg.tree import SVG, Element
from . import pins


def centres(puppet: Puppet) -> list[messages.Point]:
    """Of the circles at rest. Those of a jointed rig are its joints, and not among these."""
    return [to_xy(puppet.frame @ complex(x, y)) for x, y, _ in puppet.record["circles"]]


def _traced(puppet: Puppet) -> list[Element]:
    return [*puppet.items["outline"], *puppet.items["axis"]]


def paths(puppet: Puppet) -> list[tuple[str, messages.Affine]]:
    """The outline and the axis as they were sampled, each with its map into root units."""
    return [(one.get(marks.REST_PATH) or one.get("d", ""), puppet.frame) for one in _traced(puppet)]


def _of_kind(puppet: Puppet, role: str, kind: str) -> list[Element]:
    items = puppet.items[role]
    return [
        one
        for one in items
        if role != "circles" or (tree.tag(one) == "path") == (kind == "capsule")
    ]


def _resized(puppet: Puppet, role: str, kind: str, count: int) -> list[Element]:
    """Makes the rig have `count` items of a kind, like its first. With none, it gets none."""
    old = _of_kind(puppet, role, kind)
    new = [copy.deepcopy(old[0]) for _ in range(count if old else 0)]
    for i, item in enumerate(new):
        item.set("id", marks.item_id(puppet.key, kind, i))
        old[0].addprevious(item)
    for item in old:
        tree.detach(item)
    puppet.items[role] = [one for one in puppet.items[role] if one.getparent() is not None] + new
    puppet.drawing.changed()
    return new


def follow_graph(puppet: Puppet) -> None:
    """Brings the lines of the graph and the rig's bones into agreement."""
    ends = [look.ends(line) for line in puppet.items["graph"]]
    if not all(a in puppet.record["pins"] and b in puppet.record["pins"] for a, b in ends):
        # Saving as plain SVG drops what makes a line a connector, and pins can be renamed.
        rejoin(puppet, puppet.edit([])["graph"])
    elif ends and not puppet.rig["is_jointed"]:
        puppet.rig["bones"] = [(a, b) for a, b in ends]


def rejoin(puppet: Puppet, graph: Sequence[tuple[int, int]]) -> None:
    """Gives the rig these lines, and a jointed one a circle for each joint, and its capsules."""
    rig = puppet.rig
    for line, pair in zip(_resized(puppet, "graph", "edge", len(graph)), graph, strict=False):
        look.connect(line, [rig["joints"][end]["id"] for end in pair])
    if rig["is_jointed"]:
        _resized(puppet, "circles", "circle", len(rig["joints"]))
        _resized(puppet, "circles", "capsule", len(rig["bones"]))


def rebind(puppet: Puppet) -> None:
    """The circles rest where the last pose left them, and the outline and the axis are gone."""
    drawn = {item.get("id"): puppet.placements[item].centre for item in puppet.items["circles"]}
    moved = Matrix(*puppet.movements[BODY]["map"])
    places = [moved @ complex(x, y) for x, y, _ in puppet.record["pins"].values()]
    for i, (_, _, radius) in enumerate(puppet.record["circles"]):
        if (centre := drawn.get(marks.item_id(puppet.key, "circle", i))) is not None:
            # It has gone along with the figure, or been left behind.
            centre = min(centre, moved @ centre, key=lambda at: min(abs(at - p) for p in places))
            at_rest = puppet.frame.inverse @ centre
            puppet.record["circles"][i] = (at_rest.real, at_rest.imag, radius)
    for item in _traced(puppet):
        tree.detach(item)
    puppet.items.update(outline=[], axis=[])


def _place(puppet: Puppet, item: Element, into_root: Matrix = IDENTITY) -> None:
    tree.assign_transform(item, pins.into_parent(item, puppet.placements[item]) @ into_root)


def redraw(puppet: Puppet, drawn: messages.Drawn | None) -> None:
    """Draws them in a pose, or else at rest. The pins must have been written."""
    size, scale = puppet.size, puppet.frame.scale
    places = {name: complex(x, y) for name, (x, y, _) in puppet.record["pins"].items()}
    joints = {
        one["id"]: Circle(places[one["id"]], one["radius"] * scale) for one in puppet.rig["joints"]
    }
    rows = zip(
        centres(puppet) if drawn is None else drawn["points"], puppet.record["circles"], strict=True
    )
    circles = [Circle(from_xy(centre), row[2] * scale) for centre, row in rows] or [
        *joints.values()
    ]
    by_id = {marks.item_id(puppet.key, "circle", i): circle for i, circle in enumerate(circles)}
    for item in puppet.items["circles"]:
        if (circle := by_id.get(item.get("id", ""))) is not None:
            item.tag = SVG + "circle"  # an uneven scaling made it an ellipse
            etree.strip_attributes(item, "rx", "ry")
            item.attrib.update(look.circle_attributes(circle, size))
            _place(puppet, item)
    for item, bone in zip(
        _of_kind(puppet, "circles", "capsule"), puppet.rig["bones"], strict=False
    ):
        item.set("d", look.capsule_data((joints[name] for name in bone), size))
        _place(puppet, item)
    for line in puppet.items["graph"]:
        line.set("d", look.path_data([[places[name] for name in look.ends(line)]], size))
        _place(puppet, line)
    for i, (item, (at_rest, _)) in enumerate(zip(_traced(puppet), paths(puppet), strict=True)):
        item.set(marks.REST_PATH, at_rest)
        item.set("d", at_rest if drawn is None else drawn["paths"][i])
        _place(puppet, item, puppet.frame if drawn is None else IDENTITY)
