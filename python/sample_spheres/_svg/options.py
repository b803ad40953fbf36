"""The options for reading artwork, which every job shares."""

from dataclasses import dataclass

from .._api import messages
from .._options import Options, Switch, option


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Options):
    ignore_strokes: bool = option(
        False, Switch(), "Ignore strokes", "Read the fills alone, without strokes and markers."
    )
    fill_holes: bool = option(
        False, Switch(), "Fill holes", "Count all that the paint encloses, so line art is solid."
    )

    def reading(self) -> messages.Reading:
        return {"strokes": not self.ignore_strokes, "fill_holes": bool(self.fill_holes)}
