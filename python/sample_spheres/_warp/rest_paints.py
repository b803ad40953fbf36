"""Returning a bent shape's gradients and patterns to rest, with the user's edits."""

from typing import Literal

from .._plane import Matrix
from .._rig import differences, paints, snapshot
from .._rig.snapshot import Paint, RestRecord
from .._svg import marks, tree
from .._svg.drawing import Drawing
from .._svg.tree import Element


def _is_edited_mesh(mesh: Element) -> bool:
    written = marks.read_record(mesh, marks.COPY).get("written")
    return written is None or differences.in_content(differences.parse(written), mesh) != []


def _source_is_gone(drawing: Drawing, record: RestRecord, name: str) -> bool:
    """Inkscape deletes a gradient that nothing links to any more."""
    changes = record["attributes"].get(name) or record.get("style", {}).get(name) or [None]
    return any(source not in drawing.by_id for source in tree.ids_in_urls(changes[0]))


def _add_at_rest(drawing: Drawing, server: Element, now: Paint, to_pose: Matrix) -> str:
    """Adds a gradient or a pattern that `to_pose` makes look like `server`, and gives its id."""
    # A gradient needs only its stops, whereas a pattern takes more from its templates.
    stops = drawing.by_id.get(now["content"] or "") if now["tag"] != "pattern" else None
    moved_back = paints.moved(now, to_pose.inverse)
    at_rest = paints.element_for(moved_back, server if stops is None else stops)
    tree.insert_after(server, at_rest)
    return drawing.give_id(at_rest, now["tag"])


def restore(
    drawing: Drawing, element: Element, name: str, record: RestRecord, baked: Matrix
) -> Literal["unedited", "kept", "lost"]:
    """Returns a fill or a stroke to rest. `baked` is how an editor has moved the path's data."""
    server = drawing.referred(element, name)
    now, written = paints.resolve(drawing, server), record["bend"]["paints"].get(name)
    if server is None or now is None or not paints.is_in_user_space(now):
        return "unedited"  # a colour, or a paint that goes with the shape's box by itself
    is_as_written = written is not None and paints.same(paints.moved(written, baked), now)
    if now["tag"] == "meshgradient":
        snapshot.point_back(element, name, record)
        return "unedited" if is_as_written and not _is_edited_mesh(server) else "lost"
    if is_as_written and not _source_is_gone(drawing, record, name):
        snapshot.point_back(element, name, record)
        return "unedited"
    to_pose = baked @ Matrix(*record["bend"]["drift"])
    snapshot.point_back(element, name, record, _add_at_rest(drawing, server, now, to_pose))
    return "kept"
