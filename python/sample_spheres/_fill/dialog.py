"""The Fill with Motifs dialog."""

from .._dialog import Dialog, Note, Page, Tabs, Unit

_SIZES = Page(
    "sizes",
    "Sizes",
    ["max_size", "min_size", "gap", "margin", Unit("container"), "size_mix", "seed"],
)
_DIRECTION = Page(
    "direction",
    "Direction",
    [
        *("direction", "angle", "jitter", "bend", "mirror"),
        Note("Draw motifs pointing up. A guide is a selected open path without a fill."),
    ],
)
_OBJECTS = Page(
    "objects",
    "Objects",
    [
        *("container_by", "avoid_on_container", "tile", "clones"),
        Note("Copies that you lock stay where they are on the next run."),
    ],
)

FILL = Dialog(
    "fill",
    "Fill with Motifs",
    [Tabs([_SIZES, _DIRECTION, _OBJECTS]), Note("Select a shape and the motifs to fill it with.")],
    fixed={"renderer": "inkscape"},
    idle={("direction", "free"): ("angle", "jitter")},
)
