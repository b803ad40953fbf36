"""Bending artwork for good, without a rig."""

from collections.abc import Mapping

import numpy as np

from .. import _api
from .._api import messages
from .._rig import snapshot
from .._rig.rig import Rig
from .._svg import marks, tree
from .._svg.drawing import Drawing
from .._svg.options import ReadOptions
from .._svg.tree import Element
from .posing import Poser, flowing_texts


def bend(
    drawing: Drawing, pins: Mapping[str, tuple[messages.Array, messages.Array]]
) -> list[Element]:
    """Poses the objects with some ids, each by pins at rest and now. Gives the new definitions."""
    earlier = set(tree.having(drawing.root, marks.COPY))
    requests: list[messages.Rig] = [
        {
            "artwork": drawing.artwork([drawing.by_id[name]]),
            "names": [name] * len(messages.decode(rest)),
            "rest": rest,
            "now": now,
            "armature": {"bones": [], "turns": []},
            "points": messages.encode([]),
            "paths": [],
        }
        for name, (rest, now) in pins.items()
    ]
    flowing, artworks = (
        drawing.numbered(flowing_texts(drawing)),
        [one["artwork"] for one in requests],
    )
    plans = drawing.read(lambda source: _api.pose(source, requests, [], flowing), artworks)
    poser = Poser(drawing)
    for name, plan in zip(pins, plans, strict=True):
        poser.pose(name, plan)
    no_circles = np.empty((0, 3))
    poser.close(
        [Rig(name, [name], ReadOptions(), drawing.renderer, 1.0, {}, no_circles) for name in pins]
    )
    made = [one for one in tree.having(drawing.root, marks.COPY) if one not in earlier]
    snapshot.forget(drawing, drawing.select(list(pins)), pins.keys())
    return [definition for definition in made if definition.getparent() is not None]
