"""What the page can do to a pose and to the named poses. Each action changes a puppet's record."""

from collections.abc import Callable
from typing import TypeAlias

from .._api import messages
from .._errors import PoseError
from .._plane import to_xy
from .._rig import poses
from .._rig.puppet import Puppet
from .requests import Request
from .stage import Stage

Action: TypeAlias = Callable[[Stage, Puppet, Request], None]

_ADJUSTMENTS: "tuple[messages.Adjustment, ...]" = ("plant", "release", "flip", "reset")


def joint_of(puppet: Puppet, request: Request) -> str:
    return request.choice("joint", puppet.record["pins"])


def nudge(puppet: Puppet, nudges: messages.Nudges) -> None:
    """Does what `warp --move` and `--turn` do."""
    puppet.edit([{"kind": "nudge", "nudges": nudges, "has_bones": puppet.has_bones}])


def _drag(_: Stage, puppet: Puppet, request: Request) -> None:
    nudge(puppet, {"moves": {joint_of(puppet, request): to_xy(request.point("step"))}, "turns": {}})


def _turn(_: Stage, puppet: Puppet, request: Request) -> None:
    nudge(puppet, {"moves": {}, "turns": {joint_of(puppet, request): request.number("degrees")}})


def _adjust(_: Stage, puppet: Puppet, request: Request) -> None:
    how = request.choice("how", _ADJUSTMENTS)
    puppet.edit([{"kind": "adjust", "id": joint_of(puppet, request), "how": how}])


def _restack(_: Stage, puppet: Puppet, request: Request) -> None:
    anatomy, to_front = puppet.rig["anatomy"], request.choice("to", ("front", "back")) == "front"
    if anatomy is None or anatomy["is_silhouette"]:
        raise PoseError("this figure has no limbs that could cover each other; draw its limbs")
    puppet.edit([{"kind": "restack", "id": joint_of(puppet, request), "to_front": to_front}])


def _mirror(_: Stage, puppet: Puppet, __: Request) -> None:
    puppet.edit([{"kind": "mirror"}])


def _recall(_: Stage, puppet: Puppet, request: Request) -> None:
    puppet.pose.update(poses.find(puppet.record, request.text("name")))


def _save(_: Stage, puppet: Puppet, request: Request) -> None:
    poses.save(puppet.record, request.text("name"))


def _rename(_: Stage, puppet: Puppet, request: Request) -> None:
    poses.rename(puppet.record, request.text("name"), request.text("new_name"))


def _delete(_: Stage, puppet: Puppet, request: Request) -> None:
    poses.delete(puppet.record, request.text("name"))


ACTIONS: dict[str, Action] = {
    "drag": _drag,
    "turn": _turn,
    "adjust": _adjust,
    "restack": _restack,
    "mirror": _mirror,
    "recall_pose": _recall,
    "save_pose": _save,
    "rename_pose": _rename,
    "delete_pose": _delete,
}
