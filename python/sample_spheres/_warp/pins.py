"""Reading what the user has done to the pins of a rig, and putting them where a pose says."""

import math
from collections.abc import Mapping, Sequence

from .. import _api
from .._api import messages
from .._errors import PoseError, quoted
from .._plane import IDENTITY, Matrix, from_xy, to_xy, translation
from .._rig.puppet import Puppet
from .._svg import look, tree
from .._svg.drawing import Placement
from .._svg.tree import Element

_SINE_DIGITS = 10
"""A sine is written to so many digits, which all platforms agree on."""


def nudges(
    puppet: Puppet, moves: Mapping[str, complex], turns: Mapping[str, float]
) -> messages.Nudges:
    """Those of some steps and turns that are for the pins of one rig."""
    return {
        "moves": {name: to_xy(moves[name]) for name in puppet.pins if name in moves},
        "turns": {name: turns[name] for name in puppet.pins if name in turns},
    }


def read(
    puppet: Puppet, moves: Mapping[str, complex], turns: Mapping[str, float]
) -> messages.Changes:
    """The drags and turns since the last pose, with the `moves` and `turns` of the options."""
    return _api.read_pins(
        {
            "record": puppet.record,
            "pins": {name: puppet.placements[pin].for_core() for name, pin in puppet.pins.items()},
            "movements": puppet.movements,
            "nudges": nudges(puppet, moves, turns),
        }
    )


def touched(changes: messages.Changes) -> set[str]:
    """The ids of the pins that were dragged or turned."""
    return {name for name, one in changes["gestures"].items() if one["step"] or one["turn"]}


def check_bones(puppet: Puppet, has_bones: bool) -> None:
    if has_bones and not (puppet.rig["is_jointed"] or puppet.rig["bones"]) and len(puppet.pins) > 1:
        raise PoseError(
            f"{quoted(puppet.key)} has no graph to take bones from; sample it with the joints "
            "method"
        )


def update_pose(puppet: Puppet, changes: messages.Changes, has_bones: bool) -> None:
    """Adds the gestures to the rig's pose. Every pin must have its joint by now."""
    check_bones(puppet, has_bones)
    puppet.edit([{"kind": "pose", "gestures": changes["gestures"], "has_bones": has_bones}])


def add_missing(puppet: Puppet) -> None:
    """Gives each joint that has no pin one like the others."""
    root = puppet.rig["anatomy"] and puppet.rig["anatomy"]["root"]
    model = puppet.pins[min(puppet.pins, key=lambda name: name == root)]
    for name in (name for name in puppet.record["pins"] if name not in puppet.pins):
        pin = model.makeelement(model.tag, {**model.attrib, "id": name})
        tree.assign(pin, look.LABEL, None)
        pin.tail = model.tail
        tree.insert_after(next(reversed(puppet.pins.values())), pin)
        puppet.pins[name] = pin
    puppet.drawing.changed()


def into_parent(item: Element, placed: Placement) -> Matrix:
    """The map from root units into the space that an item's own transform maps into."""
    if placed.outer.scale == 0:
        raise PoseError(f"a transform above {tree.describe(item)} squashes it flat; remove that")
    return placed.outer.inverse


def _put(pin: Element, placed: Placement, place: complex, linear: Matrix, size: float) -> None:
    """Centres a pin on a place, with a `linear` map from its own space to the root's."""
    inwards = into_parent(pin, placed)
    if tree.tag(pin) == "path":
        centre = (placed.outer @ placed.own).inverse @ placed.centre
    else:
        pin.attrib.update(written := look.centre_attributes(inwards @ place, size))
        centre = complex(float(written["cx"]), float(written["cy"]))
    own = inwards @ translation(place) @ linear @ translation(-centre)
    is_upright = tree.tag(pin) != "path" and all(
        math.isclose(a, b, abs_tol=1e-9) for a, b in zip(own.linear, IDENTITY, strict=True)
    )
    tree.assign_style(pin, "transform", None)
    tree.assign_transform(pin, IDENTITY if is_upright else own)


def at_rest(puppet: Puppet) -> list[messages.PosedJoint]:
    places = (puppet.frame @ from_xy(joint["rest"]) for joint in puppet.rig["joints"])
    return [{"place": to_xy(place), "degrees": 0.0} for place in places]


def write(puppet: Puppet, joints: Sequence[messages.PosedJoint], changes: messages.Changes) -> None:
    """Puts each pin at its joint, turned as the artwork is there, and notes that in the record."""
    upright = Matrix(*(number / puppet.frame.scale for number in puppet.frame.linear))
    slacks = {name: gesture["slack"] for name, gesture in changes["gestures"].items()}
    for joint, posed in zip(puppet.rig["joints"], joints, strict=True):
        name, place, degrees = joint["id"], from_xy(posed["place"]), posed["degrees"]
        puppet.record["pins"][name] = (place.real, place.imag, degrees)
        if (pin := puppet.pins.get(name)) is None:
            continue
        placed = puppet.placements[pin]
        if puppet.rig["is_jointed"]:
            cosine, sine = (
                round(f(math.radians(degrees)), _SINE_DIGITS) for f in (math.cos, math.sin)
            )
            _put(
                pin, placed, place, upright @ Matrix(cosine, sine, -sine, cosine, 0, 0), puppet.size
            )
        elif abs(placed.centre - place) > slacks.get(name, 0):
            _put(pin, placed, place, (placed.outer @ placed.own).linear, puppet.size)
