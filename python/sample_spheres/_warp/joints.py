"""Reading what the user did to the joints of a rig, and letting the other joints follow."""

import math
from collections.abc import Collection, Mapping

import numpy as np

from .. import _api
from .._api import messages
from .._errors import PoseError, quoted
from .._rig.skeleton import Bone
from .._svg import look
from . import overlays, pins
from .puppet import Puppet

_UNTURNED = 0.05
"""A pin that is turned by fewer degrees has only been rounded by an editor."""

_SLIP = 0.005
"""Inkscape can turn a pin about a point beside its centre, by up to this share of the size."""

_ANGLE_DIGITS = 6

_SAME_STEP = 1e-4
"""Pins were dragged together if their steps agree within this share of the size."""


def _least(degrees: float) -> float:
    """The same direction, from -180 to 180 degrees."""
    return round((degrees + 180) % 360 - 180, _ANGLE_DIGITS)


def uses_bones(puppet: Puppet, choice: str) -> bool:
    return choice == "on" or (choice == "auto" and puppet.rig.skeleton.is_jointed)


def _shows_angles(puppet: Puppet) -> bool:
    """Only a joint shows a direction. Turning any other pin means nothing."""
    return puppet.rig.skeleton.is_jointed


def turned_pins(puppet: Puppet) -> dict[str, float]:
    """The degrees by which the user has turned pins since the last pose."""
    if not _shows_angles(puppet) or puppet.were_pins_left_behind:
        return {}
    rig, turned = puppet.rig, {}
    for name in puppet.kept_pins:
        shown = pins.angle(puppet.placements[puppet.pins[name]], rig.placement)
        turned[name] = _least(shown - rig.skeleton.angles.get(name, 0))
    return {name: degrees for name, degrees in turned.items() if abs(degrees) > _UNTURNED}


def steady(puppet: Puppet, turned: Collection[str]) -> None:
    """Puts the pins back that have only slipped as they were turned. They were not placed."""
    for name, last in zip(turned, puppet.rig.places(list(turned), posed=True), strict=True):
        if np.hypot(*(puppet.place_of(name) - last)) < _SLIP * puppet.rig.size:
            puppet.put_pin(name, last)


def _bones_of_graph(puppet: Puppet) -> list[Bone]:
    ends = ([line.get(end, "")[1:] for end in look.ENDS] for line in puppet.items["graph"])
    bones = [(a, b) for a, b in ends if a != b and a in puppet.pins and b in puppet.pins]
    if not bones and len(puppet.pins) > 1:
        raise PoseError(
            f"{quoted(puppet.rig.key)} has no graph to take bones from; sample it with the joints "
            "method"
        )
    return bones


def note_changes(
    puppet: Puppet, moved: Collection[str], turned: Mapping[str, float], with_bones: bool
) -> None:
    """Adds the pins that were `moved` and `turned` to what the rig knows of its last pose."""
    rig, skeleton = puppet.rig, puppet.rig.skeleton
    if not skeleton.is_on:
        skeleton.placed = [name for name, (rest, last) in rig.pins.items() if (rest != last).any()]
    if not skeleton.is_jointed:
        skeleton.bones = _bones_of_graph(puppet) if with_bones else []
    steps = np.reshape([puppet.place_of(name) for name in moved], (-1, 2)) - rig.places(
        list(moved), posed=True
    )
    if len(moved) == len(puppet.pins) > 1 and np.ptp(steps, axis=0).max() < _SAME_STEP * rig.size:
        # The whole figure was dragged by its pins. Its elbows and knees still follow afterwards.
        ends = [name for bone in skeleton.bones for name in bone]
        moved = [name for name in moved if ends.count(name) != 2] or moved
    skeleton.is_on = with_bones
    skeleton.placed = list(dict.fromkeys([*skeleton.placed, *moved])) if with_bones else []
    turns = {
        name: _least(skeleton.turns.get(name, 0) + turned.get(name, 0)) for name in puppet.pins
    }
    skeleton.turns = {name: turn for name, turn in turns.items() if abs(turn) > _UNTURNED}


def follow(puppet: Puppet) -> None:
    """Moves the joints that the user has not placed, and stores them with their angles."""
    rig, skeleton = puppet.rig, puppet.rig.skeleton
    skeleton.angles = dict(skeleton.turns)
    if skeleton.is_on:
        number = {name: i for i, name in enumerate(rig.pins)}
        rest, now = np.stack(list(rig.pins.values()), axis=1)
        found = _api.follow(
            {
                "rest": messages.encode(rest),
                "now": messages.encode(now),
                "radii": list(overlays.radii(rig).values()),
                "placed": [number[name] for name in skeleton.placed],
                "turns": [math.radians(skeleton.turns.get(name, 0)) for name in number],
                "hinges": [number[part.pins[0]] for part in skeleton.parts],
                "bones": [(number[a], number[b]) for a, b in skeleton.bones],
            }
        )
        for name, place in zip(number, messages.decode(found["places"]), strict=True):
            in_root = rig.placement[:2] @ (*place, 1)
            if not puppet.is_at(name, in_root):
                puppet.put_pin(name, in_root)
        puppet.store_pins()
        angles = {name: _least(math.degrees(found["angles"][i])) for name, i in number.items()}
        skeleton.angles = {name: angle for name, angle in angles.items() if angle}
    if not rig.is_posed:
        skeleton.rest()


def show_angles(puppet: Puppet) -> None:
    rig = puppet.rig
    for name, pin in puppet.pins.items() if _shows_angles(puppet) else ():
        degrees = rig.skeleton.angles.get(name, 0)
        puppet.placements[pin] = pins.point(
            pin, puppet.placements[pin], rig.placement, degrees, rig.size
        )
