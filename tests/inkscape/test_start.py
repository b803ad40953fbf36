"""What each effect and command loads. Live preview waits for all of it at every change."""

import subprocess
import sys

import pytest

from helpers import EXAMPLES, ROOT
from sample_spheres import sample_svg
from sample_spheres._commands import COMMANDS

GARDENER = EXAMPLES / "gardener.svg"

ROOMS = {"sample": "_sampling", "warp": "_warp", "fill": "_fill"}
BORROWED = {"fill": "_warp"}
"""A fill bends its copies with the warp's code, but needs nothing of the warp's own job."""

JOB = ("dialog", "document", "options")
"""The modules of a room that make its job."""


def loaded(*arguments, **more):
    """The modules of the package that Python imports as it runs, without the package's name."""
    command = [sys.executable, "-X", "importtime", *arguments]
    done = subprocess.run(command, capture_output=True, check=True, timeout=60, **more)
    names = (line.rpartition("| ")[2].strip() for line in done.stderr.decode().splitlines())
    return {name.partition(".")[2] for name in names if name.startswith("sample_spheres.")}


def assert_loads_only(command, *start):
    """Runs a real job of the command, so that what is imported on the way counts too."""
    document, *flags = {
        "sample": [GARDENER.read_bytes()],
        "warp": [sample_svg(GARDENER, "joints"), "--move=drawing-pin-3=20,-15"],
        "fill": [(EXAMPLES / "fill/leaves.svg").read_bytes(), "--id=heart", "--id=oak"],
    }[command]
    modules = loaded(*start, *flags, input=document)
    assert f"{ROOMS[command]}.document" in modules
    for room in {*ROOMS.values(), "_editor"} - {ROOMS[command]}:
        unwanted = {f"{room}.{one}" for one in JOB} if room == BORROWED.get(command) else {room}
        assert not modules & unwanted


@pytest.mark.parametrize(
    ("command", "effect"),
    [(one.name, effect) for one in COMMANDS if one.name in ROOMS for effect in one.effects],
)
def test_an_effect_loads_no_other_job(command, effect):
    assert_loads_only(command, ROOT / f"inkscape_extension/sample_spheres_{effect}.py")


@pytest.mark.parametrize("command", ROOMS)
def test_a_command_loads_no_other_job(command):
    assert_loads_only(command, "-m", "sample_spheres", command, "-")


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_the_overview_loads_no_job(flag):
    modules = loaded("-m", "sample_spheres", flag)
    assert "_commands" in modules
    assert not modules & {*ROOMS.values(), "_editor"}


def test_the_table_names_each_dialog():
    for command in COMMANDS:
        assert [dialog.name for dialog in command.load().dialogs] == command.effects
