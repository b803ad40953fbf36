"""The Sample and Rig for Posing dialogs."""

from .._dialog import Dialog, Heading, Note, Page, Tabs, Unit

_METHODS = Tabs(
    [
        Page(
            "sec",
            "Even cover (sec)",
            [Note("Circles of about one size that cover the artwork. Good for soft bending.")],
        ),
        Page(
            "tight",
            "Tight cover",
            [Note("Large and small circles that cover the artwork closely. Good as colliders.")],
        ),
        Page(
            "mat",
            "Inside (mat)",
            [
                Note("Balls inside the artwork, along its middle. Good as a detailed skeleton."),
                "spacing",
                "axis_scale",
            ],
        ),
        Page(
            "joints",
            "Joints",
            [
                Note("Circles at limb ends, bends and branches, with bones. Good for posing."),
                "detail",
                "auto_parts",
                "capsules",
            ],
        ),
    ],
    option="method",
)
_CIRCLES = Page("circles", "Circles", [_METHODS, "count", "min_radius", Unit("size"), "symmetry"])
_COUNT = Page(
    "count",
    "Automatic count",
    [
        *("min_count", "max_count", "max_spill"),
        Note("The rule and the weights are for the two covers, without a maximum spill."),
        "count_rule",
        Heading("Weights"),
        *("weight_overlap", "weight_exterior", "weight_adjacency", "weight_asymmetry"),
    ],
)
_LAYERS = Page(
    "layers",
    "Artwork and layers",
    [
        Heading("Artwork"),
        *("combine", "ignore_strokes", "fill_holes", "ignore_background"),
        Heading("Layers"),
        *("circles", "pins", "axis", "outline", "graph"),
    ],
)

SAMPLE = Dialog(
    "sample",
    "Sample",
    [
        Tabs([_CIRCLES, _COUNT, _LAYERS]),
        Note("Each selected object is one shape. With no selection, the whole drawing is."),
    ],
    fixed={"renderer": "inkscape"},
    without_selection=["ignore_background"],
)

RIG = Dialog(
    "rig",
    "Rig for Posing",
    [
        Note("Select a figure and apply. Then drag a hand or a foot, and choose Puppet Warp."),
        *("facing", "auto_parts", "detail"),
        Heading("Corrections"),
        Note(
            "Draw a path from a limb's root over its elbow or knee to its end, or a loop around a "
            "limb that is one shape with the body. Select that, and say here what it is."
        ),
        *("selection", "free_selection"),
    ],
    fixed={"method": "joints", "combine": "true", "circles": "false", "renderer": "inkscape"},
    without_selection=["ignore_background"],
)
