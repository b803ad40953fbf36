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
        *("direction", "angle", "jitter", "angle_step", "bend", "mirror"),
        Note("Draw motifs pointing up. A guide is a selected open path without a fill."),
    ],
)
_MOSAIC = Page(
    "mosaic",
    "Mosaic",
    [
        *("colour", "palette", "size_by"),
        Note("The picture is a photo or a selected drawing that lies under the container."),
    ],
)
_NUMBER = Page("number", "Number", ["count", "each_once", "sizes", "fill_motif_holes"])
_OBJECTS = Page(
    "objects",
    "Objects",
    [
        *("container_by", "avoid_on_container", "tile", "repeat", "clones"),
        Note("Copies that you lock stay where they are on the next run."),
    ],
)

FILL = Dialog(
    "fill",
    "Fill with Motifs",
    [
        Tabs([_SIZES, _DIRECTION, _MOSAIC, _NUMBER, _OBJECTS]),
        Note("Select a shape and the motifs to fill it with."),
    ],
    fixed={"renderer": "inkscape"},
    idle={
        ("direction", "free"): ("angle", "jitter"),
        ("colour", "motif"): ("palette",),
        ("sizes", "drawn"): ("min_size", "max_size", "size_by"),
        ("each_once", "true"): ("count", "size_by"),
        ("tile", "false"): ("repeat",),
    },
)
