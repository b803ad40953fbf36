"""Returning posed artwork to rest, with every edit that was made to it since.

For each element, what the last pose wrote is compared with what the file holds now. Whatever is
the same gets its value at rest again. A difference is the user's edit: it is carried into the
artwork at rest, or else it is a conflict, which names the element.
"""

import copy
from dataclasses import dataclass, replace

import numpy as np
from lxml import etree

from .. import _arrays
from .._arrays import Floats
from .._rig import differences, snapshot
from .._rig.anchors import SLACK, Movement, Pair
from .._rig.snapshot import (
    CUTS,
    GEOMETRY,
    GEOMETRY_OF_LINES,
    NODE_TYPES,
    PAINTS,
    PATH_EFFECT,
    Record,
)
from .._svg import marks, tree, values
from .._svg.drawing import Drawing, Placement
from .._svg.tree import SVG, Element
from . import rest_paints, stand_ins

_SAME_PLACE = 1e-5
"""Two transforms are the same if they differ by less than this share of the artwork's size."""

_STROKE_LENGTHS = ("stroke-width", "stroke-dasharray", "stroke-dashoffset")
_CSS_TRANSFORMS = ("transform", "transform-origin", "transform-box")


@dataclass(frozen=True)
class Space:
    """Where an element is being returned to rest."""

    rig: str | None
    """None in a clip or a mask."""
    movement: Movement
    """How the user has moved the whole of it."""
    corners: Floats
    """Three points that span the artwork."""
    size: float
    shift: Floats
    """How the element's ancestors have been moved in returning them to rest."""

    @classmethod
    def of_rig(cls, key: str | None, movement: Movement, centre: Floats, size: float) -> "Space":
        return cls(
            key, movement, centre + size * np.array([[-1, -1], [1, -1], [0, 1]]), size, np.eye(3)
        )

    def is_near(self, a: Floats, b: Floats) -> bool:
        """Whether two maps into the space put the artwork in the same place."""
        apart = _arrays.apply(b @ _arrays.inverse(a), self.corners) - self.corners
        return bool(abs(apart).max() < _SAME_PLACE * self.size + 3 * self.movement.error)


def bent_pair(element: Element, record: Record, placed: Placement) -> tuple[Pair, Floats] | None:
    """The corners of a bent path's box as written and now, and the map that an editor has worked
    into its data. None if the path was edited."""
    written = record["attributes"]["d"][1] or ""
    motion = (
        values.path_motion(written, element.get("d", "")) if tree.tag(element) == "path" else None
    )
    if motion is None:
        return None
    box, baked, ctm = motion["bounds"], _arrays.matrix(motion["map"]), placed.outer @ placed.own
    corners = [[x, y] for x in (box["x0"], box["x1"]) for y in (box["y0"], box["y1"])]
    before = _arrays.apply(_arrays.matrix(record["bend"]["ctm"]), corners)
    rounding = motion["rounding"] * _arrays.scale(ctm)
    return Pair(before, _arrays.apply(ctm @ baked, corners), rounding), baked


class Unposer:
    """Returns the rigs of one document to rest. An edit that is a conflict is lost."""

    def __init__(self, drawing: Drawing, placements: dict[Element, Placement]) -> None:
        self._drawing, self._placements = drawing, dict(placements)
        self._conflicts: list[str] = []
        self._kept_definitions = 0
        """How often an edit to a gradient, clip, mask or filter has been kept."""
        self._edited: dict[Element, str | None] = {}
        """For each generated definition that was met, the id of its edited form at rest, if any."""

    def unpose(self, artwork: list[Element], space: Space) -> list[str]:
        """Returns the artwork of one rig to rest. Gives the conflicts, each as a sentence."""
        self._conflicts = []
        for top in artwork:
            self._restore(top, space)
        return self._conflicts

    def close_frames(self, keys: set[str]) -> None:
        """Takes the openings of these rigs out of the clips and masks around their artwork."""
        for group in snapshot.opened_groups(self._drawing):
            for opening in snapshot.openings(self._drawing, group):
                if snapshot.read(opening).get("rig") in keys:
                    tree.detach(opening)
            if not snapshot.openings(self._drawing, group):
                self._undo(
                    group,
                    snapshot.read(group),
                    Space.of_rig(None, Movement(np.eye(3), 0), np.zeros(2), 1),
                )

    def _conflict(self, element: Element, what: str) -> None:
        self._conflicts.append(f"{tree.describe(element)} {what}")

    def _restore(self, element: Element, space: Space) -> bool:
        """Returns an element and its content to rest. True if any of that was posed."""
        if snapshot.is_generated(element):
            return False
        record = snapshot.read(element)
        if record.get("rig", space.rig) != space.rig:
            # It was pasted in from another pose, and is taken as it looks.
            snapshot.strip(element)
            return False
        if "class" in record.get("attributes", {}):
            self._follow_own_rule(element, record)
        if "wrapper" in record:
            self._unwrap(element, record, space)
        elif "stand_in" in record:
            self._bring_back(element, record, space)
        elif "bend" in record:
            self._check_additions(element)
            self._unbend(element, record, space)
        elif "move" in record or "stay" in record:
            space = self._unmove(element, record, space) if "move" in record else space
            self._undo(element, record, space)
            self._restore_children(element, space)
        else:
            is_posed = self._restore_children(element, space)
            if is_posed:
                self._check_additions(element)
            self._undo(element, record, space)
            return is_posed
        return "stay" not in record

    @staticmethod
    def _follow_own_rule(element: Element, record: Record) -> None:
        """Inkscape saves a style sheet's clip as an attribute, even if it was overruled."""
        for name in ("clip-path", "mask"):
            if written := record.get("style", {}).get(name):
                tree.assign_style(element, name, written[1])
                tree.assign(element, name, record["attributes"].get(name, [None, None])[1])

    def _restore_children(self, element: Element, space: Space) -> bool:
        were_posed = [self._restore(child, space) for child in tree.children(element)]
        return any(were_posed)

    def _check_additions(self, element: Element) -> None:
        """A clip, mask or path effect that was added in the pose fits the pose alone."""
        for name, tag in (("clip-path", "clipPath"), ("mask", "mask")):
            added = self._drawing.referred(element, name)
            if added is not None and tree.tag(added) == tag and not snapshot.is_generated(added):
                self._conflict(element, f"was edited with a new {name} after it was posed")
                tree.assign(element, name, None)
                tree.assign_style(element, name, None)
        if element.attrib.pop(PATH_EFFECT, ""):
            self._conflict(element, "was edited with a path effect after it was posed")

    def _undo(self, element: Element, record: Record, space: Space) -> None:
        """Undoes the changes to attributes and properties that the user has not set since."""
        if "frozen" in record and not values.same("d", record["frozen"], element.get("d")):
            self._conflict(element, "was edited while its path effect was set aside")
        for name in CUTS:
            self._undo_cut(element, name, record, space)
        for name, (at_rest, written) in record.get("attributes", {}).items():
            if name == "class":
                self._undo_class(element, at_rest, written)
            elif name not in CUTS and values.same(name, written, element.get(name)):
                tree.assign(element, name, at_rest)
        for name, (at_rest, written) in record.get("style", {}).items():
            if name not in CUTS and values.same(name, written, tree.style(element).get(name)):
                tree.assign_style(element, name, at_rest)
        for spare in map(differences.parse, record.get("spares", ())):
            if spare.get("id") not in self._drawing.by_id:
                self._add_to_defs(spare)
        tree.assign(element, marks.REST, None)

    @staticmethod
    def _undo_class(element: Element, at_rest: str | None, written: str | None) -> None:
        added = set((written or "").split()) - set((at_rest or "").split())
        kept = " ".join(name for name in element.get("class", "").split() if name not in added)
        tree.assign(element, "class", at_rest if element.get("class") == written else kept or None)

    def _add_to_defs(self, definition: Element) -> None:
        root = self._drawing.root
        defs = root.find(SVG + "defs")
        (etree.SubElement(root, SVG + "defs") if defs is None else defs).append(definition)
        self._drawing.by_id[definition.attrib["id"]] = definition

    def _undo_cut(self, element: Element, name: str, record: Record, space: Space) -> None:
        definition = self._drawing.referred(element, name)
        if definition is None or not snapshot.is_generated(definition) or not record:
            return
        if definition not in self._edited:
            self._edited[definition] = self._edited_at_rest(definition, space)
        edited = self._edited[definition]
        if edited is None and not (record.get("attributes", {}) | record.get("style", {})).get(
            name
        ):
            return  # it is the clip of a viewport, which goes with its stand-in
        self._kept_definitions += edited is not None
        if edited and name != "filter" and "class" in record.get("attributes", {}):
            self._conflict(
                element, f"takes its {name} from a style sheet, and the posed one was edited"
            )
            edited = None
        snapshot.point_back(element, name, record, edited)

    def _edited_at_rest(self, definition: Element, space: Space) -> str | None:
        """If the user has edited a generated definition, adds it at rest and gives its id.

        The work is done on a copy, because a duplicate of the posed artwork may use it too.
        """
        made, twin = marks.read_record(definition, marks.COPY), copy.deepcopy(definition)
        for old, new in zip(tree.descendants(definition), tree.descendants(twin), strict=True):
            if old in self._placements:
                self._placements[new] = self._placements[old]
        del twin.attrib[marks.COPY]
        within = replace(space, rig=None, movement=Movement(np.eye(3), 0), shift=np.eye(3))
        kept_before = self._kept_definitions
        self._undo(twin, snapshot.read(twin), within)
        is_unchanged = differences.is_unchanged(differences.parse(made["written"]), twin)
        self._restore_children(twin, within)
        has_source = made["source"] is None or made["source"] in self._drawing.by_id
        if is_unchanged and has_source and self._kept_definitions == kept_before:
            return None
        etree.strip_attributes(twin, "id")
        definition.addnext(twin)
        return self._drawing.give_id(twin, tree.tag(twin))

    def _set_transform(self, element: Element, record: Record, matrix: Floats) -> None:
        """Gives an element another transform than it had at rest."""
        record.get("attributes", {}).pop("transform", None)
        for name in _CSS_TRANSFORMS:
            record.get("style", {}).pop(name, None)
        tree.assign_transform(element, matrix)

    def _unmove(self, element: Element, record: Record, space: Space) -> Space:
        """Takes a rigid motion back, and gives the space of the element's children."""
        placed, move, whole = self._placements[element], record["move"], space.movement.matrix
        own, written = placed.own, record.get("attributes", {}).get("transform")
        if written and values.same("transform", written[1], element.get("transform")):
            own = values.transform(written[1])  # as it was before any rounding
        back = whole @ _arrays.inverse(_arrays.matrix(move["motion"])) @ _arrays.inverse(whole)
        wanted = back @ placed.outer @ own @ _arrays.inverse(_arrays.matrix(move["offset"]))
        outer = space.shift @ placed.outer
        if not space.is_near(wanted, outer @ _arrays.matrix(move["own"])):
            self._set_transform(element, record, _arrays.inverse(outer) @ wanted)
        elif written:
            tree.assign(element, "transform", record["attributes"].pop("transform")[0])
        return replace(space, shift=wanted @ _arrays.inverse(placed.outer @ placed.own))

    def _unbend(self, element: Element, record: Record, space: Space) -> None:
        placed, bend = self._placements[element], record["bend"]
        pair, baked = bent_pair(element, record, placed) or (None, np.eye(3))
        if pair is None:
            self._conflict(element, "was edited after it was posed")
        else:
            off = abs(_arrays.apply(space.movement.matrix, pair.before) - pair.now).max()
            if off > SLACK * space.size + 3 * (pair.rounding + space.movement.error):
                self._conflict(element, "was edited after it was posed: it was moved by itself")
        for name in PAINTS:
            outcome = rest_paints.restore(self._drawing, element, name, record, baked)
            self._kept_definitions += outcome == "kept"
            if outcome == "lost":
                self._conflict(element, "has a mesh gradient that was edited after it was posed")

        wanted, outer = (
            space.movement.matrix @ _arrays.matrix(bend["ctm"]),
            space.shift @ placed.outer,
        )
        if not space.is_near(wanted, outer @ placed.own):
            self._set_transform(element, record, _arrays.inverse(outer) @ wanted)
        # A scaling that Inkscape worked into the path and its stroke is a transform now.
        if abs(_arrays.scale(baked) - 1) > _SAME_PLACE:
            for name in _STROKE_LENGTHS:
                if lengths := tree.declared(element, name):
                    tree.assign_style(
                        element, name, values.scaled(lengths, 1 / _arrays.scale(baked))
                    )

        element.tag = SVG + bend["tag"]
        changes = record["attributes"]
        for name in (*GEOMETRY, *GEOMETRY_OF_LINES, NODE_TYPES):
            if name in changes:
                tree.assign(element, name, changes.pop(name)[0])
        self._undo(element, record, space)

    def _unwrap(self, wrapper: Element, record: Record, space: Space) -> None:
        """Removes a path's companions, and the group that held it and them."""
        companions = [one for one in tree.children(wrapper) if "companion" in snapshot.read(one)]
        bodies = [one for one in tree.children(wrapper) if one not in companions]
        for companion in companions:
            written = differences.parse(snapshot.read(companion)["companion"])
            for change in differences.in_element(written, companion):
                # Styling the group in Inkscape gives the path and its companions the same value.
                if not any(
                    values.same(change.name, tree.declared(b, change.name), change.now)
                    for b in bodies
                ):
                    self._conflict(
                        wrapper, "was edited in a path that holds its folds or its markers"
                    )
            tree.detach(companion)
        self._check_additions(wrapper)
        self._undo(wrapper, record, space)
        self._restore_children(wrapper, space)
        if len(bodies) == 1:
            stand_ins.dissolve(wrapper, self._placements[wrapper].own)

    def _bring_back(self, group: Element, record: Record, space: Space) -> None:
        """Replaces a group by what it stood in for, unless that would lose the user's changes."""
        stand_in = record["stand_in"]
        self._check_additions(group)
        self._undo(group, record, space)
        original = stand_ins.edited_original(
            self._drawing, group, stand_in, self._placements[group].own
        )
        kept_before = self._kept_definitions
        self._restore_children(group, space)
        if original is not None and self._kept_definitions == kept_before:
            tree.replace(group, original)
