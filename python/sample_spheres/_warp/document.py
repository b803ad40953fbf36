"""Pose, reset, rebind and finish. A rig in trouble is left alone, and the others are done."""

import warnings
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .. import _files, _migration
from .._api import messages
from .._errors import InputError, Notice, OptionError, PoseError, SampleSpheresError, quoted
from .._files import Source
from .._options import single_number, takes
from .._plane import IDENTITY, Matrix, to_xy
from .._rig import poses, snapshot
from .._rig.loading import Rigs
from .._rig.puppet import Puppet
from .._rig.record import rest_pose
from .._svg import layers, load
from .._svg.drawing import Drawing, id_list
from . import overlays, pins, reposing
from .options import WarpOptions
from .reposing import Changed, Conflict, Troubles

_LONGEST_MOVE = 1e100
"""Longer moves overflow in the sums that would tell that they are too long."""


class _Orders(NamedTuple):
    """What the options ask of pins, by id, and of named poses."""

    moves: dict[str, complex]
    turns: dict[str, float]
    recall: str | None
    save: str | None

    @classmethod
    def read(cls, options: WarpOptions) -> "_Orders":
        moves = {name: _step(name, step) for name, step in (options.move or {}).items()}
        turns = {
            name: single_number(turn, f"the turn of {quoted(name)}")
            for name, turn in (options.turn or {}).items()
        }
        return cls(moves, turns, options.pose and options.pose.strip(), options.save_pose)

    def heeded_by(self, action: str) -> "_Orders":
        """Those that mean anything to an action. The user is told of the others."""
        ends_at_rest = action in ("reset", "rebind")
        orders = _Orders(
            {} if action == "reset" else self.moves,
            {} if ends_at_rest else self.turns,
            None if ends_at_rest else self.recall,
            None if ends_at_rest or action == "finish" else self.save,
        )
        flags = ("move", "turn", "pose", "save-pose")
        for flag, given, heeded in zip(flags, self, orders, strict=True):
            if given and not heeded:
                message = f"{flag} has no effect with the {action} action; give it with pose"
                warnings.warn(message, Notice, stacklevel=1)
        return orders


def _step(name: str, given: Sequence[float]) -> complex:
    try:
        x, y = map(float, given)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"the move of {quoted(name)} must be two numbers, x and y") from None
    if not (abs(x) < _LONGEST_MOVE and abs(y) < _LONGEST_MOVE):
        raise InputError(f"the move of {quoted(name)} must be finite, and not impossibly far")
    return complex(x, y)


def _chosen(drawing: Drawing, everyone: set[str], ids: list[str]) -> set[str]:
    """The keys of the rigs of the artwork and the pins with these ids, or of all."""
    if not everyone:
        raise PoseError("there are no pins; sample the artwork first, with the pins layer on")
    if not ids:
        return everyone
    if chosen := layers.results_of(drawing, ids) & everyone:
        return chosen
    raise PoseError(f"{quoted(ids[0])} has no pins; sample it first, or select nothing to pose all")


def _ordered(drawing: Drawing, chosen: set[str], orders: _Orders) -> set[str]:
    """The keys of the rigs whose pins the options name."""
    items = layers.items(drawing)
    owners = {pin.get("id", ""): key for key in chosen for pin in items[key]["pins"]}
    for name in (*orders.moves, *orders.turns):
        if name not in owners:
            example = f", such as {min(owners)}" if owners else ""
            raise OptionError(f"no pin has the id {quoted(name)}; give the id of a pin{example}")
    return {owners[name] for name in (*orders.moves, *orders.turns)}


def fault_of(puppet: Puppet, action: str) -> SampleSpheresError | None:
    try:
        puppet.recorded()
    except InputError as damaged:
        return damaged
    if not puppet.artwork():
        return PoseError(
            f"the artwork {quoted(puppet.record['ids'][0])} that some pins belong to is gone; "
            "bring it back and apply, or select those pins and remove them with the finish action"
        )
    if not puppet.pins and action not in ("reset", "finish"):
        return PoseError(
            f"the pins of {quoted(puppet.key)} are gone; draw some in the pins layer, or "
            "sample again"
        )
    return None


def _has_work(puppet: Puppet, changes: messages.Changes, action: str) -> bool:
    if pins.touched(changes) or action in ("rebind", "front", "back"):
        return True
    is_moved = any(Matrix(*movement["map"]) != IDENTITY for movement in puppet.movements)
    has_other_pins = puppet.pins.keys() != puppet.record["pins"].keys()
    has_other_objects = puppet.known.keys() != set(layers.objects_in(puppet.artwork()))
    is_stale = is_moved or has_other_pins or has_other_objects or bool(puppet.recorded())
    return action != "finish" and (puppet.is_posed or is_stale)


def _rebind(drawing: Drawing, puppets: Changed) -> None:
    """The artwork's present look becomes its rest shape, and each joint rests at its pin."""
    for puppet, changes in puppets.items():
        reposing.follow(puppet, changes)
        if puppet.is_posed:
            overlays.rebind(puppet)
        gestures, added = changes["gestures"], list[messages.RigEdit]()
        for name, place in puppet.new_pins().items():
            if step := gestures[name]["step"]:
                place += complex(step["x"], step["y"])
            added.append({"kind": "add", "id": name, "rest": to_xy(place), "piece": None})
        puppet.edit([{"kind": "rebind", "gestures": gestures}])
        reposing.change_joints(puppet, added)
        puppet.record["is_corrected"] = puppet.has_new_joints = True
    artwork = [top for puppet in puppets for top in puppet.artwork()]
    snapshot.forget(drawing, artwork, {puppet.key for puppet in puppets})


def _restack(puppet: Puppet, ids: list[str], to_front: bool) -> None:
    """Puts the limbs that have the pins with these ids in front of all else, or behind it."""
    anatomy = puppet.rig["anatomy"]
    limbs = [] if anatomy is None or anatomy["is_silhouette"] else anatomy["limbs"]
    chosen = [name for name in ids if any(name in limb["joints"] for limb in limbs)]
    if not limbs:
        raise PoseError(
            f"{quoted(puppet.key)} has no limbs that could cover each other; rig it for posing, "
            "with a path along each limb if need be"
        )
    if not chosen:
        raise PoseError(
            f"no pin of a limb of {quoted(puppet.key)} is chosen; select one, such as a hand's"
        )
    puppet.edit([{"kind": "restack", "id": name, "to_front": to_front} for name in chosen])


def _recall(puppet: Puppet, name: str, orders: _Orders, bones: str) -> None:
    """A named pose takes the place of the last one, and of any drags since."""
    puppet.pose.update(poses.find(puppet.record, name))
    has_bones = puppet.has_bones if bones == "auto" else bones == "on"
    nudges = pins.nudges(puppet, orders.moves, orders.turns)
    if nudges["moves"] or nudges["turns"] or has_bones != puppet.has_bones:
        pins.check_bones(puppet, has_bones)
        puppet.edit([{"kind": "nudge", "nudges": nudges, "has_bones": has_bones}])


def _repose(drawing: Drawing, puppets: Changed, options: WarpOptions, orders: _Orders) -> None:
    """Takes the last pose off, and gives each rig the pose that its pins ask for."""
    reposing.take_off(drawing, puppets, bool(options.discard_edits))
    errors = dict[Puppet, object]()
    for puppet, changes in puppets.items():
        has_bones = puppet.rig["is_jointed"] if options.bones == "auto" else options.bones == "on"
        if options.action == "reset":
            puppet.pose.update(rest_pose())
        else:
            with reposing.blamed_on(puppet, errors):
                is_recalled = orders.recall in poses.names(puppet.record)
                if orders.recall and is_recalled:
                    _recall(puppet, orders.recall, orders, options.bones)
                if options.action in ("front", "back"):
                    _restack(puppet, id_list(options.ids), options.action == "front")
                if not is_recalled:
                    pins.update_pose(puppet, changes, has_bones)
                if orders.save:
                    poses.save(puppet.record, orders.save)
    reposing.stop_for(errors)


def _finish(drawing: Drawing, keys: Collection[str], is_everything: bool) -> None:
    ids = (own for key, own in layers.results(drawing).items() if key in keys)
    artwork = [top for own in ids for top in drawing.select(own, missing_ok=True)]
    snapshot.forget(drawing, [drawing.root] if is_everything else artwork, keys)
    layers.remove(drawing, keys)
    layers.give_up_unused(drawing)


def _attempt(
    drawing: Drawing, options: WarpOptions, orders: _Orders, troubles: dict[str, SampleSpheresError]
) -> None:
    """Does the action for the rigs that are not among the `troubles`, and names those that are."""
    _migration.upgrade(drawing)
    rigs, action = Rigs(drawing), options.action
    everyone = {*rigs.faults, *(puppet.key for puppet in rigs.puppets)}
    if rigs.were_deleted and not everyone:
        return
    chosen = _chosen(drawing, everyone, id_list(options.ids))
    wanted, orders = _ordered(drawing, chosen, orders) or chosen, orders.heeded_by(action)
    puppets = [one for one in rigs.puppets if one.key in chosen]
    faults = rigs.faults | {one.key: fault for one in puppets if (fault := fault_of(one, action))}
    changed = {
        puppet: pins.read(puppet, orders.moves, orders.turns)
        for puppet in puppets
        if puppet.key not in faults and puppet.key not in troubles
    }
    known = [name for one in puppets for name in poses.names(one.record)]
    if orders.recall and known and orders.recall not in known:
        raise poses.unknown(orders.recall, known)
    busy = {
        one: own
        for one, own in changed.items()
        if orders.save or orders.recall in poses.names(one.record) or _has_work(one, own, action)
    }
    for drawing.renderer in sorted({puppet.record["renderer"] for puppet in busy}):
        own = {one: busy[one] for one in busy if one.record["renderer"] == drawing.renderer}
        if action == "rebind":
            _rebind(drawing, own)
        else:
            _repose(drawing, own, options, orders)
        reposing.put_on(drawing, own)

    failed = {key: error for key, error in (faults | troubles).items() if key in chosen}
    if action == "finish":
        # What cannot be posed again is finished as it looks, which keeps a conflicting edit.
        failed = {key: error for key, error in troubles.items() if not isinstance(error, Conflict)}
        _finish(drawing, chosen - failed.keys(), chosen - failed.keys() == everyone)
    if wanted <= failed.keys():
        raise failed[min(wanted)]
    for key, error in failed.items():
        warnings.warn(f"{quoted(key)} was left alone: {error}", Notice, stacklevel=1)
    for notice in rigs.notices if action != "finish" else ():
        warnings.warn(notice, Notice, stacklevel=1)


def to_svg(source: Source, options: WarpOptions) -> bytes:
    content, orders = _files.read(source), _Orders.read(options)
    troubles: dict[str, SampleSpheresError] = {}
    while True:
        drawing = Drawing(load.parse(content), _files.folders_of(source))
        try:
            _attempt(drawing, options, orders, troubles)
        except Troubles as found:
            troubles.update(found.errors)  # It starts again from the file, without those rigs.
        else:
            return drawing.to_bytes()


@takes(WarpOptions)
def warp_svg(source: Source, options: WarpOptions) -> bytes:
    """The sampled SVG document with its artwork posed by its pins, as UTF-8.

    `move` maps pin ids to (dx, dy) in user units, and moves those pins first. `save_pose` stores
    the result under a name, and `pose` recalls it. `ids` limits the job to the rigs of some
    objects. The options are those of `sample-spheres warp`.
    """
    return to_svg(source, options)
