"""The effects as plain inkex scripts."""

import json
import subprocess
import sys

import pytest

from helpers import EXAMPLES, ROOT
from sample_spheres import sample_svg, warp_svg
from sample_spheres._inkscape import install

FOX = EXAMPLES / "fox.svg"


def effect(name, *arguments, folder=ROOT / "inkscape_extension", **more):
    command = [
        sys.executable,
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
    assert (done.stdout, done.stderr) == (sample_svg(FOX, "mat", ids="fox", count=9), b"")
    assert effect("warp", f"--output={tmp_path / 'out.svg'}", input=done.stdout).stderr == b""
    assert (tmp_path / "out.svg").read_bytes() == warp_svg(done.stdout)


def test_zero_is_automatic_and_the_radius_has_a_unit():
    done = effect(
        "sample", "--tab=count", "--count=0", "--max-spill=0.00", "--min-radius=9", "--unit=mm", FOX
    )
    assert done.stdout == sample_svg(FOX, min_radius="9mm")


def test_an_error_is_one_line_and_no_document():
    done = effect("sample", "--min-count=9", "--max-count=2", FOX)
    (line,) = done.stderr.decode().splitlines()
    assert (done.stdout, "is above" in line) == (b"", True)


def test_without_the_core_the_job_is_handed_over(coreless):
    done = effect(
        "sample", "--id=fox", "--count=5", "--outline=true", FOX, folder=coreless, cwd=coreless
    )
    assert (done.stdout, done.stderr) == (sample_svg(FOX, ids="fox", count=5, outline=True), b"")
    assert effect("warp", folder=coreless, input=done.stdout).stdout == warp_svg(done.stdout)
    assert effect("warp", FOX, folder=coreless).stderr == effect("warp", FOX).stderr != b""


def test_a_python_that_is_gone_is_named(coreless):
    manifest = json.loads((coreless / install.MANIFEST).read_text())
    (coreless / install.MANIFEST).write_text(
        json.dumps(manifest | {"python": str(coreless / "gone")})
    )
    assert b"install-extension' again" in effect("sample", FOX, folder=coreless).stderr
