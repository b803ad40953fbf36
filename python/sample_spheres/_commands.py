"""The table of commands. The command line and Inkscape's menu are both made from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from ._dialog import Dialog
from ._files import Source
from ._fill import document as filling
from ._fill.dialog import FILL
from ._fill.options import FillOptions
from ._options import Options
from ._sampling import document as sampling
from ._sampling.dialog import RIG, SAMPLE
from ._sampling.options import DocumentOptions
from ._warp import document as warping
from ._warp.dialog import WARP
from ._warp.options import WarpOptions

Chosen = TypeVar("Chosen", bound=Options)


@dataclass(frozen=True)
class Command(Generic[Chosen]):
    name: str
    summary: str
    options: type[Chosen]
    jobs: Mapping[str, Callable[[Source, Chosen], bytes]]
    """The job for each format of the result. Every command has `svg`, which the dialogs use."""
    dialogs: Sequence[Dialog]
    examples: Mapping[str, str]
    """Arguments that work in a checkout, each with what they do. A test runs them in order."""
    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Headings in the help, each with its options. The others come first."""


COMMANDS: Sequence[Command[Any]] = (
    Command(
        "sample",
        "Place circles, pins and a graph on artwork.",
        DocumentOptions,
        jobs={"svg": sampling.to_svg, "json": sampling.to_json, "csv": sampling.to_csv},
        dialogs=[RIG, SAMPLE],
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
            "joints": ("detail", "parts", "free_selection", "capsules"),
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
    ),
    Command(
        "warp",
        "Pose sampled artwork by its pins.",
        WarpOptions,
        jobs={"svg": warping.to_svg},
        dialogs=[WARP],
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
        FillOptions,
        jobs={"svg": filling.to_svg, "json": filling.to_json},
        dialogs=[FILL],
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
            "sizes": ("min_size", "max_size", "size_mix", "gap", "margin"),
            "direction": ("direction", "angle", "jitter", "mirror", "bend"),
            "result": ("tile", "clones", "outline", "seed", "renderer"),
        },
    ),
)
