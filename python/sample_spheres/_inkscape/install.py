"""Installing the extension in Inkscape's user folder, and removing it."""

import contextlib
import json
import os
import sys
from pathlib import Path

from .. import _core, _files
from .._errors import InputError
from .._svg import inkscape_program
from . import dialogs
from .handover import MANIFEST

FOLDER = "org.samplespheres"

_STORE_PACKAGE = "25415Inkscape.Inkscape_*"
"""Inkscape's name in the Microsoft Store. The end stands for the publisher's certificate."""


def _store_folders() -> list[Path]:
    """Windows redirects what a Store program writes in `APPDATA` to a folder of its own."""
    local = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData/Local")
    packages = sorted((local / "Packages").glob(_STORE_PACKAGE))
    return [package / "LocalCache/Roaming/inkscape/extensions" for package in packages]


def extension_folders(platform: str = sys.platform) -> list[Path]:
    """The extensions folder of each Inkscape that is found here, or else the usual one."""
    if named := os.environ.get("INKSCAPE_EXTENSIONS_DIR"):
        return [Path(named)]
    profile = inkscape_program.usual_profile(platform)
    usual = profile / "extensions"  # An AppImage looks there too, unless it is portable.
    if os.environ.get("INKSCAPE_PROFILE_DIR") or platform == "darwin":
        return [usual]
    if platform == "win32":
        from_store = _store_folders()
        return [usual, *from_store] if profile.is_dir() or not from_store else from_store
    flatpak, snap = inkscape_program.flatpak_folder(), inkscape_program.snap_folder()
    # Each of these folders is made when its Inkscape first runs.
    by_sign = {
        profile: usual,
        flatpak: flatpak / "config/inkscape/extensions",
        snap: snap / "extensions",  # The Snap's launcher sets INKSCAPE_EXTENSIONS_DIR to this.
    }
    folders = [folder for sign, folder in by_sign.items() if sign.is_dir()]
    if command := inkscape_program.find():  # It may not have run yet.
        if sandbox := inkscape_program.sandbox_folder(command):
            folders.append(by_sign[sandbox])
        else:
            folders.append(inkscape_program.user_profile(command, platform) / "extensions")
    return list(dict.fromkeys(folders)) or [usual]


def former_folders() -> list[Path]:
    """Where an earlier release left a copy for the Snap, which does not look there."""
    former = Path.home() / "snap/inkscape/current/.config/inkscape/extensions"
    return [former] if (former / FOLDER).is_dir() else []


def _installed(home: Path) -> set[str]:
    """The files that an earlier installation wrote."""
    try:
        names = json.loads((home / MANIFEST).read_bytes())["files"]
        return {name for name in names if (home / name).resolve().is_relative_to(home.resolve())}
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _remove(home: Path, names: set[str]) -> None:
    """Removes files with their compiled forms, and the folders that this leaves empty."""
    folders: set[Path] = set()
    for path in (home / name for name in names):
        cache = path.parent / "__pycache__"
        for file in (path, *cache.glob(f"{path.stem}.*.pyc")):
            file.unlink(missing_ok=True)
        folders.update(folder for folder in (cache, *path.parents) if folder.is_relative_to(home))
    for folder in sorted(folders, reverse=True):
        with contextlib.suppress(OSError):
            folder.rmdir()


def install(extensions: Path) -> Path:
    """Writes the dialogs and a copy of this package, over any earlier installation."""
    home, package = extensions / FOLDER, Path(__file__).parents[1]
    files = dialogs.files()
    for path in (*_files.of_package(), Path(_core.__file__)):
        files[path.relative_to(package.parent).as_posix()] = path.read_bytes()
    manifest = {
        "version": _core.__version__,
        "python": sys.executable,
        "packages": str(package.parent),
        "files": sorted(files),
    }
    stale = _installed(home) - files.keys()
    try:
        for name, content in {**files, MANIFEST: json.dumps(manifest, indent=1).encode()}.items():
            (home / name).parent.mkdir(parents=True, exist_ok=True)
            _files.write(home / name, content)
        _remove(home, stale)
    except OSError as error:
        raise InputError(
            f"cannot write in {home} ({error.strerror}); choose a folder with --dir"
        ) from None
    return home


def uninstall(extensions: Path) -> bool:
    """Removes what `install` wrote and nothing else. False if nothing was installed."""
    home = extensions / FOLDER
    names = _installed(home)
    try:
        _remove(home, names | {MANIFEST} if names else names)
    except OSError as error:
        raise InputError(
            f"cannot remove {error.filename} ({error.strerror}); close Inkscape first"
        ) from None
    return bool(names)
