"""A figure that the core has bound to its rig, and that can be posed again and again."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar, cast

from .._errors import SampleSpheresError, from_core
from . import Obstructed, PaintsNothing, done, messages
from .carrier import call
from .recursion import deep_recursion

_Reply = TypeVar("_Reply")
OrError: TypeAlias = _Reply | SampleSpheresError
"""Where a call deals with many figures, each has its reply or its own error."""

_handles = itertools.count()


def _reply_or_error(outcome: Mapping[str, Any]) -> Any:
    if "reply" in outcome:
        return outcome["reply"]
    if not isinstance(error := from_core(outcome["error"]), SampleSpheresError):
        raise error
    return error


class Binding:
    """The handle of meshes, weights and matrices that stay in the core until `release`."""

    def __init__(self, handle: int, contacts: list[messages.Contact]) -> None:
        self.handle = handle
        self.contacts = contacts
        """How each joint meets the artwork."""

    def solve(
        self, pose: messages.Pose, additions: Sequence[messages.Addition] = ()
    ) -> messages.Solved:
        """The joints in a pose, and where `additions` that lie on that pose would be at rest."""
        request: messages.Solve = {"handle": self.handle, "pose": pose, "additions": [*additions]}
        return cast(messages.Solved, call("solve", request))

    def draw(self, pose: messages.Pose) -> messages.Drawn:
        """The joints in a pose, and the edits that give that pose to the artwork at rest."""
        (drawn,) = draw_together([{"handle": self.handle, "pose": pose, "points": [], "paths": []}])
        if isinstance(drawn, SampleSpheresError):
            raise drawn
        return drawn

    def tints(self) -> list[messages.Tint]:
        """The paint at rest from the bottom up, with the piece and the limb of each."""
        return cast(list[messages.Tint], call("tints", self.handle))


def bind(
    source: messages.Source,
    figures: Iterable[tuple[messages.Figure, messages.Rig]],
    unmovable: list[int],
    flowing: list[int],
) -> list[OrError[Binding] | Obstructed | PaintsNothing]:
    """Binds figures of one document, across the cores."""
    asked: list[messages.ToBind] = [
        {"handle": next(_handles), "figure": figure, "rig": rig} for figure, rig in figures
    ]
    request: messages.Bind = {
        "source": source,
        "figures": asked,
        "unmovable": unmovable,
        "flowing": flowing,
    }

    def binding(handle: int, reply: Any) -> OrError[Binding] | Obstructed | PaintsNothing:
        try:
            return reply if isinstance(reply, SampleSpheresError) else Binding(handle, done(reply))
        except (Obstructed, PaintsNothing) as unread:
            return unread

    replies = map(_reply_or_error, call("bind", request))
    return [binding(one["handle"], reply) for one, reply in zip(asked, replies, strict=True)]


def draw_together(figures: list[messages.ToDraw]) -> list[OrError[messages.Drawn]]:
    """Draws figures that were bound together. One may hold a clone of what another moves."""
    with deep_recursion():  # The edits nest as the groups do.
        return [_reply_or_error(outcome) for outcome in call("draw", figures)]


def release(bindings: Iterable[Binding]) -> None:
    """Frees the memory of some bindings, which cannot be used afterwards."""
    call("release", [binding.handle for binding in bindings])
