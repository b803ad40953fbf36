"""Finding and running Inkscape. The sandboxes are imitated by launchers around a real one."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from helpers import SVG, by_id, parse, svg
from real_inkscape import version_of
from sample_spheres import Shape
from sample_spheres._svg import inkscape_program
from sample_spheres._svg.inkscape_program import find, run_actions

WORD = svg('<text id="word" y="60" font-size="40">Hi</text>').encode()
OUTLINE = "select-by-id:word;object-to-path"
LONG = "select-clear;" * 12_000 + OUTLINE  # Linux allows 128 KB in one argument.
PROFILE = ".config/inkscape"

LAUNCHER = """\
#!{python}
import os, sys
arguments, home, temporary = sys.argv[1:], os.environ["HOME"], {temporary!r}

def hide(folder):
    global arguments
    arguments = [one.replace(folder, "/nonexistent/") for one in arguments]

{body}
os.execv({inkscape!r}, [{inkscape!r}, *arguments])
"""
SNAP = """
os.chdir(home)
hide(temporary)
hide(home + "/.")
os.environ["INKSCAPE_PROFILE_DIR"] = home + "/.config/inkscape"
"""
FLATPAK = """
verb, application, *arguments = arguments
if application != "org.inkscape.Inkscape" or not os.path.isdir(home + "/.var/app/" + application):
    sys.exit(1)
if verb == "info":
    sys.exit(0)
hide(temporary)
hide(home + "/sample-spheres")
"""


@pytest.fixture
def launcher(inkscape, home, tmp_path):
    """Writes a program that runs some Python and then becomes the real Inkscape."""

    def write(name, body):
        path = tmp_path / "bin" / name
        path.parent.mkdir(exist_ok=True)
        temporary = tempfile.gettempdir()
        path.write_text(
            LAUNCHER.format(
                python=sys.executable, temporary=temporary, body=body, inkscape=inkscape
            )
        )
        path.chmod(0o755)
        return path

    return write


def is_outlined(saved):
    return next(by_id(parse(saved), "word").iter(SVG + "path"), None) is not None


def traces(home):
    """The files in the home and temporary folders, except the index that fontconfig keeps."""
    paths = [*home.rglob("*"), *Path(tempfile.gettempdir()).rglob("*")]
    assert not [path for path in paths if path.name.startswith("sample-spheres-")]
    return {
        path: path.read_bytes()
        for path in paths
        if path.is_file() and "fontconfig" not in path.parts
    }


@pytest.mark.parametrize("actions", [OUTLINE, LONG], ids=["short", "long"])
def test_a_run_leaves_no_trace_even_with_a_display(inkscape, home, with_display, actions):
    (home / PROFILE).mkdir(parents=True)
    (home / PROFILE / "preferences.xml").write_text('<inkscape version="1"/>')
    before = traces(home)
    assert is_outlined(run_actions([inkscape], WORD, actions))
    code = (
        f"from {inkscape_program.__name__} import *; assert run_actions(find(), {WORD!r}, input())"
    )
    subprocess.run([*with_display, sys.executable, "-c", code], input=actions.encode(), check=True)
    assert traces(home) == before


@pytest.mark.parametrize("place", [f"{PROFILE}/fonts", ".local/share/fonts", ".fonts", "chosen"])
def test_the_users_fonts_are_used(inkscape, home, place):
    known, own = "DejaVu Sans Mono", "Hidden Sans Mono"
    font = Path(
        subprocess.check_output(["fc-match", "-f", "%{file}", known], text=True)
    ).read_bytes()
    for encoding in ("ascii", "utf-16-be"):
        font = font.replace(known.encode(encoding), own.encode(encoding))

    def bounds(family):
        return Shape.from_svg(svg(f'<text font-family="{family}">illicit</text>')).bounds

    assert bounds(own) != pytest.approx(bounds(known))
    for folder in (place, PROFILE):
        (home / folder).mkdir(parents=True, exist_ok=True)
    (home / place / "own.ttf").write_bytes(font)
    (home / PROFILE / "preferences.xml").write_text(
        f'<inkscape><group id="options"><group id="font" custom_fontdirs="{home}/chosen"/></group></inkscape>'
    )
    assert bounds(own) == pytest.approx(bounds(known))


@pytest.mark.parametrize("body", ["os.chdir(home)", "hide(temporary); hide(home + '/.')"])
def test_a_launcher_may_change_the_folder_or_have_its_own_tmp(launcher, home, body):
    (home / "in.svg").write_text(svg(""))
    (home / "out.svg").write_text("the user's own")
    before = traces(home)
    assert is_outlined(run_actions([str(launcher("inkscape", body))], WORD, OUTLINE))
    assert traces(home) == before


@pytest.mark.parametrize("has_run_before", [True, False])
def test_a_snap_works_and_keeps_no_history(launcher, inkscape, home, has_run_before):
    snap = launcher("snap", SNAP)
    command = snap.with_name("inkscape")
    command.symlink_to(snap)
    if has_run_before:
        (home / "snap/inkscape/common").mkdir(parents=True)
    assert is_outlined(run_actions([str(command)], WORD, OUTLINE))
    if version_of(inkscape) > (1, 2):  # as today's Snap is
        assert is_outlined(run_actions([str(command)], WORD, LONG))
    # Its launcher insists on the user's profile, where any start of Inkscape writes these two.
    assert {path.name for path in traces(home)} <= {"preferences.xml", "extension-errors.log"}


def test_a_flatpak_is_found_and_works(launcher, home, monkeypatch):
    flatpak, path = launcher("flatpak", FLATPAK), os.environ["PATH"]
    monkeypatch.delenv("INKSCAPE_COMMAND")
    monkeypatch.setattr(inkscape_program, "_USUAL_PLACES", ())
    monkeypatch.setenv("PATH", str(flatpak.parent))
    assert find() is None
    (home / ".var/app/org.inkscape.Inkscape").mkdir(parents=True)
    command = find()
    assert command == [str(flatpak), "run", "org.inkscape.Inkscape"]
    monkeypatch.setenv("PATH", path)
    assert is_outlined(run_actions(command, WORD, OUTLINE))
    assert not traces(home)


@pytest.mark.parametrize("code", ["pass", "exit(1)", "import time; time.sleep(30)"])
def test_a_program_that_fails_gives_none(home, monkeypatch, code):
    monkeypatch.setattr(inkscape_program, "_TIMEOUT", 1)
    assert run_actions([sys.executable, "-c", code], WORD, OUTLINE) is None
    assert run_actions([str(home / "gone")], WORD, OUTLINE) is None
    assert not traces(home)


def test_windows_is_asked_for_no_console(home, monkeypatch):
    asked = []

    def run(command, creationflags, **_):
        asked.append(creationflags)
        return subprocess.CompletedProcess(command, 1, b"")

    monkeypatch.setattr(subprocess, "CREATE_NO_WINDOW", 0x08000000, raising=False)
    monkeypatch.setattr(subprocess, "run", run)
    run_actions(["inkscape"], WORD, LONG)
    assert set(asked) == {subprocess.CREATE_NO_WINDOW}
