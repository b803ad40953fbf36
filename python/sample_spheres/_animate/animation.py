"""An animation as the library gives it."""

import base64
import os
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path

from .. import _files
from .._errors import OptionError, quoted
from .._files import Source
from .._options import takes
from .._progress import progress_to
from . import export
from .cast import Script
from .options import ENDINGS, AnimateOptions, Format


def _checked(form: Format) -> Format:
    if form not in ENDINGS:
        raise OptionError(f"format must be one of {', '.join(ENDINGS)}, not {quoted(form)}")
    return form


class Animation:
    """A drawing whose figures play a clip, as `animate_svg` gives it. A notebook shows it playing.

    It is drawn anew for each format. What a format cannot carry is named in a warning.
    """

    def __init__(self, source: Source, options: AnimateOptions) -> None:
        self._script, self._source = Script.read(options), source
        self._content, self._folders = _files.read(source), _files.folders_of(source)

    def save(
        self,
        path: str | os.PathLike[str],
        format: Format | None = None,
        *,
        progress: Callable[[int], None] | None = None,
    ) -> None:
        """Writes it whole or not at all. The path's ending says the format, unless one is given.

        A sheet has its atlas beside it, and frames go in a folder. On long work, `progress` is
        called now and then with the percentage that is done.
        """
        path = Path(path)
        form = _checked(format or export.format_for(path))
        export.check_destination(path, form, self._source)
        with (
            progress_to(progress) if progress else nullcontext(),
            export.of_document(
                self._content, self._folders, self._script, form, path.name
            ) as draft,
        ):
            draft.deliver(path)

    def to_bytes(self, format: Format = "svg") -> bytes:
        """The content of its file, in a format that has just one."""
        if _checked(format) in ("sheet", "frames"):
            raise OptionError(f"the format {format} has several files; give a place to save them")
        with export.of_document(self._content, self._folders, self._script, format) as draft:
            return draft.content()

    def _repr_html_(self) -> str:
        # In an image, its ids do not meet those of the notebook's other pictures.
        data = base64.b64encode(self.to_bytes()).decode()
        return f'<img alt="An animation" src="data:image/svg+xml;base64,{data}">'


@takes(AnimateOptions)
def animate_svg(source: Source, options: AnimateOptions) -> Animation:
    """The animation of the figures in an SVG document, which is left as it is.

    `motion` is a ready motion such as "walk", or the path of a BVH file. `keys` maps seconds to the
    names of poses. With neither, each figure plays the clip that the editor stored. The options
    are those of `sample-spheres animate`.
    """
    return Animation(source, options)
