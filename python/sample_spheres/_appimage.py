"""Starting other programs from within an AppImage. This module must run on its Python 3.8."""

from __future__ import annotations

import os
from pathlib import Path


def plain_environment() -> dict[str, str]:
    """The environment without the paths into an AppImage, whose libraries break other programs."""
    if not os.environ.get("APPDIR"):
        return dict(os.environ)
    bundle = Path(os.environ["APPDIR"])
    environment = {}
    for name, value in os.environ.items():
        paths = value.split(os.pathsep)
        if kept := [one for one in paths if bundle not in (Path(one), *Path(one).parents)]:
            environment[name] = os.pathsep.join(kept)
    # Text is still outlined by this Inkscape, which sets its paths again when it is started anew.
    # The AppImage could also be that of another program, from which Inkscape was started.
    if "APPIMAGE" in environment and (bundle / "usr/bin/inkscape").exists():
        environment.setdefault("INKSCAPE_COMMAND", environment["APPIMAGE"])
    return environment
