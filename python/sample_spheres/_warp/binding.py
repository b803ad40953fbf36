"""Binding the figures of a document."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from .. import _api
from .._api import messages
from .._api.binding import Binding, OrError, bind, release
from .._errors import SampleSpheresError
from .._svg import marks, tree
from .._svg.drawing import Drawing
from .._svg.tree import SVG, Element


def _flowing_texts(drawing: Drawing) -> list[Element]:
    """The texts that flow along or within another object."""
    return [
        text
        for text in drawing.root.iter(SVG + "text")
        if text.find(f".//{SVG}textPath") is not None or "shape-inside" in tree.style(text)
    ]


def _unmovable(drawing: Drawing) -> set[Element]:
    """Layers get no transform, and nor do groups that it would move pins with."""
    holders = {up for item in tree.having(drawing.root, marks.ITEM) for up in item.iterancestors()}
    return {*filter(tree.is_layer, drawing.root.iter(SVG + "g")), *holders}


@contextmanager
def bound(
    drawing: Drawing,
    figures: Sequence[tuple[messages.Figure, messages.Rig]],
    without: Collection[Element] = (),
) -> Iterator[list[OrError[Binding]]]:
    """For each figure at rest, its binding or why it has none. Objects `without` are left out."""
    if not figures:
        yield []
        return
    fixed = drawing.numbered(_unmovable(drawing)), drawing.numbered(_flowing_texts(drawing))
    outcomes: list[OrError[Binding] | None] = [None] * len(figures)

    def bindings() -> list[Binding]:
        return [one for one in outcomes if isinstance(one, Binding)]

    try:
        while None in outcomes:
            # Figures that are drawn together must be bound together, so a retry is for them all.
            release(bindings())
            pending = [
                i for i, one in enumerate(outcomes) if not isinstance(one, SampleSpheresError)
            ]
            found = bind(drawing.source(without), (figures[i] for i in pending), *fixed)
            texts: dict[int, list[tuple[int, messages.Obstacle]]] = {}
            for i, one in zip(pending, found, strict=True):
                if isinstance(one, _api.Obstructed):
                    outcomes[i], texts[i] = drawing.unreadable(one.obstacles), one.obstacles
                elif isinstance(one, _api.PaintsNothing):
                    outcomes[i] = drawing.paints_nothing(figures[i][0]["artwork"])
                else:
                    outcomes[i] = one
            if waiting := [i for i in texts if outcomes[i] is None]:
                try:
                    drawing.outline([text for i in waiting for text in texts[i]])
                except SampleSpheresError as error:
                    outcomes = [error if i in waiting else one for i, one in enumerate(outcomes)]
        yield [one for one in outcomes if one is not None]
    finally:
        release(bindings())
