"""The options of the warp."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from .._options import Choice, Ids, Name, Options, PerId, Switch, option


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class WarpOptions(Options):
    """Which rigs to work on, and what to do with them."""

    ids: Sequence[str] | str | None = option(
        None,
        Ids("id"),
        "Objects",
        "An object or a pin whose rig to use. With none, every rig is used.",
    )
    move: Mapping[str, Sequence[float]] | None = option(
        None,
        PerId("PIN=DX,DY", "fox-pin-3=10,-5"),
        "Move",
        "Move a pin right and down before posing.",
    )
    action: Literal["pose", "reset", "rebind", "finish", "front", "back"] = option(
        "pose",
        Choice(
            {
                "pose": "Pose the artwork by its pins",
                "front": "Bring to the front: the limb of the selected pin",
                "back": "Send to the back: the limb of the selected pin",
                "reset": "Reset to the rest pose",
                "rebind": "Rebind: take the pins as they are, and bend nothing",
                "finish": "Finish: keep the pose, remove the rig",
            }
        ),
        "Action",
        "pose bends the artwork to its pins, and reset returns both to rest. rebind makes them "
        "the new rest pose. finish keeps the pose and removes the rig. front and back also "
        "restack the limbs of the chosen pins.",
    )
    turn: Mapping[str, float] | None = option(
        None,
        PerId("PIN=DEGREES", "fox-pin-3=20"),
        "Turn",
        "Turn a pin clockwise, and the artwork around it.",
    )
    bones: Literal["auto", "on", "off"] = option(
        "auto",
        Choice({"auto": "For a rig with joints", "on": "On", "off": "Off"}),
        "Bones",
        "With bones, limbs stay straight between joints. Turn them on to take the graph of any "
        "rig for bones.",
    )
    discard_edits: bool = option(
        False,
        Switch(),
        "Discard edits that cannot be kept",
        "Go ahead, and lose any edits that fit only the present pose.",
    )
    pose: str | None = option(
        None,
        Name(),
        "Name",
        "Recall the pose of this name, before any move or turn.",
    )
    save_pose: str | None = option(
        None, Name(), "Name", "Store the resulting pose under this name."
    )
