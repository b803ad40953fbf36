"""The options of an animation."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from .._options import Choice, Colour, File, Ids, Number, Options, Timed, Whole, option

Format: TypeAlias = Literal["svg", "lottie", "gif", "apng", "sheet", "frames", "json"]

ENDINGS: Mapping[Format, str] = {
    "svg": ".svg",
    "lottie": ".json",
    "gif": ".gif",
    "apng": ".png",
    "sheet": ".png",
    "frames": "",
    "json": ".json",
}
"""A name that has an ending asks for the first format with that ending."""

MOTIONS = ("idle", "walk", "run", "wave", "jump", "dance")
STORED = "stored"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AnimateOptions(Options):
    """Which figures play what, and how that is shown."""

    ids: Sequence[str] | str | None = option(
        None,
        Ids("id"),
        "Objects",
        "An object of a figure to animate. With none, every rig plays that can.",
    )
    motion: str | os.PathLike[str] = option(
        STORED,
        File(
            {STORED: "The clip from Pose and Animate", **{one: one.title() for one in MOTIONS}},
            ".bvh",
        ),
        "Motion",
        "A ready motion, a file of captured motion, or the clip that the editor stored in the rig.",
    )
    keys: Mapping[float, str] | Sequence[tuple[float, str]] | None = option(
        None,
        Timed("key"),
        "Keys",
        "A named pose at a time, in place of a motion. The pose rest is always there.",
    )
    easing: Literal["smooth", "linear"] | None = option(
        None,
        Choice({"smooth": "Smooth", "linear": "Linear"}),
        "Easing",
        "Whether each key is left and met gently. It is smooth, or as in the stored clip.",
    )
    speed: float | None = option(
        None, Number(0.1, 10), "Speed", "2 is twice as fast. It is 1, or as in the stored clip."
    )
    amount: float | None = option(
        None,
        Number(0.1, 2),
        "Amount",
        "How large a ready motion is. It is 1, or as in the stored clip.",
    )
    fps: int = option(
        24, Whole(1, 120), "Frames a second", "More are smoother, and make a larger file."
    )
    width: int | None = option(
        None,
        Whole(1, 4096),
        "Width in pixels",
        "Of each frame. Otherwise the longer side has 512 pixels.",
    )
    background: str | None = option(
        None,
        Colour(),
        "Background",
        "A colour behind the drawing, such as white or #ffeedd. Otherwise it is clear.",
    )
