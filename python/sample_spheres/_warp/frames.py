"""Making room for a pose in the clip or mask of a group around the artwork."""

from collections.abc import Callable

from .._api import messages
from .._rig import snapshot
from .._rig.snapshot import GEOMETRY, GEOMETRY_OF_LINES
from .._svg import tree
from .._svg.tree import Element
from .workbench import Scope, Workbench

_NOT_PAINT = frozenset({"id", "transform", "clip-path", "mask", *GEOMETRY, *GEOMETRY_OF_LINES})


class Frames:
    """All the rigs in a group share one private copy of its clip, and each adds a path to that."""

    def __init__(
        self, bench: Workbench, own: Callable[[Element, messages.Definition, Scope], Element]
    ) -> None:
        """`own` gives an element a private copy of a definition, and returns its content."""
        self._bench, self._own = bench, own
        self._contents: dict[tuple[Element, str], Element] = {}

    def open(self, opening: messages.Opening, scope: Scope) -> None:
        bench = self._bench
        room = bench.new("path", {"d": opening["data"], "clip-rule": "nonzero"})
        if opening["template"] is not None:
            room = self._painted_like(room, bench.in_place[opening["template"]])
        content = self._content(bench.in_place[opening["element"]], opening["definition"])
        bench.add_opening(content, room, scope)

    def _content(self, group: Element, definition: messages.Definition) -> Element:
        key, source = (group, definition["property"]), self._bench.in_place[definition["source"]]
        if snapshot.is_generated(source):  # for another rig, in an earlier pose
            return source
        if key not in self._contents:
            self._bench.journal.records.setdefault(group, snapshot.read(group))["opened"] = True
            self._contents[key] = self._own(group, definition, Scope({}, None))
        return self._contents[key]

    def _painted_like(self, path: Element, template: Element) -> Element:
        """A path within groups that give it the paint which `template` has in its mask."""
        painted = path
        for source in (template, *template.iterancestors()):
            if tree.tag(source) in ("mask", "defs", "svg"):
                break
            style = {name: value for name, value in source.items() if name not in _NOT_PAINT}
            group = self._bench.new("g", style, like=source)
            group.append(painted)
            painted = group
        return painted
