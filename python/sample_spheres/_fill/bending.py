"""Bending the prototypes of a fill for good, without storing a rig."""

from collections.abc import Mapping

from .._api import arrays, messages
from .._api.binding import Binding, draw_together
from .._api.recursion import deep_recursion
from .._plane import IDENTITY, to_xy
from .._rig import snapshot
from .._rig.puppet import BODY
from .._rig.record import rest_pose
from .._svg import marks, tree
from .._svg.drawing import Drawing
from .._svg.options import ReadOptions
from .._svg.tree import Element
from .._warp.binding import bound
from .._warp.posing import Poser


def _rig(rest: messages.Array) -> messages.Rig:
    joints: list[messages.Joint] = [
        {
            "id": str(i),
            "rest": to_xy(place),
            "radius": 0,
            "piece": BODY,
            "is_hinge": False,
            "is_on_paint": False,
        }
        for i, place in enumerate(arrays.points(rest))
    ]
    return {"frame": IDENTITY, "joints": joints, "bones": [], "is_jointed": False, "anatomy": None}


def _pose(now: messages.Array) -> messages.Pose:
    placed = {str(i): to_xy(place) for i, place in enumerate(arrays.points(now))}
    return {**rest_pose(), "placed": placed}


def bend(
    drawing: Drawing, pins: Mapping[str, tuple[messages.Array, messages.Array]]
) -> list[Element]:
    """Poses the objects with some ids, each by pins at rest and now. Gives the new definitions."""
    earlier, asked = set(tree.having(drawing.root, marks.COPY)), list[messages.ToDraw]()
    figures: list[tuple[messages.Figure, messages.Rig]] = [
        ({"artwork": drawing.artwork([drawing.by_id[name]]), "parts": []}, _rig(rest))
        for name, (rest, _) in pins.items()
    ]
    with bound(drawing, figures) as bindings, deep_recursion():
        for binding, (_, now) in zip(bindings, pins.values(), strict=True):
            if not isinstance(binding, Binding):
                raise binding
            asked.append({"handle": binding.handle, "pose": _pose(now), "points": [], "paths": []})
        poser = Poser(drawing)
        for name, drawn in zip(pins, draw_together(asked), strict=True):
            if not isinstance(drawn, dict):
                raise drawn
            poser.pose(name, drawn)
        poser.close([([name], ReadOptions()) for name in pins])
    made = [one for one in tree.having(drawing.root, marks.COPY) if one not in earlier]
    snapshot.forget(drawing, drawing.select(list(pins)), pins.keys())
    return [definition for definition in made if definition.getparent() is not None]
