"""The installer, and the dialogs that it writes."""

import json
import subprocess

import pytest

from helpers import ROOT, cli, parse
from sample_spheres._commands import ANIMATE, COMMANDS
from sample_spheres._inkscape import dialogs, install
from sample_spheres._options import Id, Ids, Lines, PerId
from sample_spheres._svg import inkscape_program


def test_the_checked_in_extension_is_what_the_options_generate():
    """To update it: python -m sample_spheres._inkscape.dialogs inkscape_extension"""
    for name, content in dialogs.files().items():
        assert (ROOT / "inkscape_extension" / name).read_bytes() == content


@pytest.mark.parametrize(
    "command", [one for one in COMMANDS if one is not ANIMATE], ids=lambda command: command.name
)
def test_a_dialog_has_every_option_with_a_tooltip(command):
    dialog = parse(dialogs.files()[f"sample_spheres_{command.name}.inx"])
    # Rigs are corrected in Rig for Posing, and a fill's outlines are for JSON.
    elsewhere = {"sample": ["free_selection", "facing", "selection"], "fill": ["outline"]}.get(
        command.name, []
    )
    params = [
        param for param in dialog.iter("{*}param") if param.get("name") not in ("tab", "unit")
    ]
    from_the_canvas = (Id, Ids, Lines, PerId)
    assert sorted(p.get("name") for p in params) == sorted(
        one.flag
        for one in command.load().options.declared()
        if not isinstance(one.kind, from_the_canvas)
        and one.name not in (*command.load().dialogs[-1].fixed, *elsewhere)
    )
    assert all(param.get("gui-description") or param.get("type") == "notebook" for param in params)
    defaults = {one.flag: one.default for one in command.load().options.declared()}
    for choice in (param for param in params if param.get("type") == "optiongroup"):
        # A dialog has no "automatic" to choose, and starts with what that means for its defaults.
        assert choice[0].get("value") == {**defaults, "colour": "motif"}[choice.get("name")]
    assert dialog.find("{*}effect").get("needs-live-preview") == ("true" if params else "false")


def found(home, platform="linux"):
    return [folder.relative_to(home).as_posix() for folder in install.extension_folders(platform)]


def test_folders_on_each_platform(home, monkeypatch):
    monkeypatch.setattr(inkscape_program, "find", lambda: None)
    monkeypatch.setenv("APPDATA", str(home / "Roaming"))
    monkeypatch.setenv("LOCALAPPDATA", str(home / "Local"))
    assert found(home) == [".config/inkscape/extensions"]
    assert found(home, "win32") == ["Roaming/inkscape/extensions"]
    assert found(home, "darwin") == [
        "Library/Application Support/org.inkscape.Inkscape/config/inkscape/extensions"
    ]
    for folder in (".var/app/org.inkscape.Inkscape", "snap/inkscape/common"):
        (home / folder).mkdir(parents=True)
    assert found(home) == [
        ".var/app/org.inkscape.Inkscape/config/inkscape/extensions",
        "snap/inkscape/common/extensions",
    ]
    monkeypatch.setenv("INKSCAPE_PROFILE_DIR", str(home / "own"))
    assert found(home) == found(home, "win32") == ["own/extensions"]
    monkeypatch.setenv("INKSCAPE_EXTENSIONS_DIR", str(home / "named"))
    assert found(home) == found(home, "win32") == ["named"]


def test_inkscape_from_the_microsoft_store_has_a_folder_of_its_own(home, monkeypatch):
    monkeypatch.setenv("APPDATA", str(home / "Roaming"))
    monkeypatch.setenv("LOCALAPPDATA", str(home / "Local"))
    package = "Local/Packages/25415Inkscape.Inkscape_9waqn51p1ttv2"
    for folder in (package, "Local/Packages/Another.Program_1"):
        (home / folder).mkdir(parents=True)
    redirected = f"{package}/LocalCache/Roaming/inkscape/extensions"
    assert found(home, "win32") == [redirected]
    (home / "Roaming/inkscape").mkdir(parents=True)
    assert found(home, "win32") == ["Roaming/inkscape/extensions", redirected]


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("snap", "snap/inkscape/common/extensions"),
        ("org.inkscape.Inkscape", ".var/app/org.inkscape.Inkscape/config/inkscape/extensions"),
        ("Inkscape.AppImage", ".config/inkscape/extensions"),
        ("Portable.AppImage", "Portable.AppImage.config/inkscape/extensions"),
    ],
)
def test_the_folder_of_an_inkscape_that_has_never_run(home, monkeypatch, program, expected):
    (home / "Portable.AppImage.config").mkdir()
    (home / program).touch(0o755)
    monkeypatch.setenv("INKSCAPE_COMMAND", str(home / program))
    assert found(home) == [expected]


def test_uninstalling_takes_the_copy_that_the_snap_never_saw(home):
    former = install.install(home / "snap/inkscape/current/.config/inkscape/extensions")
    assert cli("install-extension", "--uninstall").returncode == 0
    assert not former.exists()


def test_inkscape_finds_what_is_installed_by_the_variable(
    inkscape, with_display, home, monkeypatch
):
    monkeypatch.setenv("INKSCAPE_EXTENSIONS_DIR", str(home / "named"))
    assert cli("install-extension").returncode == 0
    assert (home / "named" / install.FOLDER).is_dir()
    listed = subprocess.check_output([*with_display, inkscape, "--action-list"], timeout=90)
    assert b"org.samplespheres.sample" in listed


def test_reinstalling_upgrades_and_uninstalling_takes_only_our_files(tmp_path):
    assert cli("install-extension", "--dir", tmp_path).returncode == 0
    home = tmp_path / install.FOLDER
    manifest = json.loads((home / install.MANIFEST).read_text())
    manifest["files"] += ["old.py", "../other.inx"]
    (home / install.MANIFEST).write_text(json.dumps(manifest))
    for path in (
        home / "old.py",
        home / "notes.txt",
        tmp_path / "other.inx",
        home / "sample_spheres_warp.py",
    ):
        path.write_text("earlier")

    cli("install-extension", "--dir", tmp_path)
    assert not (home / "old.py").exists()
    assert 'run("warp")' in (home / "sample_spheres_warp.py").read_text()
    cli("install-extension", "--dir", tmp_path, "--uninstall")
    assert set(tmp_path.rglob("*")) == {home, home / "notes.txt", tmp_path / "other.inx"}
