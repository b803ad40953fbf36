"""The pieces of a figure as the page lists and tints them, and giving an object to another."""

from typing import NamedTuple, TypedDict

from .. import _api
from .._api import messages
from .._errors import PoseError
from .._plane import from_xy, to_xy
from .._rig.puppet import BODY, Puppet, piece_of
from .._sampling import freeing
from .._sampling.options import DocumentOptions
from .._svg import layers, look
from .._svg.tree import Element
from .requests import Request
from .rigging import correct, taken_ids
from .stage import Stage

_TRUNK, _SCENERY, _NEW = "trunk", "scenery", "new"


class Piece(NamedTuple):
    """Something that an object can move with."""

    name: str
    number: int = BODY
    """Of its piece in the figure. A creature's body has many of these."""
    recipient: messages.Recipient | None = None
    """What it is within such a body."""


class Tint(TypedDict):
    piece: str
    data: str


def limb_names(puppet: Puppet, labels: dict[str, str]) -> list[str]:
    """Such as "Left hind leg", from the label of its end, which is "Left hind foot"."""

    def name(limb: messages.Limb) -> str:
        words = labels.get(limb["joints"][-1], "").lower().split()
        kept = [word for word in words if word in ("left", "right", "front", "hind")]
        return " ".join([*kept, limb["role"]]).capitalize()

    return [*map(name, puppet.rig["anatomy"]["limbs"])] if puppet.rig["anatomy"] else []


def listed(puppet: Puppet, labels: dict[str, str]) -> dict[str, Piece]:
    """By the key that the page knows each by."""
    anatomy, joints = puppet.rig["anatomy"], {one["id"]: one for one in puppet.rig["joints"]}
    parts = {
        f"part-{number}": Piece(tops[0].get(look.LABEL) or f"Part {number}", number)
        for number, tops in enumerate(puppet.parts(), BODY + 1)
        if tops
    }
    if anatomy is None or anatomy["is_silhouette"]:
        new = {_NEW: Piece("A new part")} if puppet.rig["is_jointed"] else {}
        return {_TRUNK: Piece("Body"), **parts, **new}
    pieces = {_TRUNK: Piece("Trunk", BODY, {"kind": "trunk"})}
    for i, name in enumerate(limb_names(puppet, labels)):
        end = joints[anatomy["limbs"][i]["joints"][-1]]
        if end["piece"] == BODY:
            pieces[f"limb-{i}"] = Piece(name, BODY, {"kind": "limb", "end": end["rest"]})
        else:
            parts[f"part-{end['piece']}"] = Piece(name, end["piece"])
    return {**pieces, **parts, _SCENERY: Piece("Stays put", BODY, {"kind": "scenery"})}


def tints(stage: Stage, puppet: Puppet) -> list[Tint]:
    """From the bottom up."""

    def key(tint: messages.Tint) -> str:
        if tint["piece"] != BODY:
            return f"part-{tint['piece']}"
        if tint["limb"] is not None:
            return f"limb-{tint['limb']}"
        return _SCENERY if tint["is_scenery"] else _TRUNK

    def data(tint: messages.Tint) -> str:
        return look.path_data((map(from_xy, ring) for ring in tint["rings"]), puppet.size, True)

    return [{"piece": key(tint), "data": data(tint)} for tint in stage.binding(puppet).tints()]


def _leave(stage: Stage, puppet: Puppet, element: Element, number: int) -> None:
    """Takes an object out of its part, which is named by its other objects from then on."""
    others = [one for one in layers.objects_in(puppet.parts()[number - 1]) if one is not element]
    if not others:
        raise PoseError("that is all of its part; delete the part's joints to make it body again")
    puppet.record["parts"][number - 1] = [*map(stage.id_of, others)]


def _add_part(stage: Stage, puppet: Puppet, ids: list[str]) -> None:
    puppet.record["parts"].append(ids)
    freeing.add_last_part(puppet, DocumentOptions("joints").sampling(), taken_ids(stage, puppet))
    puppet.record["is_corrected"] = True


def _on_paint(stage: Stage, puppet: Puppet) -> set[str]:
    pairs = zip(puppet.rig["joints"], stage.binding(puppet).contacts, strict=True)
    return {joint["id"] for joint, contact in pairs if contact == "on_paint"}


def _take_joints_along(stage: Stage, puppet: Puppet, ids: set[str], number: int) -> None:
    """The joints with some ids were on an object that is now of another piece.

    A part then has another shape, and may hang from another end, so it gets its joints anew.
    """
    joints, parts = [*puppet.rig["joints"]], puppet.record["parts"]
    for joint in (one for one in joints if one["id"] in ids or one["piece"] == number != BODY):
        correct(puppet, {"kind": "remove", "id": joint["id"]})
        if number == BODY:
            rest = to_xy(puppet.frame @ from_xy(joint["rest"]))
            correct(puppet, {"kind": "add", "id": joint["id"], "rest": rest, "piece": BODY})
    if number != BODY:
        own, parts[number - 1] = parts[number - 1], []
        _add_part(stage, puppet, own)
        for joint in (one for one in puppet.rig["joints"] if one["piece"] == len(parts)):
            joint["piece"] = number
        parts[number - 1] = parts.pop()
    puppet.disband_parts()


def give(stage: Stage, puppet: Puppet, request: Request) -> None:
    pieces, at = listed(puppet, {}), request.point("at")
    key, artwork = request.choice("piece", pieces), puppet.figure()["artwork"]
    picked = stage.drawing.read(
        lambda source: _api.pick({"source": source, "artwork": artwork, "at": to_xy(at)}), [artwork]
    )
    if picked is None:
        raise PoseError("there is no object of the figure there; click on one")
    element, (_, number, recipient) = stage.drawing.elements[picked["object"]], pieces[key]
    former, held = piece_of(element, puppet.pieces_by_top()), _on_paint(stage, puppet)
    if former not in (BODY, number):
        _leave(stage, puppet, element, former)
    if key == _NEW:
        _add_part(stage, puppet, [stage.id_of(element)])
    elif number not in (BODY, former):
        puppet.record["parts"][number - 1].append(stage.id_of(element))
    elif recipient and puppet.rig["anatomy"]:
        place, area = puppet.frame.inverse @ at, picked["area"] / puppet.frame.scale**2
        puppet.rig["anatomy"]["gifts"].append({"at": to_xy(place), "area": area, "to": recipient})
    # The joints of a creature are its anatomy, and stay whatever paint they have.
    if _NEW in pieces and key != _NEW and (bare := held - _on_paint(stage, puppet)):
        if not any(one["piece"] == BODY and one["id"] not in bare for one in puppet.rig["joints"]):
            raise PoseError("that would leave the body no joint; leave it an object that has one")
        _take_joints_along(stage, puppet, bare, number)
