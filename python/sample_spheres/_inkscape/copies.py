"""Finding a second installation. Inkscape would mix the dialogs of the two, or list them twice."""

from pathlib import Path

_SIGN = "sample_spheres_sample.inx"
"""Every release has this file."""

_DEPTHS = ("", "*/", "*/*/")
"""An installation lies in the extensions folder, in a folder there, or in the zip's within that."""


def others(extensions: Path, home: Path) -> list[Path]:
    """The installations in an extensions folder, apart from that in `home`."""
    found = (sign.parent for depth in _DEPTHS for sign in extensions.glob(depth + _SIGN))
    return sorted(folder for folder in found if folder.resolve() != home.resolve())


def warning(home: Path, extensions: Path | None = None) -> str | None:
    """What to tell the user if the installation in `home` is not the only one."""
    near = (home, *home.parents)[: len(_DEPTHS)]
    extensions = extensions or next((one for one in near if one.name == "extensions"), None)
    if extensions is None or not (found := others(extensions, home)):
        return None
    return (
        f"it is installed twice, in {home} and in {found[0]}, and Inkscape may mix the two; delete "
        "one of them, and restart Inkscape"
    )
