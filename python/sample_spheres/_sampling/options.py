"""The options of sampling."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias, cast

from .._api import messages
from .._errors import OptionError
from .._options import Choice, Ids, Length, Lines, Number, Options, Switch, Whole, option
from .._svg.options import ReadOptions

MAX_CIRCLES = 2000
"""The core's limit, repeated because the effects must start without the core."""


ROLES: tuple[messages.Role, ...] = ("head", "arm", "leg", "tail", "wing")

Points: TypeAlias = Sequence[Sequence[float]]


def _count(label: str, help: str) -> Any:
    return option(None, Whole(1, MAX_CIRCLES), label, help)


def _weight(default: float, label: str, fault: str) -> Any:
    return option(default, Number(0, 1000), label, f"How much the automatic count avoids {fault}.")


def _whole(count: int | None) -> int | None:
    return None if count is None else int(count)


@dataclass(frozen=True, eq=False, repr=False)
class SampleOptions(Options):
    """How to sample one shape."""

    method: Literal["sec", "mat", "tight", "joints"] = option(
        "sec",
        Choice(
            {
                "sec": "Even cover (sec)",
                "tight": "Tight cover",
                "mat": "Inside (mat)",
                "joints": "Joints",
            }
        ),
        "Method",
        "sec covers the shape with circles of about one size, and tight with circles that stick "
        "out least. mat puts balls inside it. joints finds joints and bones for posing.",
    )
    _: KW_ONLY
    count: int | None = _count(
        "Number of circles",
        "Exactly so many, or with mat at most so many. It overrides the other count options.",
    )
    min_count: int | None = _count(
        "At least",
        "The fewest circles that the automatic count tries. mat adds smaller balls to reach it.",
    )
    max_count: int | None = _count(
        "At most",
        "The most circles that the automatic count tries, which is otherwise 24. mat keeps its "
        "largest balls.",
    )
    min_radius: float | str | None = option(
        None,
        Length(),
        "Minimum radius",
        "With mat, the smallest ball. For a cover, the automatic count stops where circles of "
        "this radius add up to the shape's area, or at 100.",
    )
    max_spill: float | None = option(
        None,
        Number(0.001, 1000),
        "Maximum spill",
        "Use the fewest circles that add at most this share to the shape's area. The search ends "
        "at 256 circles, or at your highest count.",
    )
    count_rule: Literal["balanced", "paper", "area"] = option(
        "balanced",
        Choice({"balanced": "Suit the shape", "paper": "The paper's cost", "area": "Least area"}),
        "Rule",
        "How the automatic count chooses: by adding circles while they improve the fit, by the "
        "paper's cost, which mostly picks one circle, or by the least total area.",
    )
    weight_overlap: float = _weight(1.0, "Overlap", "circles that overlap")
    weight_exterior: float = _weight(
        1.0, "Exterior", "area outside the shape. More gives more circles"
    )
    weight_adjacency: float = _weight(2.0, "Adjacency", "circles that form no chain")
    weight_asymmetry: float = _weight(1.0, "Asymmetry", "circles that the shape fills unevenly")
    spacing: float = option(
        0.8,
        Number(0, 100),
        "Spacing",
        "With mat, how far apart the balls are. 0 keeps every ball, and 1 lets them only touch.",
    )
    axis_scale: float = option(
        1.0,
        Number(1, 100),
        "Axis scale",
        "Above 1, the medial axis loses its branches into bumps and corners. Right angles lose "
        "theirs at 1.42.",
    )
    detail: float = option(
        1.0,
        Number(0.2, 5),
        "Detail",
        "How small a limb or a bend still gets a joint. About 3 adds fingers and ears.",
    )
    symmetry: Literal["auto", "off"] = option(
        "auto",
        Choice({"auto": "Keep if the shape has it", "off": "Off"}),
        "Symmetry",
        "Whether a symmetric shape gets symmetric circles.",
    )
    graph: Literal["skeleton", "complete", "none"] = option(
        "skeleton",
        Choice({"skeleton": "Skeleton", "complete": "Complete (rigid)", "none": "None"}),
        "Graph",
        "Which pins are joined by lines: neighbours along the shape, all pairs, or none.",
    )
    axis: bool = option(
        False, Switch(), "Medial axis", "Also give the lines along the middle of the shape."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.min_count and self.max_count and self.min_count > self.max_count:
            raise OptionError(
                f"min-count ({self.min_count}) is above max-count ({self.max_count}); "
                "lower the one or raise the other"
            )
        self._refuse_meaningless()

    def _refuse_meaningless(self) -> None:
        """Refuses an option that is not at its default, and that the method could only ignore."""
        weights = [one.name for one in self.declared() if one.name.startswith("weight_")]
        if self.method != "mat":
            self._refuse(["spacing"], "", "use the mat method")
            if not self.axis:
                self._refuse(["axis_scale"], " without axis", "turn axis on, use the mat method")
        if self.method != "joints":
            self._refuse(["detail"], "", "use the joints method")
        if self.count is not None:
            return  # it overrides the other count options
        if self.method == "joints":
            self._refuse(["count_rule", *weights], "", "use the sec or tight method")
            for name in ("min_radius", "max_spill"):
                if getattr(self, name) is not None:
                    flag = name.replace("_", "-")
                    raise OptionError(f"{flag} has no meaning for the joints method; set detail")
        elif self.method == "mat":
            self._refuse(["count_rule", *weights], "", "use the sec or tight method")
        elif self.max_spill is not None:
            self._refuse(["count_rule", *weights], " with max-spill", "go without max-spill")
        elif self.count_rule == "area":
            self._refuse(weights, " with count-rule area", "use another rule")

    def _refuse(self, names: Sequence[str], circumstance: str, remedy: str) -> None:
        for one in self.declared():
            if one.name in names and getattr(self, one.name) != one.default:
                default = one.default if isinstance(one.default, str) else f"{one.default:g}"
                raise OptionError(
                    f"{one.flag} has no meaning for the {self.method} method{circumstance}; "
                    f"{remedy}, or leave {one.flag} at {default}"
                )

    def _prefers_beads(self) -> bool:
        """Whether nothing asks for a looser fit than the default, so that an exact one is best."""
        return bool(
            self.count_rule == "balanced"
            and self.max_spill is None
            and self.weight_exterior >= SampleOptions.weight_exterior
            and self.weight_overlap <= SampleOptions.weight_overlap
            and self.weight_adjacency <= SampleOptions.weight_adjacency
            and self.weight_asymmetry <= SampleOptions.weight_asymmetry
        )

    def sampling(self) -> messages.Sampling:
        """For the core, with plain numbers, whatever kind of number each was given as."""
        options: messages.SamplerOptions = {
            "method": self.method,
            "count": _whole(self.count),
            "min_count": _whole(self.min_count),
            "max_count": _whole(self.max_count),
            "min_radius": None,  # The core works it out for each shape.
            "max_spill": None if self.max_spill is None else float(self.max_spill),
            "count_rule": self.count_rule,
            "weights": {
                "overlap": float(self.weight_overlap),
                "exterior": float(self.weight_exterior),
                "adjacency": float(self.weight_adjacency),
                "asymmetry": float(self.weight_asymmetry),
            },
            "prefer_beads": self._prefers_beads(),
            "spacing": float(self.spacing),
            "axis_scale": float(self.axis_scale),
            "detail": float(self.detail),
            "graph": self.graph,
            "symmetric": self.symmetry == "auto",
            "axis": bool(self.axis),
        }
        radius = None if self.min_radius is None else str(self.min_radius)
        return {"options": options, "min_radius": radius}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DocumentOptions(ReadOptions, SampleOptions):
    """Also which objects of a document to sample, and which layers to draw."""

    ids: Sequence[str] | str | None = option(
        None,
        Ids("id"),
        "Objects",
        "An object or a group to sample as one shape. With none, the whole drawing is one.",
    )
    combine: bool = option(
        False, Switch(), "Combine the selection", "Treat the chosen objects as one shape."
    )
    parts: Sequence[str] | str | None = option(
        None,
        Ids("part"),
        "Parts",
        "An object that moves over the body on bones of its own.",
    )
    free_selection: bool = option(
        False,
        Switch(),
        "Free the selection as a part of its figure",
        "The chosen objects move over their figure on bones of their own.",
    )
    auto_parts: bool = option(
        True,
        Switch(),
        "Free limbs that lie over the body",
        "A limb that is drawn in objects of its own moves without pulling on the body.",
    )
    facing: Literal["auto", "left", "right", "front"] = option(
        "auto",
        Choice({"auto": "Automatic", "left": "Left", "right": "Right", "front": "Front"}),
        "Facing",
        "The way that the figure looks. Its knees and elbows bend by that.",
    )
    limbs: Sequence[tuple[str, Points]] | None = option(
        None,
        Lines("limb", 2, ROLES),
        "Limbs",
        "A head, arm, leg, tail or wing, and its joints from root to end.",
    )
    cuts: Sequence[Points] | None = option(
        None,
        Lines("cut", 3),
        "Cuts",
        "A loop around a limb that is one shape with the body, to cut it free.",
    )
    selection: Literal["figure", "head", "arm", "leg", "tail", "wing", "cut"] = option(
        "figure",
        Choice(
            {
                "figure": "The figure",
                **{role: f"A path along {'an' if role == 'arm' else 'a'} {role}" for role in ROLES},
                "cut": "A loop around a fused limb",
            }
        ),
        "The selection is",
        "What the chosen objects are. A path along a limb or a loop around one "
        "corrects the figure under it, and is removed.",
    )
    capsules: bool = option(False, Switch(), "Capsules", "Draw the area that each bone stands for.")
    circles: bool = option(True, Switch(), "Circles", "Draw the layer of circles.")
    pins: bool = option(True, Switch(), "Pins", "Draw the layer of pins, which posing needs.")
    outline: bool = option(
        False, Switch(), "Outline", "Also give the outline that was read, to check it."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.method != "joints" and (self.parts or self.free_selection or self.capsules):
            raise OptionError("parts and capsules need bones; use the joints method")
        is_guided = bool(self.limbs or self.cuts) or self.selection != "figure"
        if self.method != "joints" and (is_guided or self.facing != "auto" or not self.auto_parts):
            raise OptionError(
                "auto-parts, facing, limbs and cuts need bones; use the joints method"
            )
        if (is_guided or self.facing != "auto") and (
            self.count or self.min_count or self.max_count
        ):
            raise OptionError(
                "a figure with limbs has the joints that those need; leave the count out"
            )
        if self.free_selection and self.selection != "figure":
            raise OptionError(
                "the selection cannot be both a part and a drawn limb or cut; turn one of them off"
            )

    def hints(self) -> messages.Hints:
        def places(points: Points) -> list[messages.Point]:
            return [{"x": float(x), "y": float(y)} for x, y in points]

        limbs: list[messages.GivenLimb] = [
            {"role": cast("messages.Role", role), "joints": places(points)}
            for role, points in self.limbs or ()
        ]
        return {
            "auto_parts": bool(self.auto_parts),
            "facing": None if self.facing == "auto" else self.facing,
            "marks": {"limbs": limbs, "cuts": [places(points) for points in self.cuts or ()]},
            "earlier": {"limbs": [], "cuts": []},
        }
