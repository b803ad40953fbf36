"""The prototypes that copies are made from: each motif at rest, and in its bent variants.

They stand in a group under the root while the core reads them. So the outlines that it packs are
those of the very elements that are written, whatever a clone or the warp does to them.
"""

from dataclasses import dataclass, field

from lxml import etree

from .. import _api
from .._api import messages
from .._svg import tree
from .._svg.drawing import Drawing
from .._svg.tree import SVG, Element
from . import bending, cloning
from .options import FillOptions


@dataclass
class Prototype:
    motif: str
    name: str
    """What messages call it."""
    at_rest: Element
    bent: list[Element] = field(default_factory=list)
    curls: list[float] = field(default_factory=list)

    def named(self, drawing: Drawing) -> messages.Named:
        return {"element": drawing.numbers[self.at_rest], "name": self.name}


class Prototypes:
    """Puts the prototypes into a drawing, for copies that will go into `group`."""

    def __init__(
        self, drawing: Drawing, motifs: list[str], group: Element, options: FillOptions
    ) -> None:
        self._drawing, self._originals = drawing, [drawing.by_id[name] for name in motifs]
        self.facts = drawing.inspect(self._originals)
        # The group's own style is the user's, and is meant to reach the copies.
        homes = [*list(group.iterancestors())[:1], drawing.root]
        self._styles = [cloning.inherited_style(one, homes, self.facts) for one in self._originals]
        is_dyed = options.colouring != "motif"
        if is_dyed:
            for original, style in zip(self._originals, self._styles, strict=True):
                style.update(cloning.inherited_paints(original, self.facts))

        def make(original: Element, style: dict[str, str]) -> Element:
            if options.clones and not is_dyed:
                return cloning.clone(original, style, self.facts)
            return cloning.duplicate(drawing, original, style, self.facts)

        self.of_motifs = [
            Prototype(name, tree.describe(original), make(original, style))
            for name, original, style in zip(motifs, self._originals, self._styles, strict=True)
        ]
        self._scratch_group = etree.SubElement(drawing.root, SVG + "g")
        self._scratch_group.extend(prototype.at_rest for prototype in self.of_motifs)
        self._override_sheets()
        self.definitions = self._bend(options) if options.bend else []
        """The gradients, clips and masks that the bent prototypes need."""
        self.by_id = dict(drawing.by_id)
        """All that a prototype may refer to, also after they were taken out of the drawing."""

    def _override_sheets(self) -> None:
        self._drawing.changed()
        if self.facts.sheets or self._drawing.root.find(f".//{SVG}style") is not None:
            cloning.override_sheets(tree.descendants(self._scratch_group), self._drawing.inspect())

    def _bend(self, options: FillOptions) -> list[Element]:
        drawing, follows = self._drawing, options.direction in ("outline", "guides", "edges")
        named = [prototype.named(drawing) for prototype in self.of_motifs]
        found = drawing.read(
            lambda source: _api.flex(
                source, named, float(options.bend), follows, int(options.seed)
            ),
            [],
        )
        pins, names = {}, list[list[str]]()
        for prototype, original, style, variants in zip(
            self.of_motifs, self._originals, self._styles, found, strict=True
        ):
            names.append([])
            for joints, curl in variants["poses"]:
                self._scratch_group.append(cloning.duplicate(drawing, original, style, self.facts))
                names[-1].append(drawing.give_id(self._scratch_group[-1], "model"))
                pins[names[-1][-1]] = (variants["at_rest"], joints)
                prototype.curls.append(curl)
        self._override_sheets()
        definitions = bending.bend(drawing, pins)
        self._scratch_group.extend(definitions)
        for prototype, own in zip(self.of_motifs, names, strict=True):
            prototype.bent = [drawing.by_id[name] for name in own]
        drawing.changed()
        return definitions

    def remove(self) -> None:
        """Takes the prototypes out of the drawing."""
        tree.detach(self._scratch_group)
        self._drawing.changed()
