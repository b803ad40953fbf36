"""Choosing the figures that play, and the clip of each."""

import warnings
from pathlib import Path
from typing import NamedTuple, cast

from .. import _api, _migration
from .._api import messages
from .._errors import Notice, OptionError, PoseError, SampleSpheresError, quoted
from .._files import Folders
from .._options import Timed
from .._rig import clips, poses
from .._rig.loading import Rigs
from .._rig.puppet import Puppet
from .._sampling import document as sampling
from .._svg import layers, load
from .._svg.drawing import Drawing, id_list
from .._warp import reposing
from .._warp.document import fault_of
from . import captures
from .options import MOTIONS, STORED, AnimateOptions

_MAIN_LIMBS = {"walk": ("leg",), "run": ("leg",), "wave": ("arm", "wing")}
"""Without any limb of these roles a motion still plays, but is hardly to be seen."""


class Script(NamedTuple):
    """What the options ask of every figure."""

    options: AnimateOptions
    clip: messages.Clip | None
    """Without one, each plays the clip that its rig has stored."""

    @classmethod
    def read(cls, options: AnimateOptions) -> "Script":
        clip, motion = clips.new(), options.motion
        if options.keys and motion != STORED:
            raise OptionError("a clip is made of keys or of a motion; give only one of them")
        if options.keys:
            clip["keys"] = [{"time": at, "pose": name} for at, name in Timed.read(options.keys)]
        elif motion in MOTIONS:
            clip["plays"] = cast(messages.Motion, motion)
        elif motion != STORED:
            clip["plays"], clip["capture"] = "capture", captures.from_file(Path(motion))
        return cls(options, clip if options.keys or motion != STORED else None)

    def clip_for(self, puppet: Puppet) -> messages.Clip:
        """It raises an error that says why, if the figure cannot play."""
        if (own := self.clip or puppet.record["clip"]) is None:
            raise PoseError(
                "the figure has no clip yet; choose a motion, give keys, or make a clip in Pose "
                "and Animate"
            )
        clip, options = own.copy(), self.options
        clip["easing"] = options.easing or clip["easing"]
        clip["speed"] = float(options.speed or clip["speed"])
        clip["amount"] = float(options.amount or clip["amount"])
        for key in clip["keys"] if clip["plays"] == "keys" else ():
            poses.find(puppet.record, key["pose"])
        if obstacle := dict(_api.obstacles(puppet.rig))[clip["plays"]]:
            raise PoseError(obstacle)
        for name, is_heeded in (
            ("easing", clip["plays"] == "keys"),
            ("amount", clip["plays"] in MOTIONS),
        ):
            if getattr(options, name) and not is_heeded:
                warnings.warn(f"{name} has no effect on this kind of clip", Notice, stacklevel=1)
        return clip


def _chosen(content: bytes | str, folders: Folders, ids: list[str]) -> tuple[Rigs, set[str]]:
    """The rigs of a document, and the keys of those of some objects, or of all."""
    drawing = Drawing(load.parse(content), folders)
    _migration.upgrade(drawing)
    rigs = Rigs(drawing)
    keys = {*rigs.faults, *(one.key for one in rigs.puppets)}
    return rigs, keys & layers.results_of(drawing, ids) if ids else keys


def _tell_of_missing_limbs(puppet: Puppet, motion: str) -> None:
    anatomy = puppet.rig["anatomy"]
    roles = {limb["role"] for limb in anatomy["limbs"]} if anatomy else set()
    if (needed := _MAIN_LIMBS.get(motion)) and roles.isdisjoint(needed):
        lack = f"{quoted(puppet.key)} has no {needed[0]} to {motion} with; draw one in the editor"
        warnings.warn(lack, Notice, stacklevel=1)


def at_rest(content: bytes | str, folders: Folders, script: Script) -> dict[Puppet, messages.Clip]:
    """The figures that play, without their poses, in a tree of their own.

    One that cannot play stays as it is posed. That is an error only if none can.
    """
    ids = id_list(script.options.ids)
    rigs, chosen = _chosen(content, folders, ids)
    if not chosen:
        rigs, chosen = _chosen(sampling.rigged(content, folders, ids), folders, ids)
    faults: dict[str, SampleSpheresError] = {
        key: fault for key, fault in rigs.faults.items() if key in chosen
    }
    playing = {}
    for puppet in (one for one in rigs.puppets if one.key in chosen):
        try:
            if fault := fault_of(puppet, "pose"):
                raise fault
            playing[puppet] = script.clip_for(puppet)
        except SampleSpheresError as error:
            faults[puppet.key] = error
    if not playing:
        raise faults[min(faults)]
    # A figure that was never given a clip is meant to stand still.
    idle = {one.key for one in rigs.puppets if not (ids or script.clip or one.record["clip"])}
    for key in sorted(faults.keys() - idle):
        warnings.warn(f"{quoted(key)} stands still: {faults[key]}", Notice, stacklevel=1)
    for puppet, clip in playing.items():
        reposing.bring_to_rest(puppet.drawing, puppet)
        puppet.drawing.changed()
        _tell_of_missing_limbs(puppet, clip["plays"])
    return playing
