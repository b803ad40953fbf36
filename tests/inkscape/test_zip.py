"""The zip, with nothing but Inkscape, and its helper program."""

import os
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

from helpers import EXAMPLES, by_id, canonical, cli, layer, parse
from sample_spheres import fill_svg, sample_svg, warp_svg
from sample_spheres._api.helper import program_name

GARDENER, LEAVES = EXAMPLES / "gardener.svg", EXAMPLES / "fill" / "leaves.svg"
LONG_FILL = ["--id=heart", "--id=oak", "--min-size=1%", "--max-size=1%", LEAVES]


@pytest.fixture
def home(release_zip, tmp_path):
    """The zip as Manage Extensions unpacks it: in a further folder, without execute bits."""
    folder = tmp_path / "extensions" / "Mes outils à moi"
    with zipfile.ZipFile(release_zip) as archive:
        assert not any(name.endswith(("setup.py", ".so")) for name in archive.namelist())
        archive.extractall(folder)
    assert not os.access(program(folder / "sample-spheres"), os.X_OK)
    return folder / "sample-spheres"


def program(home):
    return home / "sample_spheres" / "_helpers" / program_name()


def start(home, name, *arguments):
    command = [sys.executable, home / f"sample_spheres_{name}.py", *arguments]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )


def helpers(home):
    """The numbers of the running processes that are this zip's helper."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if (process / "exe").readlink() == program(home):
                found.append(int(process.name))
        except OSError:
            continue
    return found


def eventually(question):
    for _ in range(1500):
        if answer := question():
            return answer
        time.sleep(0.02)
    pytest.fail("it never happened")


def busy_helper(home):
    """Waits until the helper has worked for half a second, and gives its number."""
    (number,) = eventually(lambda: helpers(home))
    status, ticks = Path(f"/proc/{number}/stat"), os.sysconf("SC_CLK_TCK")
    eventually(lambda: int(status.read_text().rpartition(")")[2].split()[11]) > ticks / 2)
    return number


def test_all_four_entries_in_the_real_inkscape(home, desktop):
    def entry(name):
        return f"org.samplespheres.{name}.noprefs"

    rig = desktop(GARDENER.read_bytes(), entry("sample"), "select-by-id:gardener", entry("rig"))
    assert b"is_jointed" in rig and layer(parse(rig), "circles") is None
    drag = "select-by-id:gardener-pin-3;transform-translate:20,-15;select-clear"
    assert canonical(desktop(rig, drag, entry("warp"))).count(b"spheres-rest") > 3
    filled = desktop(LEAVES.read_bytes(), "select-by-id:heart,oak,maple", entry("fill"))
    assert len(by_id(parse(filled), "heart-fill")) > 50
    assert helpers(home) == []


def test_the_helper_gives_the_same_bytes_as_the_module(home):
    chosen = {"ids": "gardener", "renderer": "inkscape"}
    rig = sample_svg(GARDENER, "joints", circles=False, **chosen)
    for name, flags, source, right in [
        ("sample", ["--id=gardener"], GARDENER.read_bytes(), sample_svg(GARDENER, **chosen)),
        ("rig", ["--id=gardener"], GARDENER.read_bytes(), rig),
        (
            "warp",
            ["--move=gardener-pin-3=20,-15"],
            rig,
            warp_svg(rig, move={"gardener-pin-3": (20, -15)}),
        ),
        (
            "fill",
            ["--id=heart", "--id=oak", "--bend=1"],
            LEAVES.read_bytes(),
            fill_svg(LEAVES, ids=["heart", "oak"], bend=1, renderer="inkscape"),
        ),
    ]:
        assert start(home, name, *flags).communicate(source) == (right, b"")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (Path.unlink, "is missing"),
        (lambda path: path.write_bytes(b"not a program"), "did not let the helper"),
        (lambda path: path.write_text("#!/bin/sh\nkill -9 $$"), "did not let the helper"),
        (lambda path: path.with_name("version.txt").write_text("9.9"), "the extension of 9.9"),
    ],
)
def test_a_helper_that_cannot_serve_gives_one_message_and_no_document(home, damage, words):
    damage(program(home))
    document, message = start(home, "rig", GARDENER).communicate()
    assert document == b"" and message.count(b"\n") == 1
    assert words in message.decode() and b"install the zip again" in message


def test_a_helper_that_is_killed_gives_one_message(home):
    effect = start(home, "fill", *LONG_FILL)
    os.kill(busy_helper(home), signal.SIGKILL)
    document, message = effect.communicate()
    assert document == b"" and message.count(b"\n") == 1 and b"was stopped" in message


def test_the_helper_ends_with_an_effect_that_is_killed(home):
    with start(home, "fill", *LONG_FILL) as effect:
        busy_helper(home)
        effect.kill()
    assert eventually(lambda: not helpers(home))


def test_a_second_installation_is_named_by_the_installer_and_by_each_effect(home, tmp_path):
    assert b"installed twice" in cli("install-extension", "--dir", tmp_path / "extensions").stderr
    for folder in (home, tmp_path / "extensions" / "org.samplespheres"):
        document, message = start(folder, "rig", GARDENER).communicate()
        assert b"is_jointed" in document and b"installed twice" in message


def test_an_old_python_is_told_so(home, old_python):
    done = subprocess.run(
        [old_python, home / "sample_spheres_rig.py", GARDENER], capture_output=True
    )
    assert done.stdout == b"" and done.stderr.count(b"\n") == 1 and b"3.10 is needed" in done.stderr


def test_each_platform_finds_its_program():
    names = [
        program_name(*one) for one in [("win32", "ARM64"), ("darwin", "arm64"), ("linux", "x86_64")]
    ]
    assert names == ["windows-x86_64.exe", "macos-aarch64", "linux-x86_64"]
