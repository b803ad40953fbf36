"""The calls that the core offers. Nothing else in a job on a document reaches the core."""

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


def _reading_call(name: str, request: Mapping[str, object]) -> Any:
    reply = call(name, request)
    if "obstructed" in reply:
        raise Obstructed(reply["obstructed"])
    if "empty" in reply:
        raise PaintsNothing(reply["empty"])
    return reply["done"]


@cache
def about() -> messages.About:
    """The core's version, and the limits that are checked before it is called."""
    return cast(messages.About, call("about", None))


def read_shapes(
    source: messages.Source, artworks: Sequence[messages.Artwork]
) -> list[messages.Found]:
    """What each of several artworks in one document paints."""
    request = {"source": source, "artworks": artworks}
    return cast(list[messages.Found], _reading_call("read_shapes", request))


def shape_of_path(data: str, even_odd: bool) -> messages.Region:
    return cast(messages.Region, call("make_shape", {"path": {"data": data, "even_odd": even_odd}}))


def shape_of_polygons(polygons: list[list[messages.Array]], even_odd: bool) -> messages.Region:
    request = {"polygons": {"polygons": polygons, "even_odd": even_odd}}
    return cast(messages.Region, call("make_shape", request))


def sample(
    shapes: Sequence[messages.Region], options: messages.SamplerOptions, min_radius: str | None
) -> list[messages.Sampled]:
    """Circles, pins and a graph for each shape. The shapes are shared out among the cores."""
    request = {"shapes": shapes, "options": options, "min_radius": min_radius}
    return cast(list[messages.Sampled], call("sample", request))


def inspect(
    source: messages.Source, placed: list[int], artworks: Sequence[messages.Artwork]
) -> messages.Facts:
    """Where the `placed` elements stand, landmarks on `artworks`, and what style sheets declare."""
    request = {"source": source, "placed": placed, "artworks": artworks}
    return cast(messages.Facts, call("inspect", request))


def pose(
    source: messages.Source, rigs: list[messages.Rig], unmovable: list[int], flowing: list[int]
) -> list[messages.Posed]:
    """The edits that pose each rig of a document whose artwork is at rest."""
    request = {"source": source, "rigs": rigs, "unmovable": unmovable, "flowing": flowing}
    return cast(list[messages.Posed], _reading_call("pose", request))


def follow(request: messages.Follow) -> messages.Followed:
    """Where the joints of a rig go, given those that the user has placed."""
    return cast(messages.Followed, call("follow", request))


def trace_back(source: messages.Source, rigs: list[messages.Rig]) -> list[list[messages.Origin]]:
    """Where the points of each rig, which lie on its pose, were at rest."""
    request = {"source": source, "rigs": rigs}
    return cast(list[list[messages.Origin]], _reading_call("trace_back", request))


def appraise(
    source: messages.Source, elements: list[int], container: int | None, has_guides: bool
) -> messages.Appraisal:
    """What each of the selected `elements` could be in a fill."""
    request = {
        "source": source,
        "elements": elements,
        "container": container,
        "has_guides": has_guides,
    }
    return cast(messages.Appraisal, _reading_call("appraise", request))


def flex(
    source: messages.Source, motifs: list[messages.Named], strength: float, follows: bool, seed: int
) -> list[messages.Poses]:
    """The poses in which each motif may be bent."""
    request = {
        "source": source,
        "motifs": motifs,
        "strength": strength,
        "follows": follows,
        "seed": seed,
    }
    return cast(list[messages.Poses], _reading_call("flex", request))


def fill(source: messages.Source, request: messages.Fill) -> messages.Filled:
    """Copies of motifs that pack a container."""
    return cast(messages.Filled, _reading_call("fill", {"source": source, **request}))


def values(kind: str, questions: Sequence[object]) -> list[Any]:
    """The answers to questions of one kind about attribute values. `_svg.values` types them."""
    return cast(list[Any], call("values", [{kind: question} for question in questions]))
