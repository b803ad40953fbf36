"""Reading what the user has done to the pins of a rig, and putting them where a pose says."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .._api import messages
from .._errors import PoseError, quoted
from .._plane import IDENTITY, Matrix, from_xy, to_xy, translation
from .._rig.puppet import Puppet
from .._rig.record import rest_pose
from .._svg import look, tree
from .._svg.drawing import Placement
from .._svg.tree import Element

_UNMOVED = (1e-6, 2e-3)
"""A pin has not moved if it is within its rounding of where it was. That is taken to be at least
and at most these shares of the artwork's size."""

_UNTURNED = 0.05
"""A pin that is turned by fewer degrees has only been rounded by an editor."""

_SLIP = 0.005
"""Inkscape can turn a pin about a point beside its centre, by up to this share of the size."""

_SAME_STEP = 1e-4
"""Pins were dragged together if their steps agree within this share of the size."""

_ANGLE_DIGITS = 6

_SINE_DIGITS = 10
"""A sine is written to so many digits, which all platforms agree on."""


class Gestures(NamedTuple):
    """What the user asks of the pins of one rig, by id. Places are in root units."""

    last: dict[str, complex]
    """Where each pin would be if it had not been dragged. A new one is where it was put."""
    steps: dict[str, complex]
    """How far pins were dragged."""
    turns: dict[str, float]
    """The degrees by which pins were turned, in the rig's own units."""


def _least(degrees: float) -> float:
    """The same direction, from -180 to 180 degrees."""
    return round((degrees + 180) % 360 - 180, _ANGLE_DIGITS)


def _is_at(puppet: Puppet, name: str, place: complex, other: complex) -> bool:
    """Whether two places of a pin are the same, but for an editor's rounding."""
    least, most = (share * puppet.size for share in _UNMOVED)
    rounding = min(max(puppet.placements[puppet.pins[name]].rounding, least), most)
    slack = rounding + 3 * max(movement.error for movement in puppet.movements)
    return max(abs((place - other).real), abs((place - other).imag)) <= slack


def read(puppet: Puppet, moves: Mapping[str, complex], turns: Mapping[str, float]) -> Gestures:
    """The drags and turns since the last pose, with the `moves` and `turns` of the options.

    Pins that were left behind when their piece was moved count as moved with it.
    """
    now = {name: puppet.placements[pin].centre for name, pin in puppet.pins.items()}
    found, written = Gestures(dict(now), {}, {}), puppet.record["pins"]
    for piece, (movement, _) in enumerate(puppet.movements):
        own = [one["id"] for one in puppet.rig["joints"] if one["piece"] == piece]
        was = {name: complex(*written[name][:2]) for name in own if name in now}
        # They stayed, or went with the body that a part was moved on, or went with their piece.
        carrier = max(
            (movement, puppet.movements[0].matrix, IDENTITY),
            key=lambda by: sum(_is_at(puppet, name, now[name], by @ was[name]) for name in was),
        )
        for name in was:
            found.last[name], placed = movement @ was[name], puppet.placements[puppet.pins[name]]
            step = now[name] - carrier @ was[name]
            if puppet.rig["is_jointed"]:  # Only a joint shows a direction.
                a, b, c, d, _, _ = (carrier @ puppet.frame).inverse @ placed.outer @ placed.own
                turn = _least(math.degrees(math.atan2(b - c, a + d)) - written[name][2])
                if abs(turn) > _UNTURNED:
                    found.turns[name] = turn
            has_slipped = (
                name in found.turns and abs(step.real) + abs(step.imag) < 2 * _SLIP * puppet.size
            )
            if not (has_slipped or _is_at(puppet, name, step, 0)):
                found.steps[name] = (movement @ carrier.inverse).linear @ step
    handedness = math.copysign(1, (puppet.movements[0].matrix @ puppet.frame).determinant)
    for name in now:
        if name in moves:
            found.steps[name] = found.steps.get(name, 0) + moves[name]
        if name in turns:
            found.turns[name] = found.turns.get(name, 0) + handedness * turns[name]
    return found


def in_rig_units(puppet: Puppet, place: complex) -> messages.Point:
    """Rounded as a pin's place is written, so that it is all one how the pin got there."""
    own = puppet.frame.inverse @ place
    x, y = (float(tree.number(one, puppet.record["size"])) for one in (own.real, own.imag))
    return {"x": x, "y": y}


def _dragged_as_one(puppet: Puppet, steps: Mapping[str, complex]) -> bool:
    first = next(iter(steps.values()), 0)
    is_everything = len(steps) == len(puppet.pins) > 1
    return is_everything and all(
        abs(one - first) < _SAME_STEP * puppet.size for one in steps.values()
    )


def update_pose(puppet: Puppet, gestures: Gestures, has_bones: bool) -> None:
    """Adds the gestures to the rig's pose. Every pin must have its joint by now."""
    pose, rig, (last, steps, turns) = puppet.pose, puppet.rig, gestures
    if has_bones and not (rig["is_jointed"] or rig["bones"]) and len(puppet.pins) > 1:
        raise PoseError(
            f"{quoted(puppet.key)} has no graph to take bones from; sample it with the joints "
            "method"
        )
    placed = list(steps)
    if not has_bones:
        # Nothing follows, so a pin that is new or has followed until now is placed where it is.
        placed += [name for name in last if name not in pose["placed"]]
    elif _dragged_as_one(puppet, steps):
        # The whole figure was dragged by its pins. Its elbows and knees still follow afterwards.
        ends = [name for bone in rig["bones"] for name in bone]
        placed = [
            name for name in placed if ends.count(name) != 2 or name in pose["placed"]
        ] or placed
    rests, moved = {joint["id"]: joint["rest"] for joint in rig["joints"]}, set()
    for name in dict.fromkeys([*pose["placed"], *placed]):
        place = last[name] + steps.get(name, 0)
        if _is_at(puppet, name, place, puppet.frame @ from_xy(rests[name])):
            pose["placed"][name] = rests[name]
        else:
            moved.add(name)
            if name in steps or name not in pose["placed"]:
                pose["placed"][name] = in_rig_units(puppet, place)
    if not has_bones:
        pose["placed"] = {name: at for name, at in pose["placed"].items() if name in moved}
    turned = {name: _least(pose["turns"].get(name, 0) + turns.get(name, 0)) for name in last}
    pose["turns"] = {name: turn for name, turn in turned.items() if abs(turn) > _UNTURNED}
    pose["has_bones"] = has_bones
    if not (moved or pose["turns"]):
        puppet.record["pose"] = rest_pose()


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


def write(puppet: Puppet, joints: Sequence[messages.PosedJoint]) -> None:
    """Puts each pin at its joint, turned as the artwork is there, and notes that in the record."""
    written, (a, b, c, d, _, _), scale = {}, puppet.frame, puppet.frame.scale
    upright = Matrix(a / scale, b / scale, c / scale, d / scale, 0, 0)
    for joint, posed in zip(puppet.rig["joints"], joints, strict=True):
        name, place, degrees = joint["id"], from_xy(posed["place"]), _least(posed["degrees"])
        written[name] = (place.real, place.imag, degrees)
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
        elif not _is_at(puppet, name, placed.centre, place):
            _put(pin, placed, place, (placed.outer @ placed.own).linear, puppet.size)
    puppet.record["pins"] = written
