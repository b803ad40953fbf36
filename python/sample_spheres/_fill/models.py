"""The models that copies are made from: each motif at rest, and in its bent poses.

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
from .._warp import plain
from . import likeness
from .options import FillOptions


@dataclass
class Model:
    motif: str
    name: str
    """What messages call it."""
    at_rest: Element
    bent: list[Element] = field(default_factory=list)
    curls: list[float] = field(default_factory=list)

    def named(self, drawing: Drawing) -> messages.Named:
        return {"element": drawing.numbers[self.at_rest], "name": self.name}


class Studio:
    """Puts the models into a drawing, for copies that will go into `group`."""

    def __init__(
        self, drawing: Drawing, motifs: list[str], group: Element, options: FillOptions
    ) -> None:
        self._drawing, self._originals = drawing, [drawing.by_id[name] for name in motifs]
        self._facts = drawing.inspect(self._originals)
        # The group's own style is the user's, and is meant to reach the copies.
        homes = [*list(group.iterancestors())[:1], drawing.root]
        self._styles = [likeness.surroundings(one, homes, self._facts) for one in self._originals]
        self._stage = etree.SubElement(drawing.root, SVG + "g")
        make = likeness.clone if options.clones else likeness.duplicate
        self.models = [
            Model(name, tree.describe(original), make(original, style, self._facts))
            for name, original, style in zip(motifs, self._originals, self._styles, strict=True)
        ]
        self._stage.extend(model.at_rest for model in self.models)
        self._settle()
        self.definitions = self._bend(options) if options.bend else []
        """The gradients, clips and masks that the bent models need."""

    def _settle(self) -> None:
        self._drawing.changed()
        if self._facts.sheets or self._drawing.root.find(f".//{SVG}style") is not None:
            likeness.shield(tree.descendants(self._stage), self._drawing.inspect())

    def _bend(self, options: FillOptions) -> list[Element]:
        drawing, follows = self._drawing, options.direction in ("outline", "guides")
        named = [model.named(drawing) for model in self.models]
        found = drawing.read(
            lambda source: _api.flex(
                source, named, float(options.bend), follows, int(options.seed)
            ),
            [],
        )
        pins, names = {}, list[list[str]]()
        for model, original, style, poses in zip(
            self.models, self._originals, self._styles, found, strict=True
        ):
            names.append([])
            for joints, curl in poses["poses"]:
                self._stage.append(likeness.duplicate(original, style, self._facts))
                names[-1].append(drawing.give_id(self._stage[-1], "model"))
                pins[names[-1][-1]] = (poses["at_rest"], joints)
                model.curls.append(curl)
        self._settle()
        definitions = plain.bend(drawing, pins)
        self._stage.extend(definitions)
        for model, own in zip(self.models, names, strict=True):
            model.bent = [drawing.by_id[name] for name in own]
        drawing.changed()
        return definitions

    def leave(self) -> None:
        """Takes the models out of the drawing."""
        tree.detach(self._stage)
        self._drawing.changed()
