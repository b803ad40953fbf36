"""The installer, and the dialogs that it writes."""

import json

import pytest

from helpers import ROOT, cli, parse
from sample_spheres._commands import COMMANDS
from sample_spheres._inkscape import dialogs, install
from sample_spheres._options import Ids, PerPin


def test_the_checked_in_extension_is_what_the_options_generate():
    """To update it: python -m sample_spheres._inkscape.dialogs inkscape_extension"""
    for name, content in dialogs.files().items():
        assert (ROOT / "inkscape_extension" / name).read_bytes() == content


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.name)
def test_a_dialog_has_every_option_with_a_tooltip(command):
    dialog = parse(dialogs.files()[f"sample_spheres_{command.name}.inx"])
    params = [
        param for param in dialog.iter("{*}param") if param.get("name") not in ("tab", "unit")
    ]
    from_the_canvas = (Ids, PerPin)
    assert sorted(p.get("name") for p in params) == sorted(
        one.flag for one in command.options.declared() if not isinstance(one.kind, from_the_canvas)
    )
    assert all(param.get("gui-description") or param.get("type") == "notebook" for param in params)
    assert dialog.find("{*}effect").get("needs-live-preview") == "true"


def test_folders_on_each_platform(tmp_path, monkeypatch):
    for name in ("INKSCAPE_PROFILE_DIR", "XDG_CONFIG_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(install.Path, "home", lambda: tmp_path)
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))

    def found(platform):
        return [
            folder.relative_to(tmp_path).parent.as_posix()
            for folder in install.extension_folders(platform)
        ]

    assert found("linux") == [".config/inkscape"]
    assert found("win32") == ["Roaming/inkscape"]
    assert found("darwin") == ["Library/Application Support/org.inkscape.Inkscape/config/inkscape"]
    for folder in (".var/app/org.inkscape.Inkscape", "snap/inkscape/current"):
        (tmp_path / folder).mkdir(parents=True)
    assert found("linux") == [
        ".var/app/org.inkscape.Inkscape/config/inkscape",
        "snap/inkscape/current/.config/inkscape",
    ]
    monkeypatch.setenv("INKSCAPE_PROFILE_DIR", str(tmp_path / "own"))
    assert found("linux") == found("win32") == ["own"]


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
