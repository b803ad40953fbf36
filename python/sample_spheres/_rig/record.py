"""What a document stores about a rig. `docs/formats.md` says what each key holds.

A record is changed in place, so keys that this release does not know are kept.
"""

import json
from typing import Any, TypedDict, cast

from .._api import arrays, messages
from .._errors import PoseError, quoted
from .._plane import IDENTITY, Matrix
from .._svg.options import ReadOptions


class StoredObject(TypedDict):
    """A shape, a text or a clone, as the last pose left it."""

    id: str | None
    piece: int
    landmarks: messages.Array
    """A hidden one has none."""
    carried: messages.Affine | None
    """The rigid motion of the group that it went with. That may be ungrouped by now."""


class RigRecord(TypedDict):
    ids: list[str]
    """Of the outermost objects of the figure. With none, it is the whole drawing."""
    parts: list[list[str]]
    levels: list[int]
    """For each piece, how many groups there were around its outermost objects."""
    objects: list[StoredObject]
    ignore_strokes: bool
    fill_holes: bool
    ignore_background: bool
    renderer: messages.Renderer
    size: float
    rig: messages.Rig
    is_corrected: bool
    pose: messages.Pose
    pins: dict[str, tuple[float, float, float]]
    """The x, the y and the angle that the last pose gave to each pin."""
    circles: list[tuple[float, ...]]


def rest_pose() -> messages.Pose:
    return {"placed": {}, "turns": {}, "has_bones": False}


def new(
    ids: list[str],
    parts: list[list[str]],
    options: ReadOptions,
    renderer: messages.Renderer,
    size: float,
    rig: messages.Rig,
    circles: list[tuple[float, ...]],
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
        "pins": {one["id"]: (one["rest"]["x"], one["rest"]["y"], 0.0) for one in rig["joints"]},
        "circles": [] if rig["is_jointed"] else circles,
    }


def rename_joints(record: RigRecord, names: dict[str, str]) -> None:
    """Gives the joints with some ids new ones."""

    def renamed(by_id: dict[str, Any]) -> dict[str, Any]:
        return {names.get(name, name): value for name, value in by_id.items()}

    rig, pose = record["rig"], record["pose"]
    for joint in rig["joints"]:
        joint["id"] = names.get(joint["id"], joint["id"])
    rig["bones"] = [(names.get(a, a), names.get(b, b)) for a, b in rig["bones"]]
    pose["placed"], pose["turns"] = renamed(pose["placed"]), renamed(pose["turns"])
    record["pins"] = renamed(record["pins"])


def _is_sound(record: RigRecord) -> bool:
    """False, or any error, if a value is missing or of the wrong kind."""
    rig, pose, pieces = record["rig"], record["pose"], range(len(record["parts"]) + 1)
    joints, objects, points = rig["joints"], record["objects"], [*pose["placed"].values()]
    points += [joint["rest"] for joint in joints]
    numbers = [record["size"], *pose["turns"].values(), *(joint["radius"] for joint in joints)]
    numbers += [number for point in points for number in (point["x"], point["y"])]
    numbers += [n for x, y, z in (*record["pins"].values(), *record["circles"]) for n in (x, y, z)]
    flags = [record["ignore_strokes"], record["fill_holes"], record["ignore_background"]]
    flags += [record["is_corrected"], rig["is_jointed"], pose["has_bones"]]
    flags += [flag for joint in joints for flag in (joint["is_hinge"], joint["is_on_paint"])]
    names = [name for own in (record["ids"], *record["parts"]) for name in own]
    names += [name for a, b in rig["bones"] for name in (a, b)]
    names += [one["id"] or "" for one in objects]
    json.dumps(record, allow_nan=False)
    for one in objects:
        arrays.points(one["landmarks"])
        numbers += Matrix(*(one["carried"] or IDENTITY)).inverse
    return (
        all(type(number) in (int, float) for number in numbers)
        and all(isinstance(flag, bool) for flag in flags)
        and all(isinstance(name, str) for name in names)
        and all(type(level) is int for level in record["levels"])
        and all(type(one["piece"]) is int and one["piece"] in pieces for one in joints)
        and all(type(one["piece"]) is int and one["piece"] in pieces for one in objects)
        and sorted(joint["id"] for joint in joints) == sorted(record["pins"])
        and record["renderer"] in ("inkscape", "web")
        and record["size"] * Matrix(*rig["frame"]).scale > 0
    )


def checked(key: str, stored: dict[str, Any]) -> RigRecord:
    record = cast(RigRecord, stored)
    try:
        if _is_sound(record):
            return record
    except Exception:  # It can be any JSON at all.
        pass
    raise PoseError(f"the rig {quoted(key)} is damaged; sample the artwork again")
