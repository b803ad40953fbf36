"""Making objects a part of a figure whose rig the user has corrected or posed, and keeping that."""

from collections.abc import Container

from .. import _api
from .._api import messages
from .._errors import PoseError
from .._rig import record
from .._rig.puppet import BODY, Puppet
from .._svg import marks, tree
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


def add_last_part(puppet: Puppet, sampling: messages.Sampling, taken: Container[str]) -> None:
    """Gives the rig joints for the last part in its record, with ids that are not `taken`."""
    figure, known = puppet.figure(), {*puppet.record["pins"]}

    def rigged(source: messages.Source) -> messages.Rig:
        return _api.free_part(
            {"source": source, "figure": figure, "rig": puppet.rig, "sampling": sampling}
        )

    rig = puppet.drawing.read(rigged, [figure["artwork"]])
    if all(joint["piece"] != BODY for joint in rig["joints"]):
        raise PoseError("that part would take every joint of the body; choose a smaller one")
    puppet.take_joints(rig)
    new = (name for name in puppet.record["pins"] if name not in known)
    names = dict(zip(new, marks.free_ids(puppet.key, "pin", taken), strict=False))
    record.rename_joints(puppet.record, names)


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
            add_last_part(puppet, sampling, drawing.by_id)
            pins.add_missing(puppet)
            overlays.rejoin(puppet, puppet.edit([])["graph"])
            drawing.changed()
        puppet.record["is_corrected"] = True
