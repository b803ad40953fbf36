"""Where the dialogs' scripts begin. This module must run on Python 3.8, an AppImage's."""

import gc
import sys

from .handover import hand_over

_OLDEST_PYTHON = (3, 10)
"""The rest of the package needs this version, as pyproject.toml says."""


def run(dialog_name: str) -> None:
    """Runs a dialog's job in Inkscape's Python if that can do it, and else hands it over."""
    if sys.version_info < _OLDEST_PYTHON:
        own, needed = (".".join(map(str, one[:2])) for one in (sys.version_info, _OLDEST_PYTHON))
        sys.exit(hand_over(dialog_name, f"is version {own} where {needed} is needed"))
    # The imports make many objects that last, and little garbage. Searching them for it, as they
    # are made and again as Python ends, takes longer than the job on a small drawing does.
    gc.disable()
    try:
        from .._api import carrier
        from .effects import Effect

        carrier.chosen()
        effect = Effect(dialog_name)
    except ImportError as cause:
        sys.exit(hand_over(dialog_name, f"cannot load the core or a library ({cause})"))
    gc.freeze()
    gc.enable()
    effect.run()
