"""The table of commands. The command line and Inkscape's menu are both made from it.

A command's modules are imported only when it is loaded, so that no run pays for the others.
"""

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, Generic, NamedTuple, TypeVar

from ._dialog import Dialog
from ._files import Source
from ._options import Options

Chosen = TypeVar("Chosen", bound=Options)


class Room(Generic[Chosen]):
    """What a command takes from its own modules."""

    def __init__(
        self,
        options: type[Chosen],
        jobs: Mapping[str, Callable[[Source, Chosen], bytes]],
        dialogs: Sequence[Dialog],
    ) -> None:
        """`jobs` has one for each format of the result. The effects use that for `svg`."""
        self.options, self.jobs, self.dialogs = options, jobs, dialogs


class Command(NamedTuple):
    name: str
    summary: str
    load: Callable[[], Room[Any]]
    effects: Sequence[str]
    """The names of its dialogs, by which an effect finds its command without loading any other."""
    examples: Mapping[str, str]
    """Arguments that work in a checkout, each with what they do. A test runs them in order."""
    groups: Mapping[str, Sequence[str]] = MappingProxyType({})
    """Headings in the help, each with its options. The others come first."""
    reads: str = "SVG or SVGZ"


def _load_sample() -> Room[Any]:
    from ._sampling import dialog, document, options

    jobs = {"svg": document.to_svg, "json": document.to_json, "csv": document.to_csv}
    return Room(options.DocumentOptions, jobs, [dialog.RIG, dialog.SAMPLE])


def _load_warp() -> Room[Any]:
    from ._warp import dialog, document, options

    return Room(options.WarpOptions, {"svg": document.to_svg}, [dialog.WARP])


def _load_fill() -> Room[Any]:
    from ._fill import dialog, document, options

    jobs = {"svg": document.to_svg, "json": document.to_json}
    return Room(options.FillOptions, jobs, [dialog.FILL])


def _load_edit() -> Room[Any]:
    from ._editor import dialog, inkscape, options

    return Room(options.EditOptions, {"svg": inkscape.to_svg}, [dialog.EDIT])


def _load_animate() -> Room[Any]:
    from ._animate import animation, dialog, options

    def job(form: options.Format) -> Callable[[Source, options.AnimateOptions], bytes]:
        return lambda source, chosen: animation.Animation(source, chosen).to_bytes(form)

    jobs = {"svg": job("svg"), "lottie": job("lottie"), "gif": job("gif")}
    return Room(options.AnimateOptions, jobs, dialog.SAVING)


EDIT = Command(
    "edit",
    "Pose and rig a figure live, in your browser.",
    _load_edit,
    effects=["edit"],
    examples={
        "examples/gardener.svg -o posed.svg": (
            "Open the drawing, and rig it if it has no rig. Done writes the result."
        ),
    },
)
"""It works with the user on one file, so the command line gives it flags of its own."""

ANIMATE = Command(
    "animate",
    "Make a figure move, as animated SVG, Lottie, GIF or sprites.",
    _load_animate,
    effects=["save_svg", "save_lottie", "save_gif"],
    examples={
        "examples/gardener.svg --motion walk -o walk.svg": "A loop that plays on a web page.",
        "examples/gardener.svg --motion run --format sheet --width 128 -o run.png": (
            "A sprite sheet, with its atlas in run.json."
        ),
    },
)
"""Its result may be several files, so it has flags of its own too."""

COMMANDS = (
    EDIT,
    ANIMATE,
    Command(
        "sample",
        "Place circles, pins and a graph on artwork.",
        _load_sample,
        effects=["rig", "sample"],
        examples={
            "examples/fox.svg -o rig.svg": (
                "The whole drawing as one shape, with as many circles as suit it."
            ),
            "examples/fox.svg --id tail --id head --method tight --count 6 --format json": (
                "Six colliders for each of two objects, on standard output."
            ),
            "examples/*.svg --method tight --max-spill 0.6 --format csv -o colliders": (
                "For each file, the fewest circles that add at most 60% to its area."
            ),
        },
        groups={
            "circles": ("method", "symmetry", "spacing", "axis_scale"),
            "with the joints method": (
                *("detail", "auto_parts", "parts", "free_selection", "facing", "limbs", "cuts"),
                *("selection", "capsules"),
            ),
            "how many": (
                *("count", "min_count", "max_count", "min_radius", "max_spill", "count_rule"),
            ),
            "weights": (
                *("weight_overlap", "weight_exterior", "weight_adjacency", "weight_asymmetry"),
            ),
            "reading the artwork": (
                "combine",
                "ignore_strokes",
                "fill_holes",
                "ignore_background",
                "renderer",
            ),
            "what to give": ("circles", "pins", "graph", "axis", "outline"),
        },
        reads="SVG, SVGZ, PNG or JPEG",
    ),
    Command(
        "warp",
        "Pose sampled artwork by its pins.",
        _load_warp,
        effects=["warp"],
        examples={
            "rig.svg --move drawing-pin-9=22,-42 -o posed.svg": (
                "Move one pin of the rig that `sample` made above, and pose the artwork."
            ),
            "posed.svg --action finish -o plain.svg": "Keep only the posed artwork.",
        },
    ),
    Command(
        "fill",
        "Pack a shape with copies of motifs.",
        _load_fill,
        effects=["fill"],
        examples={
            "examples/fill/leaves.svg --container heart --motif maple --motif oak -o heart.svg": (
                "Leaves of two kinds, in sizes that suit the heart."
            ),
            "heart.svg --container heart --gap 3% --format json": (
                "The same motifs again as a light scatter, and where each copy goes."
            ),
        },
        groups={
            "objects": (
                "container",
                "motifs",
                "share",
                "avoid",
                "guides",
                "ids",
                "container_by",
                "avoid_on_container",
            ),
            "sizes": ("min_size", "max_size", "size_mix", "sizes", "gap", "margin"),
            "how many": ("count", "each_once", "fill_motif_holes"),
            "direction": ("direction", "angle", "jitter", "angle_step", "mirror", "bend"),
            "mosaics": ("picture", "colour", "palette", "size_by"),
            "result": ("tile", "repeat", "clones", "outline", "seed", "renderer"),
        },
    ),
)
