"""Every option, declared once. The API, the command line and the dialogs derive from these."""

import functools
import inspect
import numbers
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields
from typing import Any, Concatenate, Literal, ParamSpec, TypeVar

from . import _lengths
from ._errors import OptionError, quoted

MAX_CIRCLES = 2000
"""The core's limit, repeated because the effects must start without the core."""


@dataclass(frozen=True)
class Spec:
    """What an option accepts, and how it is described."""

    kind: Literal["choice", "bool", "int", "float", "length"]
    label: str
    help: str
    low: float = 0
    high: float = 0
    choices: Mapping[str, str] = field(default_factory=dict)
    """Each value with its label in the dialog."""

    @property
    def expects(self) -> str:
        return {
            "choice": "one of " + ", ".join(self.choices),
            "bool": "true or false",
            "int": f"a whole number from {self.low:g} to {self.high:g}",
            "float": f"a number from {self.low:g} to {self.high:g}",
            "length": "a length above 0, such as 4, 2mm or 5%",
        }[self.kind]

    def accepts(self, value: Any) -> bool:
        if self.kind == "choice":
            return isinstance(value, str) and value in self.choices
        if self.kind == "bool" or isinstance(value, bool):
            return self.kind == "bool" and value in (True, False)
        if self.kind == "length":
            return 0 < (_lengths.split(value) or (0,))[0] < 1e100
        number = numbers.Integral if self.kind == "int" else numbers.Real
        is_number = isinstance(value, number)
        return is_number and bool(self.low <= value <= self.high)

    def parse(self, text: str) -> Any:
        """The value that `text` spells, or else the text, for the check to refuse."""
        try:
            if self.kind == "bool":
                return {"true": True, "false": False}[text.lower()]
            return {"int": int, "float": float}[self.kind](text)
        except (KeyError, ValueError):
            return text


def _option(default: object, *spec: Any, **more: Any) -> Any:
    return field(default=default, metadata={"spec": Spec(*spec, **more)})


def _count(label: str, help: str) -> Any:
    return _option(None, "int", label, help, 1, MAX_CIRCLES)


def _weight(default: float, label: str, penalises: str) -> Any:
    return _option(default, "float", label, f"Weight in the count's cost of {penalises}.", 0, 1000)


def declared(options: type["Options"]) -> Iterator[tuple[str, Any, Spec]]:
    """The name, the default and the spec of each option. A default of None means automatic."""
    for option in fields(options):
        if "spec" in option.metadata:
            yield option.name, option.default, option.metadata["spec"]


def flag(name: str) -> str:
    return name.replace("_", "-")


@dataclass(frozen=True)
class Options:
    """Checks its fields when it is made."""

    def __post_init__(self) -> None:
        for name, default, spec in declared(type(self)):
            value = getattr(self, name)
            if not (value is default is None or spec.accepts(value)):
                raise OptionError(f"{flag(name)} must be {spec.expects}, not {quoted(value)}")


@dataclass(frozen=True)
class SampleOptions(Options):
    method: Literal["sec", "mat", "tight"] = _option(
        "sec",
        "choice",
        "Method",
        "sec covers the shape with circles of about one size. tight covers it with unequal "
        "circles that spill least. mat fills it with balls along its middle.",
        choices={"sec": "Even cover (sec)", "tight": "Tight cover", "mat": "Inside (mat)"},
    )
    _: KW_ONLY
    count: int | None = _count(
        "Number of circles",
        "Exactly this many circles; with mat, the largest this many. It overrides the other "
        "count options.",
    )
    min_count: int | None = _count("At least", "The fewest circles that the automatic count tries.")
    max_count: int | None = _count(
        "At most",
        "The most circles that the automatic count tries: 24 unless the minimum radius or the "
        "maximum spill says otherwise.",
    )
    min_radius: float | str | None = _option(
        None,
        "length",
        "Minimum radius",
        "With mat, the smallest ball. With a cover, the automatic count stops where circles of "
        "this radius would add up to the shape's area. A percentage is of the shape's size.",
    )
    max_spill: float | None = _option(
        None,
        "float",
        "Maximum spill",
        "Use the fewest covering circles whose area outside the shape is at most this share of "
        "the shape's area.",
        0.001,
        1000,
    )
    count_rule: Literal["balanced", "paper", "area"] = _option(
        "balanced",
        "choice",
        "Rule",
        "How the automatic count chooses. balanced adds circles while they improve the fit. "
        "paper is the published cost, which mostly picks one. area takes the least total area.",
        choices={"balanced": "Suit the shape", "paper": "The paper's cost", "area": "Least area"},
    )
    weight_overlap: float = _weight(1.0, "Overlap", "circles that overlap each other")
    weight_exterior: float = _weight(
        1.0, "Exterior", "area outside the shape; more gives more circles"
    )
    weight_adjacency: float = _weight(2.0, "Adjacency", "circles that do not form a chain")
    weight_asymmetry: float = _weight(1.0, "Asymmetry", "circles that the shape fills unevenly")
    spacing: float = _option(
        0.8,
        "float",
        "Spacing",
        "With mat, the least distance between two balls as a share of their summed radii: 0 "
        "keeps every ball, 1 lets them touch only.",
        0,
        100,
    )
    axis_scale: float = _option(
        1.0,
        "float",
        "Axis scale",
        "The scale axis factor. 1 is the medial axis; more drops the branches into corners and "
        "bumps.",
        1,
        100,
    )
    symmetry: Literal["auto", "off"] = _option(
        "auto",
        "choice",
        "Symmetry",
        "With auto, a shape that has a mirror line gets mirrored circles, pins and graph.",
        choices={"auto": "Keep if the shape has it", "off": "Off"},
    )
    graph: Literal["skeleton", "complete", "none"] = _option(
        "skeleton",
        "choice",
        "Graph",
        "skeleton joins neighbours along the shape. complete joins all pairs, for a rigid body.",
        choices={"skeleton": "Skeleton", "complete": "Complete (rigid)", "none": "None"},
    )
    axis: bool = _option(False, "bool", "Medial axis", "Also give the medial or scale axis.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.min_count and self.max_count and self.min_count > self.max_count:
            raise OptionError(
                f"min-count ({self.min_count}) is above max-count ({self.max_count}); "
                "lower the one or raise the other"
            )


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Options):
    ignore_strokes: bool = _option(
        False, "bool", "Ignore strokes", "Read the fills alone, without strokes and markers."
    )
    fill_holes: bool = _option(
        False, "bool", "Fill holes", "Count all that the paint encloses, so line art is solid."
    )


@dataclass(frozen=True, kw_only=True)
class DocumentOptions(ReadOptions, SampleOptions):
    ids: Sequence[str] | str | None = None
    combine: bool = _option(
        False, "bool", "Combine the selection", "Treat the chosen objects as one shape."
    )
    circles: bool = _option(True, "bool", "Circles", "Draw the layer of circles.")
    pins: bool = _option(True, "bool", "Pins", "Draw the layer of pins, which the warp needs.")
    outline: bool = _option(False, "bool", "Outline", "Also give the outline that was read.")


@dataclass(frozen=True, kw_only=True)
class WarpOptions(Options):
    ids: Sequence[str] | str | None = None
    move: Mapping[str, Sequence[float]] | None = None
    action: Literal["pose", "reset", "finish"] = _option(
        "pose",
        "choice",
        "Action",
        "pose bends the artwork to its pins. reset returns both to the rest pose. finish keeps "
        "the pose and removes the rig.",
        choices={
            "pose": "Pose the artwork by its pins",
            "reset": "Reset to the rest pose",
            "finish": "Finish: keep the pose, remove the rig",
        },
    )
    discard_edits: bool = _option(
        False,
        "bool",
        "Discard edits to posed paths",
        "Go ahead even though posed paths were edited since, and lose those edits.",
    )


Parameters = ParamSpec("Parameters")
Subject = TypeVar("Subject")
Chosen = TypeVar("Chosen", bound=Options)
Returned = TypeVar("Returned")


def takes(
    options: Callable[Parameters, Chosen],
) -> Callable[
    [Callable[[Subject, Chosen], Returned]], Callable[Concatenate[Subject, Parameters], Returned]
]:
    """Turns `function(subject, options)` into one that takes the options' fields as arguments."""

    def decorate(
        function: Callable[[Subject, Chosen], Returned],
    ) -> Callable[Concatenate[Subject, Parameters], Returned]:
        @functools.wraps(function)
        def call(
            subject: Subject, /, *args: Parameters.args, **kwargs: Parameters.kwargs
        ) -> Returned:
            return function(subject, options(*args, **kwargs))

        own = inspect.signature(function)
        first = next(iter(own.parameters.values())).replace(kind=inspect.Parameter.POSITIONAL_ONLY)
        rest = inspect.signature(options).parameters.values()
        call.__dict__["__signature__"] = own.replace(parameters=[first, *rest])
        return call

    return decorate
