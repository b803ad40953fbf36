"""Making objects a part of a figure whose rig the user has corrected or posed, and keeping that."""

import itertools

from .. import _api
from .._api import messages
from .._rig import record
from .._rig.puppet import BODY, Puppet
from .._svg import look, marks, tree
from .._svg.drawing import Drawing
from .._warp import overlays, pins, reposing
from .parts import overlap


def is_worth_keeping(puppet: Puppet) -> bool:
    """Whether the rig holds any of the user's work. Otherwise a new rig suits the figure better."""
    has_other_pins = puppet.pins.keys() != puppet.record["pins"].keys()
    has_work = puppet.is_posed or puppet.record["is_corrected"] or has_other_pins
    is_jointed = puppet.rig["is_jointed"] and bool(puppet.pins)
    return is_jointed and (has_work or bool(pins.touched(pins.read(puppet, {}, {}))))


def _drop_overlapping_parts(puppet: Puppet, ids: list[str]) -> None:
    objects = puppet.drawing.select(ids)
    for piece, tops in enumerate(puppet.parts(), BODY + 1):
        if overlap(tops, objects):
            for joint in (one for one in puppet.rig["joints"] if one["piece"] == piece):
                tree.detach(puppet.pins.pop(joint["id"]))
    reposing.change_joints(puppet, [])
    puppet.drawing.changed()


def _add_pins(puppet: Puppet) -> None:
    """Gives each new joint an id, and a pin like the others."""
    root = puppet.rig["anatomy"] and puppet.rig["anatomy"]["root"]
    drawing, model = puppet.drawing, puppet.pins[min(puppet.pins, key=lambda name: name == root)]
    free = (
        name
        for i in itertools.count()
        if (name := marks.item_id(puppet.key, "pin", i)) not in drawing.by_id
    )
    names = {one["id"]: next(free) for one in puppet.rig["joints"] if one["id"] not in puppet.pins}
    record.rename_joints(puppet.record, names)
    for name in names.values():
        pin = model.makeelement(model.tag, {**model.attrib, "id": name})
        tree.assign(pin, look.LABEL, None)
        pin.tail = model.tail
        next(reversed(puppet.pins.values())).addnext(pin)
        puppet.pins[name] = pin
    drawing.changed()


def free(
    drawing: Drawing, puppet: Puppet, parts: list[list[str]], sampling: messages.Sampling
) -> None:
    """Makes the objects with each list of ids a part."""
    with reposing.at_rest(drawing, puppet):
        for ids in parts:
            if ids in puppet.record["parts"]:
                continue
            _drop_overlapping_parts(puppet, ids)
            artwork = set(puppet.artwork())
            puppet.record["ids"] += [
                name for name in ids if not tree.lies_in(drawing.by_id[name], artwork)
            ]
            puppet.record["parts"].append(ids)
            figure = puppet.figure()

            def rigged(source: messages.Source, figure: messages.Figure = figure) -> messages.Rig:
                return _api.free_part(
                    {"source": source, "figure": figure, "rig": puppet.rig, "sampling": sampling}
                )

            puppet.take(drawing.read(rigged, [figure["artwork"]]), puppet.pose)
            _add_pins(puppet)
            overlays.rejoin(puppet, puppet.edit([])["graph"])
            drawing.changed()
        puppet.record["is_corrected"] = True
