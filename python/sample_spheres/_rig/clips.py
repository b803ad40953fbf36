"""The clip that a rig stores."""

from .._api import messages
from .._api.messages import RigRecord


def new() -> messages.Clip:
    return {
        "plays": "keys",
        "keys": [],
        "easing": "smooth",
        "capture": None,
        "speed": 1,
        "amount": 1,
    }


def follow_pose(record: RigRecord, name: str, new_name: str | None) -> None:
    """Keeps the keys in step with a pose that is renamed, or else deleted."""
    if clip := record["clip"]:
        for key in [one for one in clip["keys"] if one["pose"] == name]:
            if new_name is None:
                clip["keys"].remove(key)
            else:
                key["pose"] = new_name
