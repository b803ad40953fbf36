"""The record that a document stores of a rig. `docs/formats.md` says what each key holds.

A record is changed in place, so keys that this release does not know are kept.
"""

import json
from collections.abc import Iterable, Sequence
from typing import Any, cast

from .. import _api
from .._api import messages
from .._api.messages import RigRecord
from .._errors import PoseError, quoted
from .._svg.options import ReadOptions


def rest_pose() -> messages.Pose:
    return {
        "placed": {},
        "turns": {},
        "has_bones": False,
        "levels": {},
        "flipped": [],
        "planted": {},
    }


def is_posed(pose: messages.Pose) -> bool:
    return bool(pose["placed"] or pose["turns"] or pose["levels"])


def new(
    ids: list[str],
    parts: list[list[str]],
    options: ReadOptions,
    renderer: messages.Renderer,
    size: float,
    rig: messages.Rig,
    circles: Iterable[Sequence[float]],
) -> RigRecord:
    """The record of a rig at rest, which knows no objects yet."""
    return {
        "ids": ids,
        "parts": parts,
        "levels": [],
        "objects": [],
        "ignore_strokes": bool(options.ignore_strokes),
        "fill_holes": bool(options.fill_holes),
        "ignore_background": bool(options.ignore_background),
        "renderer": renderer,
        "size": size,
        "rig": rig,
        "is_corrected": False,
        "pose": rest_pose(),
        "poses": [],
        "clip": None,
        "pins": {one["id"]: (one["rest"]["x"], one["rest"]["y"], 0.0) for one in rig["joints"]},
        "circles": [] if rig["is_jointed"] else [(x, y, r) for x, y, r in circles],
    }


def rename_joints(record: RigRecord, names: dict[str, str]) -> None:
    """Gives the joints with some ids new ones."""

    def renamed(by_id: dict[str, Any]) -> dict[str, Any]:
        return {names.get(name, name): value for name, value in by_id.items()}

    rig = record["rig"]
    for joint in rig["joints"]:
        joint["id"] = names.get(joint["id"], joint["id"])
    rig["bones"] = [(names.get(a, a), names.get(b, b)) for a, b in rig["bones"]]
    if anatomy := rig["anatomy"]:
        anatomy["root"] = names.get(anatomy["root"], anatomy["root"])
        for limb in anatomy["limbs"]:
            limb["joints"] = [names.get(name, name) for name in limb["joints"]]
    for pose in (record["pose"], *(one["pose"] for one in record["poses"])):
        pose["placed"], pose["turns"] = renamed(pose["placed"]), renamed(pose["turns"])
        pose["levels"], pose["planted"] = renamed(pose["levels"]), renamed(pose["planted"])
        pose["flipped"] = [names.get(name, name) for name in pose["flipped"]]
    record["pins"] = renamed(record["pins"])


def checked(key: str, stored: dict[str, Any]) -> RigRecord:
    if not _api.values("is_sound", [json.dumps(stored)])[0]:
        raise PoseError(f"the rig {quoted(key)} is damaged; sample the artwork again")
    if anatomy := stored["rig"].setdefault("anatomy", None):
        anatomy.setdefault("gifts", [])
    for pose in (stored["pose"], *(one["pose"] for one in stored.setdefault("poses", []))):
        pose.setdefault("levels", {})
        pose.setdefault("flipped", [])
        pose.setdefault("planted", {})
    if clip := stored.setdefault("clip", None):
        clip.setdefault("capture", None)
    return cast(RigRecord, stored)
