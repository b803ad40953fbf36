"""Making the edits that the core plans for a pose, on artwork that is at rest."""

from collections.abc import Sequence

from .._api import messages
from .._errors import unhandled
from .._plane import Matrix
from .._rig.snapshot import CSS_TRANSFORMS, GEOMETRY, GEOMETRY_OF_LINES, PATH_EFFECT
from .._svg import layers, marks, tree, values
from .._svg.drawing import Drawing, Facts
from .._svg.options import ReadOptions
from .._svg.tree import HREFS, Element
from . import bending
from .frames import Frames
from .workbench import Scope, Workbench

_BOX = ("x", "y", "width", "height")
_NOT_FOR_GROUPS = (
    *(*_BOX, *HREFS, "viewBox", "preserveAspectRatio"),
    *("dx", "dy", "rotate", "textLength", "lengthAdjust"),
)

_ROOM_STYLE = "clip-rule:nonzero;fill-rule:nonzero;fill:#ffffff;fill-opacity:1;stroke:none"
"""Of a path that lets everything through, in a clip as in a mask."""


def _box_attributes(box: messages.Rect) -> dict[str, str]:
    sides = (box["x0"], box["y0"], box["x1"] - box["x0"], box["y1"] - box["y0"])
    return dict(zip(_BOX, map(repr, sides), strict=True))


def _fix_percentages(group: Element, viewport: tuple[float, float]) -> None:
    """Turns percentages into numbers, for content that is about to lose its viewport."""
    for element in tree.children(group):
        if tree.tag(element) in tree.GRAPHICS:
            for name in (*GEOMETRY, *GEOMETRY_OF_LINES):
                if element.get(name, "").endswith("%"):
                    element.set(name, repr(values.length(name, element.attrib[name], viewport)))
        if tree.tag(element) in ("g", "a", "switch"):
            _fix_percentages(element, viewport)


class Poser:
    """Poses the rigs of one document."""

    def __init__(self, drawing: Drawing) -> None:
        self._bench = Workbench(drawing)
        self._frames = Frames(self._bench, self._own)

    def pose(self, key: str, plan: messages.Drawn) -> None:
        scope = Scope(self._bench.in_place, key)
        for edit in plan["edits"]:
            self._edit(edit, scope)
        for number in plan["backdrop"]:
            self._bench.record(scope.elements[number], scope)["stay"] = True
        for opening in plan["openings"]:
            self._frames.open(opening, scope)

    def close(self, figures: Sequence[tuple[list[str], ReadOptions]]) -> Facts:
        """Completes the records. Gives the placements of all items, and the landmarks of some
        figures, each given by its ids and how it is read."""
        bench, drawing = self._bench, self._bench.drawing
        drawing.changed()
        selections = [drawing.select(ids) for ids, _ in figures]
        artworks = [drawing.artwork(drawing.select(ids), reading) for ids, reading in figures]
        records = bench.journal.records
        placed = [one for one, record in records.items() if record.keys() & {"bend", "move"}]
        wanted = [*placed, *tree.having(drawing.root, marks.ITEM)]
        facts = drawing.inspect(wanted, artworks)
        if bench.keep_looks([top for tops in selections for top in tops], facts):
            facts = drawing.inspect(wanted, artworks)
        for element in placed:
            record, at = records[element], facts.placements[element]
            if "bend" in record:
                record["bend"]["ctm"] = at.outer @ at.own
            if "move" in record:
                record["move"]["motion"] = (
                    at.outer @ Matrix(*record["move"]["motion"]) @ at.outer.inverse
                )
        bench.seal()
        return facts

    def close_for_show(self, ids: list[str]) -> None:
        """Completes the picture of a figure, but no record by which the pose could be taken off."""
        bench, drawing = self._bench, self._bench.drawing
        if bench.has_sheets:
            drawing.changed()
            bench.keep_looks(drawing.select(ids), drawing.inspect())
        bench.make_openings()

    def _edit(self, edit: messages.Edit, scope: Scope, is_shown_by_clone: bool = False) -> None:
        element, change = scope.elements[edit["element"]], edit["change"]
        match change["kind"]:
            case "stay":
                self._bench.record(element, scope)["stay"] = True
            case "move":
                self._move(element, change, scope)
            case "open":
                self._open(element, change["children"], scope)
            case "bend":
                self._keep_transform(element)
                bending.bend(self._bench, element, change, scope)
            case "split":
                self._keep_transform(element)
                paths = bending.split(self._bench, element, change["shards"], scope)
            case "unlink":
                element = self._unlink(element, change, scope)
            case "unnest":
                element = self._unnest(element, change, scope, is_shown_by_clone)
            case "outline":
                element = self._outline(element, change, scope)
            case _:
                raise unhandled(change)
        if change["kind"] == "split":
            for path, shard in zip(paths, change["shards"], strict=True):
                self._cut(path, edit["definitions"], shard["crop"] or edit["crop"], scope)
        else:
            self._cut(element, edit["definitions"], edit["crop"], scope)
        if change["kind"] == "bend":
            bending.add_companions(self._bench, element, change, scope)
        elif scope.in_clip and change["kind"] in ("unlink", "outline"):
            self._flatten(element)

    def _cut(
        self, element: Element, copies: list[messages.Definition], crop: str | None, scope: Scope
    ) -> None:
        """Gives an element its own clip, mask and filter, and a clip with the path data `crop`."""
        for definition in copies:
            self._own(element, definition, scope)
        if crop is None:
            return
        bench, clip = self._bench, self._bench.new("clipPath", {})
        clip.append(bench.new("path", {"d": crop, "style": _ROOM_STYLE}))
        bench.refer(element, "clip-path", bench.define_anew(clip))
        bench.record(element, scope)

    def _has_css_transform(self, element: Element) -> bool:
        attributes = set(element.keys()) - {"transform"}
        names = {*attributes, *tree.style(element), *self._bench.looks.get(element, {})}
        return not names.isdisjoint(CSS_TRANSFORMS)

    @staticmethod
    def _plain_css_transform(matrix: Matrix) -> dict[str, str]:
        text = tree.transform_text(matrix) or "none"
        return dict(zip(CSS_TRANSFORMS, (text, "0 0", "view-box"), strict=True))

    def _set_transform(self, element: Element, matrix: Matrix) -> None:
        journal = self._bench.journal
        if self._has_css_transform(element):
            for name, value in self._plain_css_transform(matrix).items():
                journal.style(element, name, value)
        journal.attribute(element, "transform", tree.transform_text(matrix))

    def _keep_transform(self, element: Element) -> None:
        """Spells out a transform about the element's own box, which is about to change."""
        if "transform-box" in {*tree.style(element), *self._bench.looks.get(element, {})}:
            self._set_transform(element, self._bench.transform_at_rest(element))

    def _move(self, element: Element, change: messages.ChangeMove, scope: Scope) -> None:
        transform, motion, offset = (
            Matrix(*one) for one in (change["transform"], change["motion"], change["offset"])
        )
        at_rest = motion.inverse @ transform @ offset.inverse
        self._bench.record(element, scope)["move"] = {
            "motion": change["motion"],  # in its parent's units until all the edits are made
            "offset": change["offset"],
            "own": at_rest,
        }
        self._set_transform(element, transform)

    def _open(self, group: Element, children: list[messages.Edit], scope: Scope) -> None:
        self._keep_transform(group)
        # A group's path effect draws on all that is in it.
        for part in tree.descendants(group) if PATH_EFFECT in group.attrib else [group]:
            bending.set_aside_live_parts(self._bench, part, scope)
        self._edit_children(group, children, scope)

    def _edit_children(self, group: Element, edits: list[messages.Edit], scope: Scope) -> None:
        planned = {scope.elements[edit["element"]] for edit in edits}
        for child in tree.children(group):
            # A hidden object stays at rest. Its record tells it from one that is drawn later.
            if child not in planned and layers.is_artwork(child):
                self._bench.record(child, scope)["stay"] = True
        for edit in edits:
            self._edit(edit, scope)

    def _group_for(self, element: Element, transform: messages.Affine) -> Element:
        """Replaces an element by an empty group with its style."""
        attributes = {name: value for name, value in element.items() if name not in _NOT_FOR_GROUPS}
        group, matrix = self._bench.new("g", attributes, like=element), Matrix(*transform)
        tree.assign(group, "transform", tree.transform_text(matrix))
        if self._has_css_transform(element):
            for name, value in self._plain_css_transform(matrix).items():
                tree.assign_style(group, name, value)
        tree.replace(element, group)
        return group

    def _stand_in(self, element: Element, transform: messages.Affine, scope: Scope) -> Element:
        """The same, with a record of how to bring the element back."""
        original = tree.to_text(element)
        group = self._group_for(element, transform)
        if not scope.in_clip:
            own = self._bench.transform_at_rest(element)
            record = self._bench.record(group, scope)
            record["stand_in"] = {"original": original, "own": own, "written": ""}
        return group

    def _fill_with_copy(self, group: Element, edit: messages.Edit, scope: Scope) -> None:
        parts = self._bench.copy(edit["element"])
        group.append(parts[edit["element"]])
        self._edit(edit, scope._replace(elements=parts), is_shown_by_clone=True)

    def _unlink(self, clone: Element, change: messages.ChangeUnlink, scope: Scope) -> Element:
        group = self._stand_in(clone, change["transform"], scope)
        content = group
        if change["shift"] is not None:
            content = self._bench.new("g", {})
            tree.assign_transform(content, Matrix(*change["shift"]))
            group.append(content)
        self._fill_with_copy(content, change["original"], scope)
        return group

    def _outline(self, text: Element, change: messages.ChangeOutline, scope: Scope) -> Element:
        group = self._stand_in(text, change["transform"], scope)
        for edit in change["children"]:
            self._fill_with_copy(group, edit, scope)
        return group

    def _unnest(
        self,
        viewport: Element,
        change: messages.ChangeUnnest,
        scope: Scope,
        is_shown_by_clone: bool,
    ) -> Element:
        bench, transform = self._bench, change["transform"]
        if is_shown_by_clone:
            group = self._group_for(viewport, transform)
        else:
            group = self._stand_in(viewport, transform, scope)
        window, content = bench.new("g", {}), bench.new("g", {})
        group.append(window)
        window.append(content)
        tree.assign(content, "transform", tree.transform_text(Matrix(*change["content"])))
        content.extend(list(viewport))
        _fix_percentages(content, (change["size"][0], change["size"][1]))
        if change["window"] is not None:
            box, bend = change["window"]
            clip, rectangle = bench.new("clipPath", {}), bench.new("rect", _box_attributes(box))
            clip.append(rectangle)
            window.set("clip-path", f"url(#{bench.define_anew(clip)})")
            bench.record(window, scope)
            bending.bend(bench, rectangle, bend, Scope({}, None, in_clip=True))
        self._edit_children(content, change["children"], scope)
        self._fix_stroke_widths(content, (change["size"][0], change["size"][1]))
        return group

    def _fix_stroke_widths(self, element: Element, viewport: tuple[float, float]) -> None:
        """Turns stroke widths that are shares of a lost viewport into numbers."""
        name = "stroke-width"
        if tree.tag(element) in ("g", "a", "switch"):
            for child in tree.children(element):
                self._fix_stroke_widths(child, viewport)
        elif tree.tag(element) in tree.GRAPHICS and tree.tag(element) != "svg":
            widths = (
                tree.style(one).get(name)
                or self._bench.looks.get(one, {}).get(name)
                or one.get(name)
                for one in (element, *element.iterancestors())
            )
            width = next((one for one in widths if one and one != "inherit"), "").partition("!")[0]
            if width.strip().endswith("%"):
                fixed = repr(values.length(name, width.strip(), viewport))
                self._bench.journal.style(element, name, fixed + " !important")

    def _flatten(self, group: Element, is_deep: bool = True) -> None:
        """Replaces a group in a clip path, which may hold none, by the shapes in it."""
        outer = values.transform(group.get("transform"))
        for child in tree.children(group):
            if is_deep and tree.tag(child) == "g":
                self._flatten(child)
        for child in tree.children(group):
            for name in ("clip-rule", "clip-path"):
                tree.assign(child, name, child.get(name) or tree.declared(group, name))
            record = self._bench.journal.record(child)
            at_rest = record.get("attributes", {}).pop("transform", [child.get("transform")])[0]
            posed = outer @ values.transform(child.get("transform"))
            tree.assign_transform(child, outer @ values.transform(at_rest))
            if "move" in record:
                motion = outer @ Matrix(*record["move"]["motion"]) @ outer.inverse
                record["move"]["motion"] = motion
                record["move"]["own"] = outer @ values.transform(at_rest)
                self._set_transform(child, posed)
            group.addprevious(child)
        self._bench.journal.records.pop(group, None)
        self._bench.made.discard(group)
        tree.detach(group)

    def _own(self, element: Element, definition: messages.Definition, scope: Scope) -> Element:
        """Gives an element a copy of its clip, mask or filter. Returns what holds the content."""
        bench, name = self._bench, definition["property"]
        parts = bench.copy(definition["source"])
        twin = content = parts[definition["source"]]
        transform = tree.transform_text(Matrix(*definition["transform"]))
        if name == "clip-path":
            twin.set("clipPathUnits", "userSpaceOnUse")
            tree.assign(twin, "transform", None)
            tree.assign_style(twin, "transform", None)
        elif name == "mask":
            twin.set("maskContentUnits", "userSpaceOnUse")
        if transform:
            content = bench.new("g", {"transform": transform})
            content.extend(list(twin))
            twin.append(content)
        if definition["region"] is not None:
            twin.attrib.update(
                {f"{name}Units": "userSpaceOnUse", **_box_attributes(definition["region"])}
            )
        source = bench.in_place[definition["source"]]
        bench.refer(element, name, bench.define(twin, source, is_copy=True))
        bench.record(element, scope)
        within = Scope(parts, None, in_clip=name == "clip-path")
        for edit in definition["children"]:
            self._edit(edit, within)
        if within.in_clip and transform:
            self._flatten(content, is_deep=False)  # Inkscape ignores the clip path's own transform
        if definition["room"] is not None:
            room = bench.new("path", {"d": definition["room"], "style": _ROOM_STYLE})
            bench.record(room, within)["companion"] = ""
            (twin if within.in_clip else content).append(room)
        for own in definition["definitions"]:
            self._own(twin, own, within)
        return twin if within.in_clip else content
