"""The named poses of a rig."""

import copy
from collections.abc import Iterable

from .._api import messages
from .._api.messages import RigRecord
from .._errors import LimitError, OptionError, quoted
from .._options import LONGEST_NAME, is_name
from . import clips
from .record import rest_pose

REST = "rest"
"""The name of the pose that every rig has."""

MOST = 500
"""Each is carried over whenever a joint changes, and is stored twice."""


def names(record: RigRecord) -> list[str]:
    return [REST, *(one["name"] for one in record["poses"])]


def unknown(name: str, known: Iterable[str]) -> OptionError:
    listed = ", ".join(map(quoted, dict.fromkeys(known)))
    return OptionError(f"no pose is called {quoted(name)}; choose one of {listed}")


def _saved(record: RigRecord, name: str) -> messages.NamedPose:
    for one in record["poses"]:
        if one["name"] == name.strip():
            return one
    raise unknown(name, names(record))


def _checked(name: str) -> str:
    if not is_name(name):
        raise OptionError(f"a pose needs a name of 1 to {LONGEST_NAME} characters; give one")
    if name.strip() == REST:
        raise OptionError(f"{quoted(REST)} is the figure as it was drawn; choose another name")
    return name.strip()


def find(record: RigRecord, name: str) -> messages.Pose:
    return rest_pose() if name.strip() == REST else copy.deepcopy(_saved(record, name)["pose"])


def save(record: RigRecord, name: str) -> None:
    """Stores the present pose. One that has the name already keeps its place in the list."""
    name, pose = _checked(name), copy.deepcopy(record["pose"])
    if name in names(record):
        _saved(record, name)["pose"] = pose
    elif len(record["poses"]) < MOST:
        record["poses"].append({"name": name, "pose": pose})
    else:
        raise LimitError(f"a rig holds {MOST} poses at most; delete one")


def rename(record: RigRecord, name: str, new_name: str) -> None:
    one, new_name = _saved(record, name), _checked(new_name)
    if new_name != one["name"] and new_name in names(record):
        raise OptionError(f"another pose is called {quoted(new_name)}; choose another name")
    clips.follow_pose(record, one["name"], new_name)
    one["name"] = new_name


def delete(record: RigRecord, name: str) -> None:
    record["poses"].remove(one := _saved(record, name))
    clips.follow_pose(record, one["name"], None)
