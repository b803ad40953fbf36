"""The calls that the core offers. Those on a binding are in `binding`."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, cast

from . import messages
from .carrier import call


class Obstructed(Exception):
    """Some elements cannot be read. If they are text, outline them and call again."""

    def __init__(self, obstacles: list[tuple[int, messages.Obstacle]]) -> None:
        self.obstacles = obstacles


class PaintsNothing(Exception):
    """The artwork at this place in the request is empty."""

    def __init__(self, place: int) -> None:
        self.place = place


def done(reply: Mapping[str, Any]) -> Any:
    """The result of a call that reads artwork."""
    if "obstructed" in reply:
        raise Obstructed(reply["obstructed"])
    if "empty" in reply:
        raise PaintsNothing(reply["empty"])
    return reply["done"]


@cache
def about() -> messages.About:
    """The core's version, and the limits that are checked before it is called."""
    return cast(messages.About, call("about", None))


def read_shape(request: messages.ReadShape) -> messages.Shape:
    """What some elements of a document paint together."""
    return cast(messages.Shape, done(call("read_shape", request)))


def make_shape(request: messages.MakeShape) -> messages.Shape:
    """What path data or polygons enclose."""
    return cast(messages.Shape, call("make_shape", request))


def sample_shape(request: messages.SampleShape) -> messages.Sampled:
    """Circles, pins and a graph for a shape."""
    return cast(messages.Sampled, call("sample_shape", request))


def inspect(request: messages.Inspect) -> messages.Facts:
    """Where some elements stand, landmarks on some artworks, and what style sheets declare."""
    return cast(messages.Facts, call("inspect", request))


def rig_figures(request: messages.RigFigures) -> list[messages.Rigged]:
    """A sample and a rig for each figure of a document. They are shared out among the cores."""
    return cast(list[messages.Rigged], done(call("rig_figures", request)))


def free_part(request: messages.FreePart) -> messages.Rig:
    """A rig with joints for the last part of its figure."""
    return cast(messages.Rig, done(call("free_part", request)))


def edit_rig(request: messages.EditRig) -> messages.EditedRig:
    """A rig and its pose after some edits."""
    return cast(messages.EditedRig, call("edit_rig", request))


def pick(request: messages.Pick) -> messages.Picked | None:
    """The topmost object of some artwork at a place."""
    return cast(messages.Picked | None, done(call("pick", request)))


def find_rigs(request: messages.FindRigs) -> messages.FoundRigs:
    """The figure and the pins of each stored rig, and of each copy of one."""
    return cast(messages.FoundRigs, call("find_rigs", request))


def read_pins(request: messages.ReadPins) -> messages.Changes:
    """What the user has done to a figure and its pins since the last pose."""
    return cast(messages.Changes, call("read_pins", request))


def obstacles(rig: messages.Rig) -> list[tuple[messages.Plays, str | None]]:
    """Each thing that a clip can play, with the reason if this rig cannot."""
    return cast(list[tuple[messages.Plays, str | None]], call("obstacles", rig))


def read_capture(request: messages.ReadCapture) -> messages.Capture:
    """What a rig keeps of a BVH file."""
    return cast(messages.Capture, call("read_capture", request))


def animate(request: messages.Animate) -> messages.Written:
    """Writes the animation of some bound figures into a folder."""
    return cast(messages.Written, call("animate", request))


def appraise(
    source: messages.Source, elements: list[int], container: int | None, has_guides: bool
) -> messages.Appraisal:
    """What each of the selected `elements` could be in a fill."""
    request: messages.Appraise = {
        "source": source,
        "elements": elements,
        "container": container,
        "has_guides": has_guides,
    }
    return cast(messages.Appraisal, done(call("appraise", request)))


def find_picture(request: messages.FindPicture) -> int | None:
    """The element that a mosaic takes its colours from, if any lies under the container."""
    return cast("int | None", call("find_picture", request))


def flex(
    source: messages.Source, motifs: list[messages.Named], strength: float, follows: bool, seed: int
) -> list[messages.BentVariants]:
    """The poses in which each motif may be bent."""
    request: messages.Flex = {
        "source": source,
        "motifs": motifs,
        "strength": strength,
        "follows": follows,
        "seed": seed,
    }
    return cast(list[messages.BentVariants], done(call("flex", request)))


def fill(request: messages.Fill) -> messages.Filled:
    """Copies of motifs that pack a container."""
    return cast(messages.Filled, done(call("fill", request)))


def values(kind: str, questions: Sequence[object]) -> list[Any]:
    """The answers to questions of one kind about attribute values. `_svg.values` types them."""
    return cast(list[Any], call("values", [{kind: question} for question in questions]))
