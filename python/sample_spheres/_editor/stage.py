"""A figure at rest by itself, which can be drawn quickly with any rig and in any pose."""

import copy
import itertools
import pickle
from collections.abc import Iterable
from contextlib import ExitStack

from .. import _api
from .._api import arrays, messages
from .._api.binding import Binding
from .._api.messages import Rect, RigRecord
from .._api.recursion import deep_recursion
from .._plane import from_xy
from .._rig.puppet import Puppet
from .._svg import layers, tree
from .._svg.drawing import Drawing
from .._svg.look import LABEL
from .._svg.tree import Element
from .._warp import reposing
from .._warp.binding import bound
from .._warp.posing import Poser
from . import document, pictures
from .pictures import Picture

_ROOM = 1
"""The rest of the drawing is shown up to so many of the figure's sizes from it or the page."""


def box_around(points: Iterable[complex]) -> Rect:
    xs, ys = zip(*((point.real, point.imag) for point in points), strict=True)
    return {"x0": min(xs), "y0": min(ys), "x1": max(xs), "y1": max(ys)}


def corners(box: Rect) -> list[complex]:
    return [complex(box["x0"], box["y0"]), complex(box["x1"], box["y1"])]


def _name_of(puppet: Puppet) -> str:
    tops = puppet.artwork() if puppet.record["ids"] else []
    return (tops[0].get(LABEL) or puppet.key) if tops else "The whole drawing"


def _bounds(puppet: Puppet) -> Rect:
    artwork = puppet.figure()["artwork"]
    shape = puppet.drawing.read(
        lambda source: _api.read_shape({"source": source, "artwork": artwork}), [artwork]
    )
    outline = (point for ring in shape["unit_rings"] for point in arrays.points(ring))
    return box_around(point * shape["size"] + from_xy(shape["centre"]) for point in outline)


class Stage:
    """Nothing in the editor changes the artwork at rest, so all its states share one stage."""

    def __init__(self, source: document.Opened) -> None:
        puppet, everyone = source.load()
        drawing = puppet.drawing
        self.source, self.figures = source, {one.key: _name_of(one) for one in everyone}
        """The name of each figure in the document, by key."""
        reposing.bring_to_rest(drawing, puppet)
        reposing.check_path_effects_around(puppet)
        self.record: RigRecord = {**puppet.record, "objects": []}
        """As it was opened. Where the objects stand is of use only in the document."""
        self.pin_labels = {name: pin.get(LABEL) for name, pin in puppet.pins.items()}
        self.taken_ids = {*drawing.by_id}
        self.new_ids: dict[str, int] = {}
        self._objects, self.page = layers.objects_in(puppet.artwork()), drawing.inspect().page
        # It is read before anything is taken out, so that what Done would refuse is refused now.
        self.drawing, self.bounds = drawing, _bounds(puppet)

        pictures.quieten(drawing, puppet.pins.values())
        self.backdrop = self._backdrop(drawing.copy()) if self.record["ids"] else None
        """The rest of the drawing, unless the figure is all of it."""
        pictures.isolate(drawing, puppet.artwork())
        self._bindings = ExitStack()
        self._bound: tuple[object, Binding] | None = None

    def _backdrop(self, drawing: Drawing) -> Picture:
        for top in drawing.select(self.record["ids"], missing_ok=True):
            pictures.hide(top)
        low, high = corners(self.bounds)
        room = _ROOM * abs(high - low) * (1 + 1j)
        both = [*corners(self.page), low, high]
        window = box_around(point + way * room for point in both for way in (-1, 1))
        return pictures.still(pictures.framed(drawing, self.page), window)

    def puppet(self, record: RigRecord) -> Puppet:
        """The figure with a copy of a record, to be changed."""
        # This is done for each frame, and is far quicker than `deepcopy`.
        return Puppet(self.drawing, self.source.key, pickle.loads(pickle.dumps(record)))

    def id_of(self, element: Element) -> str:
        """The id of an object. One that has none gets one, which the result has if it needs it."""
        if self.drawing.by_id.get(name := element.get("id", "")) is not element:
            names = (f"{tree.tag(element)}-{number}" for number in itertools.count())
            name = next(name for name in names if name not in self.taken_ids)
            self.taken_ids.add(name)
            self.new_ids[name] = self._objects.index(element)
            element.set("id", name)
            self.drawing.changed()
        return name

    def binding(self, puppet: Puppet) -> Binding:
        """It is made anew only when the rig has changed."""
        basis = (puppet.rig, puppet.record["parts"])
        if self._bound is None or self._bound[0] != basis:
            self.release()
            (binding,) = self._bindings.enter_context(
                bound(self.drawing, [(puppet.figure(), puppet.rig)])
            )
            if not isinstance(binding, Binding):
                raise binding
            self._bound = (copy.deepcopy(basis), binding)
        return self._bound[1]

    def release(self) -> None:
        self._bound = None
        self._bindings.close()

    def posed(self, drawn: messages.Drawn) -> Element:
        """The figure with the edits of a pose, which are made just as Puppet Warp makes them."""
        posed = self.drawing.copy()
        with deep_recursion():
            poser = Poser(posed)
            poser.pose(self.source.key, drawn)
            poser.close_for_show(self.record["ids"])
        return pictures.framed(posed, self.page)

    def result(self, record: RigRecord) -> bytes:
        return document.finished(self.source, copy.deepcopy(record), self.new_ids)
