"""Making the element of each copy from its prototype."""

import copy
from collections import Counter

from .._api import messages
from .._errors import LimitError
from .._plane import IDENTITY, Matrix
from .._svg import tree, values
from .._svg.drawing import Drawing
from .._svg.tree import SVG, XLINK, Element
from . import dyeing
from .dyeing import Colour
from .prototypes import Prototypes

_MOST_DYED = 1200
"""A shaded motif is stored once for each colour. Beyond so many in all, close colours share one."""
_STEPS = (1, 5, 9, 15)
"""By how many levels of 255 the colours then differ. The last can hardly be seen in a mosaic."""

_MOST_BYTES = 500 * 2**20
"""Of all the plain copies. Inkscape would need many gigabytes for more."""


def _rounded(colour: Colour, step: int) -> Colour:
    return tuple(min(round(channel / step) * step, 255) for channel in colour)


def _least_step(shaded: set[tuple[Element, Colour]]) -> int:
    """Of colours, at which some prototypes with their colours need few enough dyed versions."""
    for step in _STEPS[:-1]:
        if len({(own, _rounded(colour, step)) for own, colour in shaded}) <= _MOST_DYED:
            return step
    return _STEPS[-1]


class Stamps:
    """Has one element for each shape and colour that a fill uses, from which copies are taken."""

    def __init__(
        self, drawing: Drawing, prototypes: Prototypes, filled: messages.Filled, has_clones: bool
    ) -> None:
        self._drawing, self._prototypes, self._has_clones = drawing, prototypes, has_clones
        self._tones, self.definitions = filled["tones"], [*prototypes.definitions]
        """What the copies may refer to."""
        self._stamps: dict[tuple[Element, Colour], tuple[Element, Matrix]] = {}
        self._stencils: dict[Element, str] = {}
        self._shared: dict[Element, Element] = {}
        copies = filled["copies"]
        shaded = {
            (self._source(one), tuple(one["colour"]))
            for one in copies
            if one["colour"] and self._tones[one["motif"]]
        }
        self._step = _least_step(shaded)
        counts = Counter(self._source(one) for one in copies if not self._is_clone(one))
        if sum(count * len(tree.to_text(own)) for own, count in counts.items()) > _MOST_BYTES:
            raise LimitError(
                f"{len(copies)} plain copies would take more than {_MOST_BYTES >> 20} MB; make "
                "clones that do not bend, simplify the motifs, or raise the sizes"
            )

    def _source(self, placed: messages.Placed) -> Element:
        prototype = self._prototypes.of_motifs[placed["motif"]]
        own = prototype.at_rest if placed["bend"] is None else prototype.bent[placed["bend"]]
        return self._with_shared_bitmaps(own) if self._has_clones else own

    def _is_clone(self, placed: messages.Placed) -> bool:
        return self._has_clones and placed["bend"] is None

    def _defined(self, element: Element) -> str:
        self.definitions.append(element)
        return self._drawing.give_id(element, "dyed")

    def _clone_of(self, name: str) -> Element:
        return self._drawing.root.makeelement(SVG + "use", {XLINK + "href": f"#{name}"})

    def _with_shared_bitmaps(self, source: Element) -> Element:
        """A prototype whose bitmaps are stored once, however many copies and colours it has."""
        if source not in self._shared:
            holder = source.makeelement(SVG + "g")
            holder.append(copy.deepcopy(source))
            for image in list(holder.iter(SVG + "image")):
                tree.replace(image, self._clone_of(self._defined(image)))
            self._shared[source] = holder[0]
        return self._shared[source]

    def _coloured(self, placed: messages.Placed, source: Element, colour: Colour) -> Element:
        tones, is_clone = self._tones[placed["motif"]], self._is_clone(placed)
        if tones:
            dye = dyeing.Dye(self._prototypes, colour, tones, self._defined)
            made = dye.applied(source)
            return self._clone_of(self._defined(made)) if is_clone else made
        if not is_clone:
            return dyeing.flat(source, colour)
        if source not in self._stencils:
            self._stencils[source] = self._defined(dyeing.flat(source, None))
        made, paint = self._clone_of(self._stencils[source]), dyeing.spelt(colour)
        made.set("style", f"fill:{paint};stroke:{paint}")
        return made

    def new(self, placed: messages.Placed) -> tuple[Element, Matrix]:
        """A copy, and the transform that lays it on its motif as a child of the root."""
        source, colour = self._source(placed), tuple(placed["colour"] or ())
        if colour and self._tones[placed["motif"]]:
            colour = _rounded(colour, self._step)
        if (source, colour) not in self._stamps:
            stamp = self._coloured(placed, source, colour) if colour else copy.deepcopy(source)
            own = tree.declared(stamp, "transform")
            stamp.attrib.pop("id", None)
            tree.assign_style(stamp, "transform", None)
            self._stamps[source, colour] = stamp, values.transform(own) if own else IDENTITY
        stamp, transform = self._stamps[source, colour]
        return copy.deepcopy(stamp), transform
