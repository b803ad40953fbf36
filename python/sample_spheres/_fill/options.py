"""The options of a fill."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from .._api import messages
from .._errors import OptionError, quoted
from .._options import (
    Choice,
    Colours,
    Id,
    Ids,
    Length,
    Number,
    Options,
    PerId,
    Switch,
    Whole,
    option,
    single_number,
)
from .._svg.options import RendererChoice, renderer_option

_JITTER = 12.0
_MOST_COPIES = 50_000
LARGEST_SHARE = 1e6


def _text(length: float | str | None) -> str | None:
    return None if length is None else str(length)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FillOptions(Options):
    """Which objects to fill a container with, and how."""

    container: str | None = option(None, Id(), "Container", "The object to fill.")
    motifs: Sequence[str] | str | None = option(
        None,
        Ids("motif"),
        "Motifs",
        "An object to fill it with. With none, the last fill gives the motifs, the guides and "
        "what to avoid.",
    )
    share: Mapping[str, float] | None = option(
        None,
        PerId("ID=WEIGHT", "oak=2"),
        "Shares",
        "How often a motif appears, where the others count 1.",
    )
    avoid: Sequence[str] | str | None = option(
        None, Ids("avoid"), "Avoid", "An object that the copies keep the margin from."
    )
    guides: Sequence[str] | str | None = option(
        None, Ids("guide"), "Guides", "A path for --direction guides to follow."
    )
    ids: Sequence[str] | str | None = option(
        None,
        Ids("id"),
        "Selection",
        "An object that gets its role as a selected one does in Inkscape.",
    )
    container_by: Literal["largest", "bottom", "first"] = option(
        "largest",
        Choice(
            {
                "largest": "The largest",
                "bottom": "The lowest in the stack",
                "first": "The first selected",
            }
        ),
        "Container",
        "Which of the selected objects is filled.",
    )
    avoid_on_container: bool = option(
        False,
        Switch(),
        "Keep clear of selected objects that lie on the container",
        "Selected objects on the container, such as lettering or a logo, are avoided and are no "
        "motifs.",
    )
    min_size: float | str | None = option(
        None,
        Length(),
        "Smallest size",
        "The longer side of the smallest copy. Automatic is the largest size divided by 3.5, or by "
        "8 in a halftone.",
    )
    max_size: float | str | None = option(
        None,
        Length(),
        "Largest size",
        "The longer side of the largest copy. Automatic gives about 200 copies, or thousands in "
        "a mosaic, and suits narrow shapes.",
    )
    size_mix: Literal["large", "even", "small"] = option(
        "even",
        Choice({"large": "Mostly large", "even": "Varied", "small": "Mostly small"}),
        "Mix of sizes",
        "Which sizes take up most of the room. Large ones cover the most.",
    )
    sizes: Literal["range", "drawn"] = option(
        "range",
        Choice({"range": "From the smallest size to the largest", "drawn": "As they are drawn"}),
        "Sizes",
        "Whether copies may be scaled.",
    )
    count: int | None = option(
        None,
        Whole(1, _MOST_COPIES),
        "Number of copies",
        "Exactly so many, locked ones included, spread over the whole container. Automatic sizes "
        "suit that number, and up to 12 copies get one size.",
        unset="as many as fit",
    )
    each_once: bool = option(
        False,
        Switch(),
        "Each motif once, as large as they fit",
        "The motifs keep their sizes relative to each other.",
    )
    fill_motif_holes: bool = option(
        False,
        Switch(),
        "Put small copies in the holes of large ones",
        "A copy may lie in a hole of another.",
    )
    gap: float | str | None = option(
        None,
        Length(may_be_zero=True),
        "Gap",
        "The least distance between two copies. Automatic is 4.5% of the largest size, or 25% in "
        "a halftone.",
    )
    margin: float | str | None = option(
        None,
        Length(may_be_zero=True),
        "Margin",
        "The least distance from the container's edge and from what is avoided. Automatic is the "
        "gap.",
    )
    direction: Literal["free", "fixed", "radial", "outline", "guides", "edges"] = option(
        "free",
        Choice(
            {
                "free": "Any way",
                "fixed": "Upright",
                "radial": "Away from the centre",
                "outline": "Along the outline",
                "guides": "Along the guide paths",
                "edges": "Along the picture's edges",
            }
        ),
        "Copies point",
        "Which way the top of a copy points.",
    )
    angle: float = option(0.0, Number(-360, 360), "Angle", "Degrees clockwise from that direction.")
    jitter: float = option(
        _JITTER,
        Number(0, 180),
        "Jitter",
        "How many degrees a copy may turn to either side, to fit better.",
    )
    angle_step: float | None = option(
        None,
        Number(1, 360),
        "Angle step",
        "Copies turn from that direction only by multiples of so many degrees, without jitter.",
        unset="none",
    )
    mirror: bool = option(False, Switch(), "Allow mirrored copies", "Copies may be mirror images.")
    bend: float = option(
        0.0,
        Number(0, 1),
        "Bend",
        "How far a copy may flex, to follow the direction and to nest. At 1, a slender motif "
        "curls by about a quarter turn.",
    )
    picture: str | None = option(
        None,
        Id(),
        "Picture",
        "What a mosaic follows. Otherwise it is the chosen object under the container, the last "
        "fill's picture, a bitmap under the container, or the container itself.",
    )
    colour: Literal["motif", "picture", "palette"] | None = option(
        None,
        Choice({"motif": "The motifs", "picture": "The picture", "palette": "The palette alone"}),
        "Colours from",
        "A picture with a palette gives each copy the nearest colour of that. Automatic goes by "
        "whether a picture or a palette is given.",
    )
    palette: Sequence[str] | str | None = option(
        None, Colours(), "Palette", "Up to 256 colours that copies may have, such as gold,#b5371c."
    )
    size_by: Literal["none", "dark", "light", "detail"] = option(
        "none",
        Choice(
            {
                "none": "Regardless of the picture",
                "dark": "Large where it is dark",
                "light": "Large where it is light",
                "detail": "Small where it has detail",
            }
        ),
        "Size of copies",
        "The picture sets the sizes, in place of the mix. What is transparent counts as white.",
    )
    tile: bool = option(
        False,
        Switch(),
        "Seamless tile",
        "Fill a rectangle so that it repeats without a seam, and add it as a pattern.",
    )
    repeat: Literal["grid", "half-drop"] = option(
        "grid",
        Choice({"grid": "In a grid", "half-drop": "Half-drop"}),
        "Tiles repeat",
        "With half-drop, each column of tiles lies half a tile below the last, which hides the "
        "repeat.",
    )
    clones: bool = option(
        True,
        Switch(),
        "Make clones",
        "Copies are clones, which change with their motif, unless they are bent or coloured.",
    )
    outline: bool = option(False, Switch(), "Outlines", "Add the outline of each copy to the JSON.")
    seed: int = option(
        0, Whole(0, 2**31 - 1), "Variation", "Each number gives another arrangement."
    )
    renderer: RendererChoice = renderer_option()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.angle_step and self.jitter not in (0, _JITTER):
            raise OptionError("an angle step leaves no jitter; give only one of them")
        is_free = self.direction == "free" and not self.angle_step
        if is_free and (self.angle != 0 or self.jitter != _JITTER):
            raise OptionError("angle and jitter need a direction; add one, such as fixed")
        if self.guides and self.direction != "guides":
            raise OptionError("a guide is followed only with the direction guides; choose that")
        self._check_sizes()
        if self.colouring == "palette" and not self.palette:
            raise OptionError("the colours are to come from a palette, but there is none; give one")
        if self.colouring == "motif" and self.palette:
            raise OptionError("a palette is of no use with the motifs' colours; choose palette")
        if self.picture and not self.needs_picture:
            raise OptionError(
                "nothing follows the picture; choose a colour, size or direction by it"
            )

    def _check_sizes(self) -> None:
        is_drawn, is_graded = self.sizes == "drawn", self.size_by != "none"
        if is_drawn and (self.min_size or self.max_size or is_graded):
            raise OptionError("sizes as drawn leave no min-size, max-size or size-by; drop those")
        if self.each_once and (self.count or self.share or is_graded):
            raise OptionError("each motif once leaves no count, share or size-by; drop those")

    @property
    def _shapes_follow_picture(self) -> bool:
        return self.size_by != "none" or self.direction == "edges"

    @property
    def colouring(self) -> Literal["motif", "picture", "palette"]:
        """Where the colours come from, also where that is automatic."""
        if self.colour:
            return self.colour
        if self.picture and (self.palette or not self._shapes_follow_picture):
            return "picture"
        return "palette" if self.palette else "motif"

    @property
    def needs_picture(self) -> bool:
        return self.colouring == "picture" or self._shapes_follow_picture

    @property
    def is_tile(self) -> bool:
        return bool(self.tile) or self.repeat != "grid"

    @property
    def colours(self) -> list[str]:
        return Colours.read(self.palette or ())

    def weights(self, motifs: Sequence[str], earlier: Mapping[str, float]) -> list[float]:
        """The share of each motif: that which is given, or else its `earlier` one, or else 1."""
        weights = {name: float(earlier.get(name, 1)) for name in motifs}
        for name, given in (self.share or {}).items():
            weight = single_number(given, f"the share of {quoted(name)}")
            if name not in weights:
                raise OptionError(f"{quoted(name)} has a share but is no motif; add it as one")
            if not 0 < weight <= LARGEST_SHARE:
                raise OptionError(
                    f"the share of {quoted(name)} must be a number above 0, up to a million"
                )
            weights[name] = weight
        return list(weights.values())

    def lengths(self) -> messages.Lengths:
        return {
            "min_size": _text(self.min_size),
            "max_size": _text(self.max_size),
            "gap": _text(self.gap),
            "margin": _text(self.margin),
        }

    def for_core(self) -> messages.PackerOptions:
        """With plain numbers, whatever kind of number each was given as."""
        return {
            "size_mix": self.size_mix,
            "direction": self.direction,
            "angle": float(self.angle),
            "jitter": float(self.jitter),
            "mirror": bool(self.mirror),
            "tile": self.is_tile,
            "repeat": self.repeat,
            "angle_step": None if self.angle_step is None else float(self.angle_step),
            "sizes": self.sizes,
            "size_by": self.size_by,
            "colour": self.colouring,
            "count": None if self.count is None else int(self.count),
            "each_once": bool(self.each_once),
            "fill_motif_holes": bool(self.fill_motif_holes),
            "seed": int(self.seed),
        }

    def settings(self) -> dict[str, Any]:
        """What is stored with a fill, under the names of the options."""
        return {
            **self.lengths(),
            **self.for_core(),
            "palette": self.colours,
            "bend": float(self.bend),
            "clones": bool(self.clones),
        }
