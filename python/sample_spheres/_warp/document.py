"""Pose, reset, rebind and finish.

A pose is always made from the artwork at rest: the last pose is taken off first, with the user's
edits carried over. Each step deals with all the rigs at once, which keeps the cost linear.
"""

import sys
import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .. import _api, _arrays, _files
from .._api import messages
from .._errors import Notice, OptionError, PoseError, quoted, unhandled
from .._files import Source
from .._options import single_number, takes
from .._rig import anchors, format1, rig, snapshot
from .._svg import layers, load, tree
from .._svg.drawing import Drawing, id_list
from .._svg.tree import INKSCAPE, SVG, Element
from . import additions, duplicates, joints, overlays, puppet, rebinding
from .options import WarpOptions
from .posing import Poser, flowing_texts
from .puppet import Puppet
from .unposing import Unposer

_CALLS_PER_LEVEL = 8
"""Python calls that posing nests for each level of groups and clones, with some to spare."""


def _find_puppets(drawing: Drawing) -> list[Puppet]:
    rigs = rig.read_all(drawing)
    puppets = puppet.find_all(drawing, rigs)
    while twin := duplicates.split_one(drawing, puppets):
        rigs.append(twin)
        puppets = puppet.find_all(drawing, rigs)
    return puppet.find_all(drawing, rigs) if additions.adopt_strays(drawing, puppets) else puppets


def _chosen(drawing: Drawing, puppets: list[Puppet], ids: list[str]) -> list[Puppet]:
    """The rigs of the artwork and the pins with these ids, or all of them."""
    if not ids:
        return puppets
    drawing.select(ids)
    elements = [drawing.by_id[name] for name in ids]
    keys = {*layers.results_touching(drawing, elements)}
    keys.update(key for element in elements for key in layers.keys_of(element))
    if chosen := [one for one in puppets if one.rig.key in keys]:
        return chosen
    raise PoseError(f"{quoted(ids[0])} has no pins; sample it first, or select nothing to pose all")


def _check_apart(puppets: Sequence[Puppet]) -> None:
    """Two rigs on one object would each undo the other's pose."""
    owners = {top: one.rig.key for one in puppets for top in one.artwork}
    for top, key in owners.items():
        if other := next((owners[up] for up in top.iterancestors() if up in owners), None):
            raise PoseError(
                f"the rigs {quoted(other)} and {quoted(key)} share artwork; "
                "sample just one of them again"
            )


@dataclass(frozen=True)
class _Orders:
    """What the options ask of pins, by id."""

    steps: dict[str, _arrays.Floats]
    turns: dict[str, float]

    @classmethod
    def read(cls, puppets: Sequence[Puppet], options: WarpOptions) -> "_Orders":
        known, move, turn = (
            {name for one in puppets for name in one.pins},
            options.move or {},
            options.turn or {},
        )
        for name in (*move, *turn):
            if name not in known:
                example = f", such as {min(known)}" if known else ""
                raise OptionError(
                    f"no pin has the id {quoted(name)}; give the id of a pin{example}"
                )
        steps = {
            name: _arrays.points([move[name]], f"the move of {quoted(name)}")[0] for name in move
        }
        turns = {name: single_number(turn[name], f"the turn of {quoted(name)}") for name in turn}
        return cls(steps, turns)


def _needs_work(one: Puppet, options: WarpOptions, orders: _Orders) -> bool:
    is_ordered = any(name in orders.steps or name in orders.turns for name in one.pins)
    is_dragged = bool(is_ordered or one.moved_pins() or joints.turned_pins(one))
    match options.action:
        case "finish":
            return is_dragged
        case "rebind":
            return True
        case "pose" | "reset":
            is_moved = not _arrays.is_identity(one.movement.matrix)
            has_other_pins = one.pins.keys() != one.rig.pins.keys()
            return (
                is_dragged or is_moved or has_other_pins or one.rig.is_posed or bool(one.recorded())
            )
        case _:
            raise unhandled(options.action)


def _return_to_rest(drawing: Drawing, puppets: Sequence[Puppet]) -> dict[str, list[str]]:
    """Takes the last pose off. Gives the edits that this lost, for each rig that had any."""
    new_objects = [additions.new_objects(one) for one in puppets]
    unposer = Unposer(drawing, puppets[0].placements)
    try:
        conflicts = {one.rig.key: unposer.unpose(one.artwork, one.space()) for one in puppets}
        unposer.close_frames(set(conflicts))
    except (KeyError, TypeError, IndexError, AttributeError, np.linalg.LinAlgError):
        raise PoseError(
            "the stored rest shape is damaged; keep the pose by sampling the artwork again"
        ) from None
    snapshot.sweep(drawing)
    for one, objects in zip(puppets, new_objects, strict=True):
        conflicts[one.rig.key] += additions.trace_back(drawing, one, objects)
    return {key: found for key, found in conflicts.items() if found}


def _move_pins(one: Puppet, orders: _Orders) -> None:
    for name in (name for name in one.pins if name in orders.steps):
        one.put_pin(name, one.place_of(name) + orders.steps[name])


def _place_pins(
    one: Puppet, options: WarpOptions, orders: _Orders, before: Collection[str]
) -> None:
    """Stores the pose that the pins ask for. `before` are the pins that the last pose had."""
    names, skeleton = list(one.pins), one.rig.skeleton
    if not names:
        one.rig.pins = {name: both[[0, 0]] for name, both in one.rig.pins.items()}
        skeleton.rest()
        return
    at_rest = {name: both[0] for name, both in one.rig.pins.items()}
    skeleton.mend({name: at_rest[name] for name in before}, {name: at_rest[name] for name in names})
    if set(names) != set(before):
        rebinding.draw_bones(one)
    if options.action == "reset":
        for name, place in zip(names, one.rig.places(names, posed=False), strict=True):
            one.put_pin(name, place)
        skeleton.rest()
        one.store_pins()
    else:
        turned = {name: turn for name, turn in joints.turned_pins(one).items() if name in before}
        joints.steady(one, turned)
        for name in (name for name in names if name in orders.turns):
            turned[name] = turned.get(name, 0) + one.rig.handedness * orders.turns[name]
        _move_pins(one, orders)
        dragged = set(one.moved_pins())
        moved = [name for name in names if name in dragged or name in orders.steps]
        joints.note_changes(one, moved, turned, joints.uses_bones(one, options.bones))
        skeleton.rename({name: name for name in names})
        one.store_pins()
        joints.follow(one)
    joints.show_angles(one)


def _check_path_effects_around(artwork: Sequence[Element]) -> None:
    for group in (up for top in artwork for up in top.iterancestors()):
        if group.get(snapshot.PATH_EFFECT):
            raise PoseError(
                f"the path effect of {tree.describe(group)} would redraw the posed artwork in it; "
                "sample that whole group instead"
            )


def _plans(drawing: Drawing, puppets: Sequence[Puppet]) -> list[list[messages.Posed]]:
    """For each rig, the plan for its body and those for its parts."""
    each = [one.requests(drawing, overlays.centres(one), overlays.paths(one)) for one in puppets]
    requests = [request for own in each for request in own]
    layer_groups = [
        g for g in drawing.root.iter(SVG + "g") if g.get(INKSCAPE + "groupmode") == "layer"
    ]
    fixed = drawing.numbered(layer_groups), drawing.numbered(flowing_texts(drawing))
    artworks = [request["artwork"] for request in requests]
    plans = iter(drawing.read(lambda source: _api.pose(source, requests, *fixed), artworks))
    return [[next(plans) for _ in own] for own in each]


def _pose(drawing: Drawing, puppets: Sequence[Puppet]) -> None:
    """Gives artwork that is at rest the pose that its rig has stored, and saves the rigs."""
    posed = [one for one in puppets if one.rig.is_posed]
    for one in posed:
        _check_path_effects_around(one.rig.artwork(drawing))
    plans = _plans(drawing, posed) if posed else []
    poser = Poser(drawing)
    for one, own in zip(posed, plans, strict=True):
        for plan in own:
            poser.pose(one.rig.key, plan)
        overlays.redraw(one, messages.decode(own[0]["points"]), own[0]["paths"])
        for notice in (notice for plan in own for notice in plan["notices"]):
            warnings.warn(f"in posing {quoted(one.rig.key)}, {notice}", Notice, stacklevel=1)
    for one in puppets:
        if not one.rig.is_posed:
            overlays.redraw(one, overlays.centres(one), None)
    facts = poser.close([one.rig for one in puppets])
    for one, landmarks in zip(puppets, facts.landmarks, strict=True):
        one.rig.anchors = anchors.chosen_from(landmarks)
    rig.save_all(drawing, [one.rig for one in puppets])


def _finish(drawing: Drawing, rigs: Sequence[rig.Rig]) -> None:
    drawing.changed()
    keys = {one.key for one in rigs}
    is_everything = keys == {one.key for one in rig.read_all(drawing)}
    artwork = [top for one in rigs for top in drawing.select(one.ids, missing_ok=True)]
    snapshot.forget(drawing, [drawing.root] if is_everything else artwork, keys)
    layers.remove(drawing, keys)


def _busy(
    drawing: Drawing, puppets: Sequence[Puppet], options: WarpOptions, orders: _Orders
) -> Iterator[Puppet]:
    """The rigs that have to be posed again or reset."""
    for one in puppets:
        if options.action == "finish" and one.rig.missing(drawing):
            continue
        one.rig.artwork(drawing)
        if not one.pins and options.action in ("pose", "rebind"):
            raise PoseError(
                f"the pins of {quoted(one.rig.key)} are gone; draw some in the pins layer, or "
                "sample again"
            )
        one.follow_artwork()
        if _needs_work(one, options, orders):
            overlays.reconnect(one)
            yield one


def _perform(
    drawing: Drawing, options: WarpOptions, as_they_are: Collection[str]
) -> dict[str, list[str]]:
    """Carries out the action, but does not pose the rigs with the keys `as_they_are` again.

    If that would lose edits, it stops half way, and gives those for each rig.
    """
    format1.upgrade(drawing)
    renderers = sorted({one.renderer for one in rig.read_all(drawing)})
    if not renderers:
        raise PoseError("there are no pins; sample the artwork first, with the pins layer on")
    # Each rig is read as it was when it was sampled, so those of one renderer go together.
    for drawing.renderer in renderers:
        everyone = _find_puppets(drawing)
        chosen = _chosen(drawing, everyone, id_list(options.ids))
        orders = _Orders.read(chosen, options)
        if options.action != "finish":
            _check_apart(everyone)
        own = [one for one in chosen if one.rig.renderer == drawing.renderer]
        own = [one for one in own if one.rig.key not in as_they_are]
        if not (busy := list(_busy(drawing, own, options, orders))):
            continue
        if options.action == "rebind":
            for one in busy:
                _move_pins(one, orders)
            rebinding.rebind(drawing, busy)
        else:
            before = [list(one.rig.pins) for one in busy]
            conflicts = _return_to_rest(drawing, busy)
            if conflicts and not options.discard_edits:
                return conflicts
            for one, names in zip(busy, before, strict=True):
                _place_pins(one, options, orders, names)
        _pose(drawing, busy)
    if options.action == "finish":
        _finish(drawing, [one.rig for one in chosen])
    return {}


def to_svg(source: Source, options: WarpOptions) -> bytes:
    needed = _CALLS_PER_LEVEL * _api.about()["most_depth"]
    sys.setrecursionlimit(max(sys.getrecursionlimit(), needed))
    content, as_they_are = _files.read(source), set[str]()
    while True:
        drawing = Drawing(load.parse(content), _files.folder_of(source))
        conflicts = _perform(drawing, options, as_they_are)
        if not conflicts:
            return drawing.to_bytes()
        if options.action != "finish":
            raise PoseError(
                f"{next(iter(conflicts.values()))[0]}; keep the edit with the finish action and "
                "sample again, or choose to discard edits"
            )
        as_they_are.update(conflicts)  # Finish keeps those edits, and starts again.


@takes(WarpOptions)
def warp_svg(source: Source, options: WarpOptions) -> bytes:
    """The sampled SVG document with its artwork posed by its pins, as UTF-8.

    `move` maps pin ids to (dx, dy) in user units, and moves those pins first. `ids` limits the
    job to the rigs of some objects. The options are those of `sample-spheres warp`.
    """
    return to_svg(source, options)
