"""What the user says of a creature: in the options, by drawing on it, and in its earlier rig."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Sequence

from .. import _api
from .._api import arrays, messages
from .._errors import OptionError
from .._plane import Matrix, from_xy, to_xy
from .._rig import record
from .._rig.puppet import BODY, Puppet
from .._svg import tree, values
from .._svg.drawing import Drawing, Landmarks
from .._svg.tree import Element
from .options import DocumentOptions

_MOST_JOINTS = 6
"""A path with more nodes was drawn freehand, and only its ends and its middle are joints."""


def _points(drawing: Drawing, path: Element, is_loop: bool) -> list[complex]:
    """In root units."""
    points = values.path_points(path.get("d", ""), is_loop) if tree.tag(path) == "path" else []
    if len(points) < (3 if is_loop else 2):
        wanted = "a loop around the limb" if is_loop else "a path from the limb's root to its end"
        raise OptionError(
            f"{tree.describe(path)} is not {wanted}; draw one with the pen, and select only that"
        )
    if not is_loop and len(points) > _MOST_JOINTS:
        points = [points[0], points[len(points) // 2], points[-1]]
    placed = drawing.inspect([path]).placements[path]
    return [placed.outer @ placed.own @ point for point in points]


def _nearest(landmarks: Iterable[Landmarks], points: Sequence[complex]) -> Element | None:
    def distance(one: Landmarks) -> float:
        return min(abs(mark - point) for mark in arrays.points(one.points) for point in points)

    nearest = min((one for one in landmarks if one.points), key=distance, default=None)
    return None if nearest is None else nearest.object


def take_drawn(
    drawing: Drawing, ids: list[str], options: DocumentOptions
) -> tuple[messages.Hints, Element]:
    """Removes the paths that the user has drawn on a figure. Gives the hints with those among
    them, and an object of that figure."""
    if not ids:
        raise OptionError("nothing is selected; draw a path on the figure, and select that")
    paths, hints = drawing.select(ids), options.hints()
    drawn = [_points(drawing, path, options.selection == "cut") for path in paths]
    for points in drawn:
        if options.selection == "cut":
            hints["marks"]["cuts"].append([*map(to_xy, points)])
        elif options.selection != "figure":
            hints["marks"]["limbs"].append(
                {"role": options.selection, "joints": [*map(to_xy, points)]}
            )
    for path in paths:
        tree.detach(path)
    drawing.changed()
    (landmarks,) = drawing.inspect(artworks=[drawing.artwork([drawing.root])]).landmarks
    if (under := _nearest(landmarks, drawn[0])) is None:
        raise OptionError("there is no figure under the path; draw it on one")
    return hints, under


def with_earlier(hints: messages.Hints, puppet: Puppet) -> messages.Hints:
    """The hints with those that a figure's rig has kept, where the figure stands now."""
    anatomy = puppet.rig["anatomy"]
    if anatomy is None:
        return hints
    moved, pins = Matrix(*puppet.movements[BODY]["map"]), puppet.record["pins"]
    is_corrected = puppet.record["is_corrected"] and not anatomy["is_silhouette"]
    limbs: list[messages.GivenLimb] = [
        {
            "role": limb["role"],
            "joints": [to_xy(moved @ complex(*pins[name][:2])) for name in limb["joints"]],
        }
        for limb in anatomy["limbs"]
        if limb["is_given"] or is_corrected
    ]
    # A pose becomes the new rest shape, and in that the paths have been cut already.
    cuts = [
        [to_xy(moved @ puppet.frame @ from_xy(point)) for point in loop]
        for loop in ([] if puppet.is_posed else anatomy["cuts"])
    ]
    facing = anatomy["facing"] if anatomy["is_facing_given"] else None
    if (moved @ puppet.frame).determinant < 0 and facing in ("left", "right"):
        facing = "right" if facing == "left" else "left"
    return {**hints, "facing": hints["facing"] or facing, "earlier": {"limbs": limbs, "cuts": cuts}}


def inherit(heir: Puppet, earlier: Puppet) -> None:
    """Gives a fresh rig the named poses, the clip and the gifts of its figure's last one."""
    anatomy, heir.record["clip"] = earlier.rig["anatomy"], earlier.record["clip"]
    if earlier.record["poses"] or (anatomy and anatomy["gifts"]):
        moved = copy.deepcopy(earlier.record)
        moved["rig"]["frame"] = Matrix(*earlier.movements[BODY]["map"]) @ earlier.frame
        # A new pin has the id of some old one, but need not be the same joint.
        record.rename_joints(moved, {name: f"earlier {name}" for name in moved["pins"]})
        edit: messages.RigEdit = {"kind": "replace", "fresh": heir.rig, "is_baked": True}
        edited = _api.edit_rig({"record": moved, "edits": [{"kind": "reframe"}, edit]})
        heir.take(edited["rig"], edited["pose"])
        heir.record["poses"] = edited["poses"]


def earlier_rigs(
    drawing: Drawing, puppets: Sequence[Puppet], figures: Sequence[list[str]]
) -> dict[int, Puppet]:
    """For the place of each of some figures that holds just one rig, and all of it, that rig."""
    places = {top: i for i, ids in enumerate(figures) for top in drawing.select(ids)}

    def figure_of(element: Element) -> int | None:
        return next(
            (places[up] for up in (element, *element.iterancestors()) if up in places), None
        )

    held: dict[int | None, list[Puppet]] = defaultdict(list)
    for puppet in puppets:
        holders = {*map(figure_of, puppet.known)}
        held[holders.pop() if len(holders) == 1 else None].append(puppet)
    return {i: own[0] for i, own in held.items() if i is not None and len(own) == 1}
