"""Where the dialogs' scripts begin. This module must run on Python 3.8, an AppImage's."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable
from pathlib import Path

from .handover import hand_over
from .messages import tell

_OLDEST_PYTHON = (3, 10)
"""The rest of the package needs this version, as pyproject.toml says."""

_IS_FROM_ZIP = (Path(__file__).parents[1] / "_helpers").is_dir()
"""The zip's copy of the package is rewritten for Python 3.8, and knows no other Python."""


def _remedy(cause: ImportError, platform: str = sys.platform) -> str:
    """What to do about a module that the zip's copy cannot import."""
    library = (cause.name or "").partition(".")[0]
    if library == "sample_spheres":
        return "remove the extension, and install the zip again"
    if platform in ("win32", "darwin"):
        return "that comes with Inkscape, so install Inkscape again, with all of its parts"
    package = "python3-lxml or python-lxml" if library == "lxml" else "python3"
    return f"install your system's package {package}, which {sys.executable} needs for that"


def _load(dialog_name: str) -> Callable[[], int | None]:
    """Imports all that a dialog's job needs, and gives the function that does it."""
    from .._api import carrier
    from .job import Job

    carrier.chosen()
    try:
        from .effects import Effect
    except ImportError:
        # inkex needs NumPy and further libraries, which a system may lack. The job does not.
        job = Job(dialog_name)
        return lambda: job.run(sys.argv[1:])
    run_effect: Callable[[], None] = Effect(dialog_name).run
    return run_effect


def run(dialog_name: str) -> None:
    """Runs a dialog's job in Inkscape's Python if that can do it, and else hands it over."""
    if sys.version_info < _OLDEST_PYTHON and not _IS_FROM_ZIP:
        own, needed = (".".join(map(str, one[:2])) for one in (sys.version_info, _OLDEST_PYTHON))
        sys.exit(hand_over(dialog_name, f"is version {own} where {needed} is needed"))
    # The imports make many objects that last, and little garbage. Searching them for it, as they
    # are made and again as Python ends, takes longer than the job on a small drawing does.
    gc.disable()
    try:
        perform = _load(dialog_name)
    except ImportError as cause:
        if not _IS_FROM_ZIP:
            sys.exit(hand_over(dialog_name, f"cannot load the core or a library ({cause})"))
        tell(f"Inkscape's Python cannot load a module ({cause}); {_remedy(cause)}")
        sys.exit(1)
    gc.freeze()
    gc.enable()
    sys.exit(perform())
