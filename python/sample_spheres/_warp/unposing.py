"""Returning posed artwork to rest, with every edit that was made to it since.

For each element, what the last pose wrote is compared with what the file holds now. Whatever is
the same gets its value at rest again. A difference is the user's edit: it is carried into the
artwork at rest, or else it is a conflict, which names the element.
"""

import copy
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lxml import etree

from .._plane import IDENTITY, Matrix
from .._rig import differences, snapshot
from .._rig.puppet import BODY, Puppet
from .._rig.snapshot import (
    CSS_TRANSFORMS,
    CUTS,
    GEOMETRY,
    GEOMETRY_OF_LINES,
    NODE_TYPES,
    PAINTS,
    PATH_EFFECT,
    RestRecord,
)
from .._svg import marks, tree, values
from .._svg.drawing import Drawing
from .._svg.tree import SVG, Element
from . import rest_paints, stand_ins

_SAME_PLACE = 1e-5
"""Two transforms are the same if they differ by less than this share of the artwork's size."""

_SLACK = 3e-4
"""How far an editor's sums may move a path, as a share of the artwork's size."""

_STROKE_LENGTHS = ("stroke-width", "stroke-dasharray", "stroke-dashoffset")


class Space(NamedTuple):
    """Where an element is being returned to rest."""

    rig: str | None = None
    """None in a clip or a mask."""
    movement: Matrix = IDENTITY
    """How the user has moved its piece."""
    error: float = 0.0
    """How far off that may be."""
    at_rest: Matrix = IDENTITY
    """How that piece is moved at rest. This differs for a part that was moved by itself."""
    centre: complex = 0j
    """A point on the artwork."""
    size: float = 1.0
    shift: Matrix = IDENTITY
    """How the element's ancestors have been moved in returning them to rest."""

    def is_near(self, a: Matrix, b: Matrix) -> bool:
        """Whether two maps into the space put the artwork in the same place."""
        corners = (self.centre + self.size * side for side in (-1 - 1j, 1 - 1j, 1j))
        apart = max(abs(b @ a.inverse @ corner - corner) for corner in corners)
        return apart < _SAME_PLACE * self.size + 3 * self.error


class Unposer:
    """Returns the rigs of one document to rest. An edit that is a conflict is lost."""

    def __init__(self, drawing: Drawing, puppets: Sequence[Puppet]) -> None:
        self._drawing = drawing
        self._conflicts: list[str] = []
        self._parts: Mapping[Element, Space] = {}
        """The space of the outermost objects of each part."""
        marked = drawing.root.xpath(f"//*[@{marks.REST} or @{marks.ITEM}]")
        self._holders = {up for one in marked for up in (one, *one.iterancestors())}
        """What has a record, or holds a record or a pin."""
        self._carried = self._with_groups(
            {k: v for one in puppets for k, v in one.carried().items()}
        )
        posed = [*tree.having(drawing.root, marks.REST), *self._carried]
        self._placements = drawing.inspect(posed).placements if posed else {}
        self._kept_definitions = 0
        """How often an edit to a gradient, clip, mask or filter has been kept."""
        self._edited: dict[Element, str | None] = {}
        """For each generated definition that was met, the id of its edited form at rest, if any."""

    def unpose(self, puppet: Puppet, spaces: Sequence[Space]) -> list[str]:
        """Returns a figure to rest, given the space of each piece. Gives the conflicts."""
        self._conflicts = []
        self._parts = {top: spaces[piece] for top, piece in puppet.pieces_by_top().items()}
        for top in puppet.artwork():
            self._restore(top, spaces[BODY])
        return self._conflicts

    def _with_groups(self, carried: Mapping[Element, Matrix]) -> dict[Element, Matrix | None]:
        """The motion of objects that went with a group, and of the groups whose content agrees."""
        motions: dict[Element, Matrix | None] = {}
        for element, motion in carried.items():
            for up in (element, *list(element.iterancestors())[:-1]):
                if up in self._holders or tree.is_layer(up):
                    break
                motions[up] = motion if motions.get(up, motion) == motion else None
        return motions

    def close_frames(self, keys: set[str]) -> None:
        """Takes the openings of these rigs out of the clips and masks around their artwork."""
        for group in snapshot.opened_groups(self._drawing):
            for opening in snapshot.openings(self._drawing, group):
                if snapshot.read(opening).get("rig") in keys:
                    tree.detach(opening)
            if not snapshot.openings(self._drawing, group):
                self._undo(group, snapshot.read(group), Space())

    def _conflict(self, element: Element, what: str) -> None:
        self._conflicts.append(f"{tree.describe(element)} {what}")

    def _restore(self, element: Element, space: Space) -> bool:
        """Returns an element and its content to rest. True if any of that was posed."""
        if snapshot.is_generated(element):
            return False
        record = snapshot.read(element)
        if element in self._parts:
            space = self._parts[element]._replace(shift=space.shift)
        if record.get("rig", space.rig) not in (space.rig, snapshot.NO_RIG):
            # It was pasted in from another pose, and is taken as it looks.
            snapshot.strip(element)
            return False
        if "class" in record.get("attributes", {}):
            self._follow_own_rule(element, record)
        if "wrapper" in record:
            self._unwrap(element, record, space)
        elif "stand_in" in record:
            self._bring_back(element, record, space)
        elif "companion" in record:
            tree.detach(element)  # Its wrapper was ungrouped, or it made room for a part in a clip.
        elif "bend" in record:
            self._check_additions(element)
            self._unbend(element, record, space)
        elif "move" in record or "stay" in record or self._carried.get(element):
            space = (self._unmove if "move" in record else self._uncarry)(element, record, space)
            self._undo(element, record, space)
            self._restore_children(element, space)
        else:
            is_posed = self._restore_children(element, space)
            if is_posed:
                self._check_additions(element)
            self._undo(element, record, space)
            return is_posed
        return bool(record) and "stay" not in record

    @staticmethod
    def _follow_own_rule(element: Element, record: RestRecord) -> None:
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

    def _undo(self, element: Element, record: RestRecord, space: Space) -> None:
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

    def _undo_cut(self, element: Element, name: str, record: RestRecord, space: Space) -> None:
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
        within = Space(centre=space.centre, size=space.size)
        kept_before = self._kept_definitions
        self._undo(twin, snapshot.read(twin), within)
        is_unchanged = differences.is_unchanged(differences.parse(made["written"]), twin)
        self._restore_children(twin, within)
        has_source = made["source"] is None or made["source"] in self._drawing.by_id
        if is_unchanged and has_source and self._kept_definitions == kept_before:
            return None
        etree.strip_attributes(twin, "id")
        tree.insert_after(definition, twin)
        return self._drawing.give_id(twin, tree.tag(twin))

    def _set_transform(self, element: Element, record: RestRecord, matrix: Matrix) -> None:
        """Gives an element another transform than it had at rest."""
        record.get("attributes", {}).pop("transform", None)
        for name in CSS_TRANSFORMS:
            record.get("style", {}).pop(name, None)
        tree.assign_transform(element, matrix)

    @staticmethod
    def _way_back(motion: Matrix, space: Space) -> Matrix:
        return space.at_rest @ motion.inverse @ space.movement.inverse

    def _unmove(self, element: Element, record: RestRecord, space: Space) -> Space:
        """Takes a rigid motion back, and gives the space of the element's children."""
        placed, move = self._placements[element], record["move"]
        own, written = placed.own, record.get("attributes", {}).get("transform")
        if written and values.same("transform", written[1], element.get("transform")):
            own = values.transform(written[1])  # as it was before any rounding
        back = self._way_back(Matrix(*move["motion"]), space)
        wanted = back @ placed.outer @ own @ Matrix(*move["offset"]).inverse
        outer = space.shift @ placed.outer
        if not space.is_near(wanted, outer @ Matrix(*move["own"])):
            self._set_transform(element, record, outer.inverse @ wanted)
        elif written:
            tree.assign(element, "transform", record["attributes"].pop("transform")[0])
        return space._replace(shift=back)

    def _uncarry(self, element: Element, record: RestRecord, space: Space) -> Space:
        """The same for what stayed, or went with a group that it may have left since."""
        back = self._way_back(self._carried.get(element) or IDENTITY, space)
        if space.is_near(back, space.shift):
            return space
        placed = self._placements[element]
        own = (space.shift @ placed.outer).inverse @ back @ placed.outer @ placed.own
        self._set_transform(element, record, own)
        return space._replace(shift=back)

    def _baked_move(self, element: Element, record: RestRecord, space: Space) -> Matrix:
        """The map that an editor has worked into a path's data. Other changes are conflicts."""
        written, placed = record["attributes"]["d"][1] or "", self._placements[element]
        motion = (
            values.path_motion(written, element.get("d", ""))
            if tree.tag(element) == "path"
            else None
        )
        if motion is None:
            self._conflict(element, "was edited after it was posed")
            return IDENTITY
        box, baked, ctm = motion["bounds"], Matrix(*motion["map"]), placed.outer @ placed.own
        with_piece = space.movement @ Matrix(*record["bend"]["ctm"])
        corners = (complex(x, y) for x in (box["x0"], box["x1"]) for y in (box["y0"], box["y1"]))
        off = max(abs(with_piece @ corner - ctm @ baked @ corner) for corner in corners)
        if off > _SLACK * space.size + 3 * (motion["rounding"] * ctm.scale + space.error):
            self._conflict(element, "was edited after it was posed: it was moved by itself")
        return baked

    def _unbend(self, element: Element, record: RestRecord, space: Space) -> None:
        placed, bend = self._placements[element], record["bend"]
        baked = self._baked_move(element, record, space)
        # A clip shows no paint, so the pose has left the gradients in one as they were.
        is_in_clip = next(element.iterancestors(SVG + "clipPath"), None) is not None
        for name in () if is_in_clip else PAINTS:
            outcome = rest_paints.restore(self._drawing, element, name, record, baked)
            self._kept_definitions += outcome == "kept"
            if outcome == "lost":
                self._conflict(element, "has a mesh gradient that was edited after it was posed")

        wanted, outer = space.at_rest @ Matrix(*bend["ctm"]), space.shift @ placed.outer
        if not space.is_near(wanted, outer @ placed.own):
            self._set_transform(element, record, outer.inverse @ wanted)
        # A scaling that Inkscape worked into the path and its stroke is a transform now.
        if abs(baked.scale - 1) > _SAME_PLACE:
            for name in _STROKE_LENGTHS:
                if lengths := tree.declared(element, name):
                    tree.assign_style(element, name, values.scaled(lengths, 1 / baked.scale))

        element.tag = SVG + bend["tag"]
        changes = record["attributes"]
        for name in (*GEOMETRY, *GEOMETRY_OF_LINES, NODE_TYPES):
            if name in changes:
                tree.assign(element, name, changes.pop(name)[0])
        self._undo(element, record, space)

    def _unwrap(self, wrapper: Element, record: RestRecord, space: Space) -> None:
        """Removes a path's companions, and the group that held it and them."""
        companions = [one for one in tree.children(wrapper) if "companion" in snapshot.read(one)]
        bodies = [one for one in tree.children(wrapper) if one not in companions]
        written = [differences.parse(snapshot.read(one)["companion"]) for one in companions]
        self._check_additions(wrapper)
        self._undo(wrapper, record, space)
        for body in bodies:
            self._restore(body, space)
        for companion, before in zip(companions, written, strict=True):
            if "bend" in (own := snapshot.read(companion)):  # It is a shard of the shape.
                self._unbend(companion, own, space)
            for change in differences.in_element(before, companion):
                # Styling the group in Inkscape gives the path and its companions the same value.
                if not any(
                    values.same(change.name, tree.declared(b, change.name), change.now)
                    for b in bodies
                ):
                    self._conflict(
                        wrapper, "was edited in one of the paths that the pose has made of it"
                    )
            tree.detach(companion)
        if len(bodies) == 1:
            stand_ins.dissolve(wrapper, self._placements[wrapper].own)

    def _bring_back(self, group: Element, record: RestRecord, space: Space) -> None:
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
