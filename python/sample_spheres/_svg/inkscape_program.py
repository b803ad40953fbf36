"""Finding the Inkscape program, and having it work on a document without leaving a trace."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from lxml import etree

_FLATPAK_ID = "org.inkscape.Inkscape"
_USUAL_PLACES = (
    "/snap/bin/inkscape",
    "/Applications/Inkscape.app/Contents/MacOS/inkscape",
    r"C:\Program Files\Inkscape\bin\inkscape.com",
)
_TIMEOUT = 120
"""Seconds. A first start may have to index all the fonts."""
_LONGEST_ARGUMENT = 30_000
"""Windows allows 32,767 characters in a whole command line. The rest is left for the paths."""


def _run(
    command: list[str], environment: dict[str, str] | None = None, typed: bytes = b""
) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(
        command,
        input=typed,
        env=environment,
        capture_output=True,
        timeout=_TIMEOUT,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),  # no console on Windows
    )


def _flatpak() -> list[str] | None:
    flatpak = shutil.which("flatpak")
    try:
        if flatpak and _run([flatpak, "info", _FLATPAK_ID]).returncode == 0:
            return [flatpak, "run", _FLATPAK_ID]
    except (OSError, subprocess.TimeoutExpired):
        pass
    return None


def find() -> list[str] | None:
    """The command that starts Inkscape, if it is installed."""
    for name in (os.environ.get("INKSCAPE_COMMAND"), "inkscape", *_USUAL_PLACES):
        if name and (program := shutil.which(name)):
            return [program]
    return _flatpak()


def snap_folder() -> Path:
    """The Snap's own data, which has the same path inside and outside its sandbox."""
    return Path.home() / "snap/inkscape/common"


def flatpak_folder() -> Path:
    """The Flatpak's own data, which has the same path inside and outside its sandbox."""
    return Path.home() / ".var/app" / _FLATPAK_ID


def sandbox_folder(command: list[str]) -> Path | None:
    """One of the two folders above, if the command starts a Snap or a Flatpak."""
    if Path(command[0]).resolve().name == "snap":  # Each Snap's command is a link to `snap`.
        return snap_folder()
    if any(Path(word).name == _FLATPAK_ID for word in command):
        return flatpak_folder()
    return None


def usual_profile(platform: str = sys.platform) -> Path:
    """Where an Inkscape without a sandbox keeps the user's settings."""
    home = Path.home()
    if named := os.environ.get("INKSCAPE_PROFILE_DIR"):
        return Path(named)
    if platform == "win32":
        return Path(os.environ.get("APPDATA") or home / "AppData/Roaming") / "inkscape"
    if platform == "darwin":
        return home / "Library/Application Support/org.inkscape.Inkscape/config/inkscape"
    return Path(os.environ.get("XDG_CONFIG_HOME") or home / ".config") / "inkscape"


def user_profile(command: list[str], platform: str = sys.platform) -> Path:
    """Where the Inkscape of this command keeps the user's settings."""
    if not os.environ.get("INKSCAPE_PROFILE_DIR"):
        if sandbox_folder(command) == flatpak_folder():
            return flatpak_folder() / "config/inkscape"
        # An AppImage is portable when one of these folders lies beside it.
        for ending, inside in ((".config", "inkscape"), (".home", ".config/inkscape")):
            if (portable := Path(f"{Path(command[0]).resolve()}{ending}")).is_dir():
                return portable / inside
    return usual_profile(platform)


def _font_preferences(profile: Path) -> bytes:
    """Preferences that give an empty profile the fonts of `profile`, and nothing else of it."""
    settings = {}
    try:
        parser = etree.XMLParser(resolve_entities=False)
        saved = etree.fromstring((profile / "preferences.xml").read_bytes(), parser)
        for group in saved.iterfind("group[@id='options']/group[@id='font']"):
            settings = dict(group.items())
    except (OSError, etree.XMLSyntaxError):
        pass  # Inkscape, too, then goes by its defaults.
    folders = [settings.get("custom_fontdirs", "")]
    if settings.get("use_fontsdir_user") not in ("0", "false"):
        folders.append(str(profile.absolute() / "fonts"))
    settings |= {"id": "font", "custom_fontdirs": "|".join(filter(None, folders))}
    root = etree.Element("inkscape", version="1")
    etree.SubElement(etree.SubElement(root, "group", id="options"), "group", settings)
    return etree.tostring(root)


def _environment(folder: Path) -> dict[str, str]:
    """Keeps Inkscape's preferences, log, history and recent files out of the user's folders."""
    environment = {
        **os.environ,
        "INKSCAPE_PROFILE_DIR": str(folder),
        "SELF_CALL": "true",  # Inkscape 1.3 needs it when another Inkscape is running.
    }
    if sys.platform in ("win32", "darwin"):
        environment["XDG_DATA_HOME"] = str(folder)  # GTK keeps the recent files there.
    else:
        # Here that folder also holds fonts and Flatpaks, so it must stay. Without a display GTK
        # does not start, and no recent files are kept. Wayland would find its display unasked.
        environment |= {"DISPLAY": "", "GDK_BACKEND": "x11"}
    return environment


def _run_in(
    folder: Path, command: list[str], document: bytes, actions: str, ending: str
) -> bytes | None:
    # The paths are absolute, because a Snap's launcher changes to the home folder. They stay out
    # of the actions, where a colon or a semicolon would split them.
    source, result, script = folder / "in.svg", folder / f"out.{ending}", folder / "actions.txt"
    source.write_bytes(document)
    (folder / "preferences.xml").write_bytes(_font_preferences(user_profile(command)))
    environment = _environment(folder)
    converting = [*command, str(source), f"--export-filename={result}"]
    if len(actions.encode()) <= _LONGEST_ARGUMENT:
        done = _run([*converting, f"--actions={actions}"], environment)
    elif b"--actions-file" in _run([*command, "--help"], environment).stdout:
        script.write_bytes(actions.encode())
        done = _run([*converting, f"--actions-file={script}"], environment)
    else:
        # Inkscape 1.2 has only its shell. That comes last because it keeps a history, and a Snap's
        # launcher insists on the user's own profile.
        done = _run([*converting, "--shell"], environment, f"{actions}\nquit\n".encode())
    return result.read_bytes() if done.returncode == 0 else None


def run_actions(
    command: list[str], document: bytes, actions: str, ending: str = "svg"
) -> bytes | None:
    """The document as Inkscape saves it after the actions, or None if that fails.

    The actions are separated by semicolons, may be of any length, and need not export anything.
    The `ending` of a file name says which format to save in.
    """
    # A launcher may hide a sandbox with a /tmp of its own. So the second place to try is the home
    # folder, under a name without a leading dot, since a Snap cannot read hidden folders.
    own = sandbox_folder(command)
    for parent in (own if own and own.is_dir() else None, Path.home()):
        try:
            with tempfile.TemporaryDirectory(
                prefix="sample-spheres-", dir=parent, ignore_cleanup_errors=True
            ) as folder:
                if saved := _run_in(Path(folder).absolute(), command, document, actions, ending):
                    return saved
        except subprocess.TimeoutExpired:
            break
        except OSError:
            continue
    return None
