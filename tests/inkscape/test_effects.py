"""The effects as plain inkex scripts."""

import ast
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import EXAMPLES, ROOT, svg
from sample_spheres import sample_svg, warp_svg
from sample_spheres._commands import COMMANDS
from sample_spheres._inkscape import install

FOX = EXAMPLES / "fox.svg"

EFFECT = {"renderer": "inkscape"}
WHOLE = {**EFFECT, "ignore_background": True}
"""What the effect sets by itself, with a selection and without."""


def effect(name, *arguments, folder=ROOT / "inkscape_extension", python=sys.executable, **more):
    command = [
        python,
        "-W",
        "always::ResourceWarning",
        folder / f"sample_spheres_{name}.py",
        *arguments,
    ]
    return subprocess.run(command, capture_output=True, timeout=60, **more)


@pytest.fixture
def coreless(tmp_path):
    """An installation whose copy of the core cannot be loaded."""
    home = install.install(tmp_path)
    (core,) = (home / "sample_spheres").glob("_core*")
    core.write_bytes(b"built by another compiler")
    return home


def test_the_flags_are_the_command_lines(tmp_path):
    done = effect("sample", "--id=fox", "--method=mat", "--count=9", FOX)
    assert (done.stdout, done.stderr) == (sample_svg(FOX, "mat", **EFFECT, ids="fox", count=9), b"")
    assert effect("warp", f"--output={tmp_path / 'out.svg'}", input=done.stdout).stderr == b""
    assert (tmp_path / "out.svg").read_bytes() == warp_svg(done.stdout)


def test_what_was_left_on_the_tab_of_another_method_does_not_count():
    done = effect("sample", "--id=fox", "--method=sec", "--spacing=2", "--count=3", FOX)
    assert (done.stdout, done.stderr) == (sample_svg(FOX, **EFFECT, ids="fox", count=3), b"")


def test_a_name_counts_only_while_its_tab_is_in_front():
    rig = warp_svg(sample_svg(FOX, count=3), move={"drawing-pin-1": (9, 9)}, save_pose="one")
    for tab, options in [
        ("pose", {"action": "reset"}),
        ("save", {"save_pose": "two"}),
        ("recall", {"pose": "one"}),
    ]:
        done = effect(
            "warp", f"--tab={tab}", "--action=reset", "--save-pose=two", "--pose=one", input=rig
        )
        assert (done.stdout, done.stderr) == (warp_svg(rig, **options), b"")
    assert b"must be a name" in effect("warp", "--tab=save", "--save-pose=", input=rig).stderr


def test_zero_is_automatic_and_the_radius_has_a_unit():
    done = effect(
        "sample", "--tab=count", "--count=0", "--max-spill=0.00", "--min-radius=9", "--unit=mm", FOX
    )
    assert done.stdout == sample_svg(FOX, **WHOLE, min_radius="9mm")


def test_an_error_is_one_line_and_no_document():
    done = effect("sample", "--min-count=9", "--max-count=2", FOX)
    (line,) = done.stderr.decode().splitlines()
    assert (done.stdout, "is above" in line) == (b"", True)


def test_without_the_core_the_job_is_handed_over(coreless):
    done = effect(
        "sample", "--id=fox", "--count=5", "--outline=true", FOX, folder=coreless, cwd=coreless
    )
    assert (done.stdout, done.stderr) == (
        sample_svg(FOX, **EFFECT, ids="fox", count=5, outline=True),
        b"",
    )
    assert effect("warp", folder=coreless, input=done.stdout).stdout == warp_svg(done.stdout)
    assert effect("warp", FOX, folder=coreless).stderr == effect("warp", FOX).stderr != b""


def set_python(home, python):
    """As if the extension had been installed from that Python."""
    manifest = json.loads((home / install.MANIFEST).read_text())
    (home / install.MANIFEST).write_text(json.dumps(manifest | {"python": str(python)}))


def test_a_python_that_is_gone_is_named(coreless):
    set_python(coreless, coreless / "gone")
    assert b"install-extension' again" in effect("sample", FOX, folder=coreless).stderr


def test_what_runs_before_the_hand_over_is_python_3_8():
    modules = (
        "__init__",
        "_errors",
        "_inkscape/__init__",
        "_appimage",
        "_inkscape/argument_files",
        "_inkscape/start",
        "_inkscape/handover",
        "_inkscape/messages",
    )
    paths = [ROOT / f"python/sample_spheres/{name}.py" for name in modules]
    for path in (*paths, *(ROOT / "inkscape_extension").glob("*.py")):
        ast.parse(path.read_bytes(), feature_version=(3, 8))


def test_an_old_python_hands_the_dialogs_flags_over(old_python, tmp_path):
    old = {"folder": install.install(tmp_path), "python": old_python}
    flags = (
        "--tab=count",
        "--count=0",
        "--min-radius=9",
        "--unit=mm",
        "--id=fox",
        "--selected-nodes=body:0:1",
    )
    done = effect("sample", *flags, FOX, **old)
    assert (done.stdout, done.stderr) == (
        sample_svg(FOX, **EFFECT, ids="fox", min_radius="9mm"),
        b"",
    )
    assert effect("warp", input=done.stdout, **old).stdout == warp_svg(done.stdout)
    assert effect("warp", FOX, **old).stderr == effect("warp", FOX).stderr != b""


def test_an_old_python_that_cannot_hand_over_says_so_in_one_line(old_python, tmp_path):
    home = install.install(tmp_path)

    def message():
        done = effect("sample", FOX, folder=home, python=old_python)
        (line,) = done.stderr.decode().splitlines()
        assert (done.stdout, done.returncode) == (b"", 1)
        return line

    for unusable in (home / "gone", old_python):
        set_python(home, unusable)
        assert "where 3.10 is needed" in message()
    (home / install.MANIFEST).unlink()
    assert "install-extension' again" in message()


@pytest.mark.parametrize("is_handed_over", [False, True])
def test_every_effect_takes_its_arguments_from_a_file(coreless, tmp_path, is_handed_over):
    """The file is as newer Inkscapes write it, here with the line ends of Windows."""
    folder = coreless if is_handed_over else ROOT / "inkscape_extension"
    drawing, listed = tmp_path / "in.svg", tmp_path / "my arguments.txt"
    rig = sample_svg(FOX.read_bytes().replace(b'id="fox"', 'id="狐"'.encode()), ids="狐", count=4)
    drawing.write_bytes(rig)

    def from_file(name, *flags):
        listed.write_bytes("".join(f"{flag}\r\n" for flag in flags).encode())
        return effect(name, f"--arg-file={listed}", drawing, folder=folder)

    done = from_file("warp", "--id=狐", "--move=_-pin-1=9,9", "--tab=save", "--save-pose=a b")
    right = warp_svg(rig, ids="狐", move={"_-pin-1": (9, 9)}, save_pose="a b")
    assert (done.stdout, done.stderr) == (right, b"")
    for name in (name for command in COMMANDS for name in command.effects):
        assert b"'absent'" in from_file(name, "--id=absent").stderr, name
    done = effect("sample", f"--arg-file={tmp_path / 'gone'}", drawing, folder=folder)
    assert done.stdout == b"" and done.stderr.count(b"\n") == 1 and b"cannot read" in done.stderr


def test_a_large_selection_is_handed_over_within_the_command_line_of_windows(coreless, tmp_path):
    spy, seen = tmp_path / "python", tmp_path / "arguments"
    spy.write_text(f'#!/bin/sh\necho "$@" >"{seen}"\nexec "{sys.executable}" "$@"\n')
    spy.chmod(0o755)
    set_python(coreless, spy)
    ids = [f"rect{number}" for number in range(3000)]
    bars = (f'<rect id="{one}" x="{i / 40}" width="9" height="9"/>' for i, one in enumerate(ids))
    drawing = svg("".join(bars)).encode()
    flags = [*(f"--id={one}" for one in ids), *(f"--selected-nodes={one}:0:0" for one in ids)]
    done = effect("sample", "--count=3", *flags, input=drawing, folder=coreless)
    assert (done.stdout, done.stderr) == (sample_svg(drawing, **EFFECT, ids=ids, count=3), b"")
    assert len(seen.read_text()) < 2000
    assert not Path(re.search(r"--arg-file=(\S+)", seen.read_text())[1]).parent.exists()


def test_messages_are_utf_8_in_any_locale(coreless):
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONIOENCODING": "cp1252"}
    bitmap = svg('<image id="狐é" width="9" height="9" href="a.png"/>').encode()
    handed_over = effect("sample", "--id=狐é", input=bitmap, folder=coreless, env=ascii_only)
    direct = effect("sample", input=bitmap, env=ascii_only)
    assert "狐é" in handed_over.stderr.decode()
    assert "狐é" in direct.stderr.decode()


def test_an_appimages_paths_do_not_reach_the_other_python(coreless, tmp_path):
    bundle, spy, seen = tmp_path / "mount", tmp_path / "python", tmp_path / "environment"
    (bundle / "usr/bin").mkdir(parents=True)
    (bundle / "usr/bin/inkscape").touch()
    spy.write_text(f'#!/bin/sh\nenv >"{seen}"\nexec "{sys.executable}" "$@"\n')
    spy.chmod(0o755)
    set_python(coreless, spy)
    inside = {
        "APPDIR": str(bundle),
        "APPIMAGE": "/opt/Inkscape.AppImage",
        "INKSCAPE_COMMAND": f"{bundle}/AppRun",
        "LD_LIBRARY_PATH": f"{bundle}/usr/lib:/opt/lib",
        "PYTHONPATH": f"{bundle}/usr/lib/python3",
    }
    done = effect("sample", "--count=3", FOX, folder=coreless, env=os.environ | inside)
    assert (done.stdout, done.stderr) == (sample_svg(FOX, **WHOLE, count=3), b"")
    assert str(bundle) not in seen.read_text()
    assert {"LD_LIBRARY_PATH=/opt/lib", "INKSCAPE_COMMAND=/opt/Inkscape.AppImage"} <= set(
        seen.read_text().splitlines()
    )


def test_an_effect_reads_as_inkscape_does_and_ignores_the_background_without_a_selection():
    content = '<g id="all"><rect width="100" height="100"/><svg width="9" height="9"><circle r="30"/></svg></g>'
    document = svg(content).encode()
    for flags, options in (([], {"ignore_background": True}), (["--id=all"], {"ids": "all"})):
        done = effect("sample", "--count=1", *flags, input=document)
        right = sample_svg(document, count=1, renderer="inkscape", **options)
        assert (done.stdout, done.stderr) == (right, b"")
