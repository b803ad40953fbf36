import os
import shutil

import pytest

from helpers import require
from old_pythons import OLD_PYTHONS, old_python_of
from real_inkscape import Inkscape, listed_programs, version_of

# Each version's command. The two versions that CI must run are None while they are missing.
INKSCAPES = {(1, 2): None, (1, 4): None} | {
    version_of(command): command
    for command in listed_programs("SAMPLE_SPHERES_INKSCAPES", "inkscape")
}


@pytest.fixture(params=INKSCAPES, ids=lambda version: "inkscape{}.{}".format(*version))
def inkscape(request, monkeypatch):
    """The command of each real Inkscape in turn. The package outlines text with the same one."""
    command = INKSCAPES[request.param]
    require(
        command, "Inkscape {}.{}, on PATH or in SAMPLE_SPHERES_INKSCAPES".format(*request.param)
    )
    monkeypatch.setenv("INKSCAPE_COMMAND", command)
    return command


@pytest.fixture
def with_display(worker_id):
    """The words before a command that give it a display."""
    require(shutil.which("xvfb-run"), "xvfb-run")
    # Each worker searches from a number of its own, or two could take the same free one.
    worker = 0 if worker_id == "master" else int(worker_id.removeprefix("gw"))
    return ["xvfb-run", f"--server-num={100 + 10 * worker}", "--auto-servernum"]


@pytest.fixture(params=OLD_PYTHONS, ids="python{}".format)
def old_python(request):
    """Each Python in turn that can run the zip, but is too old for the package from pip."""
    return old_python_of(request.param)


@pytest.fixture
def appimage_python():
    """Python 3.8, with the libraries that Inkscape's AppImage has."""
    return old_python_of("3.8")


@pytest.fixture
def release_zip():
    """The zip for this platform, which `dev.py dist` makes."""
    path = os.environ.get("SAMPLE_SPHERES_ZIP")
    require(path, "the zip's path in SAMPLE_SPHERES_ZIP")
    return path


@pytest.fixture
def editor(inkscape, tmp_path):
    """Inkscape without a window, in a profile of its own."""
    return Inkscape(inkscape, tmp_path)


@pytest.fixture(scope="session")
def chromium():
    """Debian's Chromium, driven by Playwright."""
    from playwright.sync_api import sync_playwright

    require(shutil.which("chromium"), "chromium")
    with sync_playwright() as driver:
        # Its sandbox does not start as root.
        yield driver.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--no-sandbox"]
        )
