"""Having the core write an animation, and putting its files where they belong."""

import contextlib
import io
import itertools
import os
import re
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from .. import _api, _files
from .._api import messages
from .._api.binding import Binding
from .._errors import InputError, Notice, OptionError
from .._files import Folders
from .._rig import poses, record
from .._rig.puppet import Puppet
from .._svg.drawing import Drawing
from .._svg.tree import SVG
from .._warp.binding import bound
from . import cast
from .options import ENDINGS, AnimateOptions, Format

_STILL = re.compile(r"\d{4}\.svg")


class Draft(NamedTuple):
    """An animation in a temporary folder."""

    form: Format
    folder: Path
    written: messages.Written

    def files(self, name: str) -> dict[str, Path]:
        """Its files by the names that they are to have, if the result is called `name`."""
        if self.form == "frames":
            return {one.name: one for one in sorted(self.folder.iterdir())}
        atlas = {atlas_of(Path(name)).name: self.folder / "atlas"} if self.form == "sheet" else {}
        return {**atlas, name: self.folder / "clip"}

    def content(self) -> bytes:
        """Of its one file."""
        return (self.folder / "clip").read_bytes()

    def archive(self, name: str) -> bytes:
        """Its files as a zip."""
        import zipfile

        with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for own, path in self.files(name).items():
                archive.write(path, own)
        return data.getvalue()

    def deliver(self, path: Path) -> None:
        """Puts all its files in place, or none. Stills of a longer clip that were there go."""
        if self.form != "frames":
            _files.copy({path.with_name(own): one for own, one in self.files(path.name).items()})
            return
        is_new, stills = not path.exists(), self.files("")
        try:
            path.mkdir(exist_ok=True)
            _files.copy({path / name: one for name, one in stills.items()}, syncs=False)
            # Only those that go on without a gap are stills. A 2024.svg may be anything.
            following = (path / f"{number:04}.svg" for number in itertools.count(len(stills)))
            for stale in itertools.takewhile(Path.is_file, following):
                stale.unlink()
        except OSError as error:
            raise InputError(
                f"cannot write in {path} ({error.strerror}); choose another place"
            ) from None
        finally:
            if is_new:
                with contextlib.suppress(OSError):
                    path.rmdir()  # It goes only if nothing was put in it.


def atlas_of(sheet: Path) -> Path:
    return sheet.with_suffix(".json")


def format_for(path: Path) -> Format:
    """The one that the ending of a name asks for."""
    ending = {".apng": ".png", ".svgz": ".svg"}.get(path.suffix.lower(), path.suffix.lower())
    for form, own in ENDINGS.items():
        if own == ending:
            return form
    raise OptionError(
        f"no format has the ending of {path.name}; end it in .svg, .json, .gif or .png, or say "
        "which format it is to be"
    )


def check_destination(path: Path, form: Format, source: _files.Source) -> None:
    """Refuses a place that cannot take the result, before any work is done."""
    own = Path(source).resolve() if _files.is_path(source) else None
    written = [path.resolve(), *([atlas_of(path).resolve()] if form == "sheet" else [])]
    if own and (own in written or (own.parent in written and _STILL.fullmatch(own.name))):
        raise OptionError(f"the animation would replace the drawing {own.name}; give another name")
    if form == "sheet" and atlas_of(path) == path:
        raise OptionError("the atlas of a sheet has the ending .json; give the sheet .png")
    if path.exists() and path.is_dir() != (form == "frames"):
        kind = "a folder" if form == "frames" else "a file"
        raise InputError(f"the format {form} needs {kind}, and {path} is none; give another name")
    folder = path if path.is_dir() else path.resolve().parent
    if not (os.access(folder, os.W_OK) or path.is_char_device() or path.is_fifo()):
        raise InputError(f"cannot write in the folder of {path}; choose another place")


def _outline_texts(drawing: Drawing) -> None:
    """Outlines the texts beside the figures too, so that no player needs their fonts."""
    if next(drawing.root.iter(SVG + "text", SVG + "flowRoot"), None) is not None:
        # Without Inkscape they stay text, which the core tells of where it matters.
        with contextlib.suppress(_api.PaintsNothing, InputError):
            try:
                _api.read_shape(
                    {"source": drawing.source(), "artwork": drawing.artwork([drawing.root])}
                )
            except _api.Obstructed as found:
                if texts := [one for one in found.obstacles if one[1]["kind"] == "text"]:
                    drawing.outline(texts)


@contextlib.contextmanager
def of_bound(
    figures: Sequence[tuple[Puppet, Binding, messages.Clip]],
    form: Format,
    options: AnimateOptions,
    name: str = "",
    shows_page: bool = True,
) -> Iterator[Draft]:
    """The animation of some figures that were bound together, which is to be called `name`."""
    rest: messages.NamedPose = {"name": poses.REST, "pose": record.rest_pose()}
    asked: list[messages.ToAnimate] = [
        {"handle": binding.handle, "clip": clip, "poses": [rest, *puppet.record["poses"]]}
        for puppet, binding, clip in figures
    ]
    with tempfile.TemporaryDirectory(
        prefix="sample-spheres-", ignore_cleanup_errors=True
    ) as folder:
        export: messages.Export = {
            "format": form,
            "fps": int(options.fps),
            "width": options.width and int(options.width),
            "background": options.background,
            "shows_page": shows_page,
            "folder": folder,
            "image": name.encode(errors="replace").decode(),
        }
        source = figures[0][0].drawing.source()
        yield Draft(
            form, Path(folder), _api.animate({"source": source, "figures": asked, "export": export})
        )


@contextlib.contextmanager
def of_document(
    content: bytes | str, folders: Folders, script: cast.Script, form: Format, name: str = ""
) -> Iterator[Draft]:
    """The same for a document with its `folders`. What the format cannot carry is a notice."""
    playing = cast.at_rest(content, folders, script)
    drawing = next(iter(playing)).drawing
    if form != "json":
        _outline_texts(drawing)
    with bound(drawing, [(one.figure(), one.rig) for one in playing]) as bindings:
        figures = []
        for (puppet, clip), binding in zip(playing.items(), bindings, strict=True):
            if not isinstance(binding, Binding):
                raise binding
            figures.append((puppet, binding, clip))
        with of_bound(figures, form, script.options, name) as draft:
            for notice in draft.written["notices"]:
                warnings.warn(notice, Notice, stacklevel=1)
            yield draft
