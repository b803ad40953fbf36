"""The options of the editor."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._options import Ids, Options, option
from .._svg.options import RendererChoice, renderer_option


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EditOptions(Options):
    """Which figure to open."""

    ids: Sequence[str] | str | None = option(
        None,
        Ids("id"),
        "Objects",
        "An object of the figure. With none, the first rig is opened, or the whole drawing rigged.",
    )
    renderer: RendererChoice = renderer_option()
