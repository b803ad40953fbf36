"""What the page can do to a clip, and the animations that it is sent."""

import base64
from pathlib import PurePath
from typing import Any

from .. import _api
from .._animate import captures, export
from .._animate.cast import Script
from .._animate.options import ENDINGS, AnimateOptions
from .._api import messages
from .._errors import LimitError, OptionError, collected_notices
from .._options import Timed
from .._rig import clips, poses
from .._rig.puppet import Puppet
from .posing import Action
from .requests import Request
from .stage import Stage

_MOST_KEYS = 500

_PREVIEW = AnimateOptions()
_GALLERY = AnimateOptions(fps=12, width=256)
"""A card is small, and the browser fills in between its frames."""


def clip_of(puppet: Puppet) -> messages.Clip:
    return puppet.record["clip"] or clips.new()


def _change(puppet: Puppet, changes: Any) -> None:
    clip = puppet.record["clip"] = clip_of(puppet)
    clip.update(changes)


def _choose(_: Stage, puppet: Puppet, request: Request) -> None:
    obstacles = dict(_api.obstacles(puppet.rig))
    if obstacle := obstacles[plays := request.choice("plays", obstacles)]:
        raise OptionError(obstacle)
    _change(puppet, {"plays": plays})


def _tune(_: Stage, puppet: Puppet, request: Request) -> None:
    changes: dict[str, Any] = {name: request.number(name) for name in ("speed", "amount")}
    changes["easing"] = request.text("easing")
    AnimateOptions(**changes)  # It checks them.
    _change(puppet, changes)


def _set_keys(_: Stage, puppet: Puppet, request: Request) -> None:
    known = poses.names(puppet.record)
    pairs = [(one.number("time"), one.choice("pose", known)) for one in request.parts("keys")]
    if len(pairs) > _MOST_KEYS:
        raise LimitError(f"a clip holds {_MOST_KEYS} keys at most; delete one")
    try:
        keys = [{"time": time, "pose": name} for time, name in Timed.read(pairs)]
    except ValueError:
        raise OptionError("each key needs a time of its own, from 0 on; choose another") from None
    _change(puppet, {"plays": "keys", "keys": keys})


def _capture(_: Stage, puppet: Puppet, request: Request) -> None:
    if obstacle := dict(_api.obstacles(puppet.rig))["capture"]:
        raise OptionError(obstacle)
    capture = captures.from_text(request.text("name"), request.text("text"))
    _change(puppet, {"plays": "capture", "capture": capture})


def _remove_clip(_: Stage, puppet: Puppet, __: Request) -> None:
    puppet.record["clip"] = None


ACTIONS: dict[str, Action] = {
    "choose_motion": _choose,
    "tune_clip": _tune,
    "set_keys": _set_keys,
    "add_capture": _capture,
    "remove_clip": _remove_clip,
}


def film(stage: Stage, puppet: Puppet, request: Request) -> dict[str, Any]:
    """The animated SVG of the figure alone: playing its clip, or on a card of the gallery."""
    clip, options = clip_of(puppet), _PREVIEW
    if request.action == "card":
        plays = request.choice("plays", dict(_api.obstacles(puppet.rig)))
        clip, options = {**clip, "plays": plays, "speed": 1, "amount": 1}, _GALLERY
    figures = [(puppet, stage.binding(puppet), clip)]
    with export.of_bound(figures, "svg", options, shows_page=False) as draft:
        return {**draft.written, "svg": draft.content().decode()}


def exported(
    stage: Stage, puppet: Puppet, file_name: str | None, request: Request
) -> dict[str, Any]:
    """What `animate` makes of the document that Done would write. Several files go in a zip."""
    form, background = request.choice("format", ENDINGS), request.text("background")
    options = AnimateOptions(
        ids=None
        if request.choice("figures", ("this", "all")) == "all"
        else [*puppet.record["pins"]],
        fps=round(request.number("fps")),
        width=round(request.number("width")) or None,
        background=background or None,
    )
    clip, stem = clip_of(puppet), PurePath(file_name).stem if file_name else stage.source.key
    what = {"keys": "clip", "capture": "capture"}.get(clip["plays"], clip["plays"])
    name = f"{stem}-{what}{ENDINGS[form]}"
    content, script = stage.result(puppet.record), Script.read(options)
    making = export.of_document(content, stage.source.folders, script, form, name)
    with collected_notices() as notices, making as draft:
        if form in ("sheet", "frames"):
            data, name = draft.archive(name), f"{stem}-{what}-{form}.zip"
        else:
            data = draft.content()
    return {"name": name, "data": base64.b64encode(data).decode(), "notices": notices}
