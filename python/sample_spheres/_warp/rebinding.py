"""Taking the pins as they stand for the joints of the artwork as it looks."""

import copy
from collections.abc import Sequence

import numpy as np

from .._rig import snapshot
from .._svg import look, marks, tree
from .._svg.drawing import Drawing
from .._svg.tree import Element
from . import joints, overlays
from .puppet import Puppet


def _resized(puppet: Puppet, role: str, kind: str, count: int) -> list[Element]:
    """Makes the rig have `count` items of a kind, like its first. With none, it gets none."""
    old = [
        item
        for item in puppet.items[role]
        if role != "circles" or (tree.tag(item) == "path") == (kind == "capsule")
    ]
    new = [copy.deepcopy(old[0]) for _ in range(count if old else 0)]
    for i, item in enumerate(new):
        item.set("id", marks.item_id(puppet.rig.key, kind, i))
        old[0].addprevious(item)
        puppet.placements[item] = puppet.placements[old[0]]
    for item in old:
        tree.detach(item)
    puppet.items[role] = [one for one in puppet.items[role] if one not in old] + new
    return new


def _rejoin(puppet: Puppet) -> None:
    """Gives a jointed rig a circle at each pin, and a line along each bone."""
    rig, names = puppet.rig, list(puppet.pins)
    known = list(rig.pins)
    last = dict(zip(known, rig.places(known, posed=True), strict=True))
    radii = overlays.radii(rig)
    now = {name: puppet.place_of(name) for name in names}
    for name in names:
        nearest = min(known, key=lambda other: np.hypot(*(last[other] - now[name])))
        radii.setdefault(name, radii[nearest])
    rig.skeleton.mend(last, now)
    rig.circles = np.array([[*rig.stored(now[name]), radii[name]] for name in names])
    _resized(puppet, "circles", "circle", len(names))
    _resized(puppet, "circles", "capsule", len(rig.skeleton.bones))


def _keep_circles(puppet: Puppet) -> None:
    """The circles of a cover rest where the last pose left them."""
    rig, items = puppet.rig, {item.get("id"): item for item in puppet.items["circles"]}
    for i, circle in enumerate(rig.circles):
        if (item := items.get(marks.item_id(rig.key, "circle", i))) is not None and rig.is_posed:
            circle[:2] = rig.stored(puppet.placements[item].centre)


def rebind(drawing: Drawing, puppets: Sequence[Puppet]) -> None:
    """The artwork's present look becomes its rest shape, with each pin at rest where it is."""
    for puppet in puppets:
        rig = puppet.rig
        if rig.is_posed:
            # The outline and the axis were those of a rest shape that is now gone.
            for item in (*puppet.items["outline"], *puppet.items["axis"]):
                tree.detach(item)
            puppet.items.update(outline=[], axis=[])
        (_rejoin if rig.skeleton.is_jointed else _keep_circles)(puppet)
        rig.pins = {name: np.array([rig.stored(puppet.place_of(name))] * 2) for name in puppet.pins}
        rig.skeleton.rest()
        rig.skeleton.rename({name: name for name in puppet.pins})
        joints.show_angles(puppet)
        draw_bones(puppet)
    artwork = [top for puppet in puppets for top in puppet.artwork]
    snapshot.forget(drawing, artwork, {puppet.rig.key for puppet in puppets})


def draw_bones(puppet: Puppet) -> None:
    """Makes the graph of a jointed rig show its bones, and where each part hangs."""
    rig, skeleton = puppet.rig, puppet.rig.skeleton
    if not skeleton.is_jointed:
        return
    taken = {name for part in skeleton.parts for name in part.pins}
    body, lines = [name for name in rig.pins if name not in taken], list(skeleton.bones)
    for hinge in (part.pins[0] for part in skeleton.parts if body):
        distances = [np.hypot(*(rig.pins[name][0] - rig.pins[hinge][0])) for name in body]
        lines.append((body[int(np.argmin(distances))], hinge))
    for line, ends in zip(_resized(puppet, "graph", "edge", len(lines)), lines, strict=False):
        look.connect(line, ends)
