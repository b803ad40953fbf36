"""What the page is told of a figure. `page/types.js` describes each value."""

import hashlib
import json
from typing import Any, Literal, TypeAlias

from .. import _api
from .._api import messages
from .._plane import from_xy, to_xy
from .._rig import poses, record
from .._rig.puppet import Puppet
from .._svg import look
from . import animating, pieces
from .patches import Frames
from .pictures import Picture, still
from .rigging import facing_on_page
from .stage import Stage, box_around, corners

Mode: TypeAlias = Literal["pose", "rig", "animate"]

_THUMBNAIL_MARGIN = 0.04
"""As a share of the figure's size."""


def _extent(stage: Stage, puppet: Puppet, drawn: messages.Drawn) -> messages.Rect:
    """About the box of the posed figure: that of its joints, and what overhangs them at rest."""
    rests = box_around(puppet.frame @ from_xy(one["rest"]) for one in puppet.rig["joints"])
    posed = box_around(from_xy(one["place"]) for one in drawn["joints"])
    sides = zip(corners(posed), corners(stage.bounds), corners(rests), strict=True)
    moved = [now + paint - rest for now, paint, rest in sides]
    return box_around([*moved, *corners(posed)])


def frame(stage: Stage, puppet: Puppet, mode: Mode, frames: Frames) -> dict[str, Any]:
    """What changes while a pin is dragged. At rest, limbs keep the order that they were given."""
    pose = puppet.pose
    if mode == "rig":
        pose = {**record.rest_pose(), "levels": pose["levels"], "has_bones": puppet.has_bones}
    drawn, handedness = stage.binding(puppet).draw(pose), 1 if puppet.frame.determinant > 0 else -1
    return {
        "extent": _extent(stage, puppet, drawn),
        "places": [
            {**joint["place"], "degrees": handedness * joint["degrees"]}
            for joint in drawn["joints"]
        ],
        "notices": drawn["notices"],
        "patches": frames.patches_for(stage.posed(drawn)),
    }


def thumbnail(stage: Stage, puppet: Puppet, name: str) -> Picture:
    drawn = stage.binding(puppet).draw(poses.find(puppet.record, name))
    low, high = corners(_extent(stage, puppet, drawn))
    half = max((high - low).real, (high - low).imag) / 2 + _THUMBNAIL_MARGIN * puppet.size
    square = box_around((low + high) / 2 + side * half for side in (1 + 1j, -1 - 1j))
    return still(stage.posed(drawn), square)


def _stamp(*basis: object) -> str:
    return hashlib.sha256(json.dumps(basis, sort_keys=True).encode()).hexdigest()[:16]


def _clip(puppet: Puppet, basis: str) -> dict[str, Any]:
    clip = animating.clip_of(puppet)
    used = {key["pose"] for key in clip["keys"]}
    posed = [one for one in puppet.record["poses"] if one["name"] in used]
    contents: dict[str, Any] = {
        "keys": clip["keys"] and _stamp(clip["keys"], clip["easing"], posed),
        "capture": clip["capture"] and _stamp(clip["capture"]),
    }
    stamps = {
        plays: _stamp(basis, content) if (content := contents.get(plays, plays)) else None
        for plays, obstacle in _api.obstacles(puppet.rig)
        if obstacle is None
    }
    stamp = stamps.get(clip["plays"])
    return {
        **clip,
        "plays": puppet.record["clip"] and clip["plays"],
        "capture": clip["capture"] and clip["capture"]["name"],
        "stamp": stamp and _stamp(stamp, clip["speed"], clip["amount"]),
        "cards": [{"plays": plays, "stamp": own} for plays, own in stamps.items()],
    }


def _named_poses(puppet: Puppet, basis: str) -> list[dict[str, Any]]:
    stored = [{"name": poses.REST, "pose": record.rest_pose()}, *puppet.record["poses"]]
    return [
        {
            "name": one["name"],
            "stamp": _stamp(basis, one),
            "is_current": one["pose"] == puppet.pose,
        }
        for one in stored
    ]


def rig(stage: Stage, puppet: Puppet, mode: Mode) -> dict[str, Any]:
    """All else."""
    edited, anatomy = puppet.edit([]), puppet.rig["anatomy"]
    labels, limbs = edited["labels"], anatomy["limbs"] if anatomy else []
    own_labels = stage.puppet(stage.record).edit([])["labels"]
    numbers = {joint["id"]: i for i, joint in enumerate(puppet.rig["joints"])}

    def label(name: str) -> str:
        written = stage.pin_labels.get(name)
        is_the_users = written and written != own_labels.get(name)
        kind = "Joint" if puppet.rig["is_jointed"] else "Pin"
        return (written if is_the_users else labels.get(name)) or f"{kind} {numbers[name] + 1}"

    basis = _stamp(stage.source.key, puppet.rig, puppet.record["parts"])
    loops = (
        [puppet.frame @ from_xy(p) for p in loop] for loop in (anatomy["cuts"] if anatomy else [])
    )
    return {
        "joints": [
            {
                "id": joint["id"],
                "label": label(joint["id"]),
                "rest": to_xy(puppet.frame @ from_xy(joint["rest"])),
                "is_root": anatomy is not None and anatomy["root"] == joint["id"],
                "is_placed": joint["id"] in puppet.pose["placed"],
                "is_planted": joint["id"] in puppet.pose["planted"],
            }
            for joint in puppet.rig["joints"]
        ],
        "bones": edited["graph"] if puppet.has_bones else [],
        "limbs": [
            {"name": name, "role": limb["role"], "joints": [numbers[one] for one in limb["joints"]]}
            for name, limb in zip(pieces.limb_names(puppet, labels), limbs, strict=True)
        ],
        "has_bones": puppet.has_bones,
        "has_layers": anatomy is not None and not anatomy["is_silhouette"],
        "facing": anatomy and facing_on_page(puppet, anatomy["facing"]),
        "poses": _named_poses(puppet, basis),
        "clip": _clip(puppet, basis) if mode == "animate" else None,
        "pieces": [
            {"key": key, "name": piece.name} for key, piece in pieces.listed(puppet, labels).items()
        ],
        "tints": pieces.tints(stage, puppet) if mode == "rig" else [],
        "cuts": look.path_data(loops, puppet.size, closed=True),
    }
