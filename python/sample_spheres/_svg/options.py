"""The options for reading artwork, which every job shares."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from .._api import messages
from .._options import Choice, Options, Switch, option

RendererChoice: TypeAlias = Literal["auto", "inkscape", "web"]


def renderer_option() -> Any:
    return option(
        "auto",
        Choice({"auto": "Automatic", "inkscape": "Inkscape", "web": "A web browser"}),
        "Read as",
        "Whose picture counts where Inkscape and the standard differ. auto takes Inkscape's for a "
        "file that Inkscape saved.",
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ReadOptions(Options):
    """What counts as painted."""

    ignore_strokes: bool = option(
        False, Switch(), "Ignore strokes", "Read the fills alone, without strokes and markers."
    )
    fill_holes: bool = option(
        False, Switch(), "Fill holes", "Count all that the paint encloses, so line art is solid."
    )
    ignore_background: bool = option(
        False,
        Switch(),
        "Ignore the background",
        "Leave out a backdrop that covers the page. In Inkscape, this counts only while nothing "
        "is selected.",
    )
    renderer: RendererChoice = renderer_option()

    def reading(self) -> messages.Reading:
        return {"strokes": not self.ignore_strokes, "fill_holes": bool(self.fill_holes)}
