"""The zip, with nothing but Inkscape, and its helper program."""

import io
import json
import os
import re
import signal
import subprocess
import sys
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from urllib.request import urlopen

import pytest
from PIL import Image

from helpers import EXAMPLES, by_id, canonical, cli, data_url, layer, parse, svg
from old_pythons import old_python_of
from robot import assert_alike, reset
from sample_spheres import animate_svg, fill_svg, sample_svg, warp_svg
from sample_spheres._api.helper import program_name
from sample_spheres._inkscape.start import _remedy
from sessions import Visit
from windows import Socket, Window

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


def start(home, name, *arguments, python=sys.executable):
    command = [python, home / f"sample_spheres_{name}.py", *arguments]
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


def eventually(question, seconds=30):
    for _ in range(50 * seconds):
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


@pytest.fixture(params=["own-python", "appimage-python"])
def interpreter(request):
    """The preference that has Inkscape run extensions with its own Python, or with an AppImage's."""
    if request.param == "own-python":
        return ""
    return f'python-interpreter="{request.getfixturevalue("appimage_python")}"'


@pytest.fixture(params=["modern", "3.8", "3.9"])
def python(request):
    """Of the three, only the first has inkex, and the last has no NumPy."""
    return sys.executable if request.param == "modern" else old_python_of(request.param)


def test_the_dialogs_in_the_real_inkscape(home, desktop, interpreter):
    desktop = partial(desktop, preferences=interpreter)

    def entry(name):
        return f"org.samplespheres.{name}.noprefs"

    rig = desktop(GARDENER.read_bytes(), entry("sample"), "select-by-id:gardener", entry("rig"))
    assert b"is_jointed" in rig and layer(parse(rig), "circles") is None
    drag = "select-by-id:gardener-pin-3;transform-translate:20,-15;select-clear"
    assert canonical(desktop(rig, drag, entry("warp"))).count(b"spheres-rest") > 3
    filled = desktop(LEAVES.read_bytes(), "select-by-id:heart,oak,maple", entry("fill"))
    assert len(by_id(parse(filled), "heart-fill")) > 50
    assert helpers(home) == []


def test_each_effect_gives_the_same_bytes_as_the_library(home, python):
    photo = data_url(Image.radial_gradient("L").resize((32, 32)))
    mosaic = svg(
        f'<image id="photo" width="100" height="100" href="{photo}"/><circle id="box" cx="50" cy="50" r="45"/><rect id="chip" x="200" width="9" height="9"/>'
    ).encode()
    stored = Visit(GARDENER).do("choose_motion", plays="wave").done()
    clip = animate_svg(stored, fps=6, width=64)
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
        (
            "fill",
            ["--id=photo", "--id=box", "--id=chip", "--colour=picture", "--count=50"],
            mosaic,
            fill_svg(
                mosaic,
                ids=["photo", "box", "chip"],
                colour="picture",
                count=50,
                renderer="inkscape",
            ),
        ),
        *(
            (f"save_{form}", ["--fps=6", "--width=64"], stored, clip.to_bytes(form))
            for form in ("svg", "lottie", "gif")
        ),
    ]:
        assert start(home, name, *flags, python=python).communicate(source) == (right, b"")


def test_text_is_outlined_from_the_zip(home, inkscape, appimage_python):
    word = svg('<text x="5" y="60" font-size="40">Hi</text>').encode()
    right = sample_svg(word, renderer="inkscape", ignore_background=True)
    assert start(home, "sample", python=appimage_python).communicate(word) == (right, b"")


def test_the_appimages_python_starts_the_effects_with_inkex(home, appimage_python, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(home))
    (home / "inkex").symlink_to(find_spec("inkex").submodule_search_locations[0])
    subprocess.run(
        [appimage_python, "-B", "-c", "import sample_spheres._inkscape.effects"], check=True
    )
    done = start(home, "sample", "--id=gardener", GARDENER, python=appimage_python).communicate()
    assert done == (sample_svg(GARDENER, ids="gardener", renderer="inkscape"), b"")


def test_an_appimages_libraries_do_not_reach_the_helper(home, tmp_path, monkeypatch):
    real, seen = program(home).rename(tmp_path / "helper"), tmp_path / "environment"
    real.chmod(0o755)
    program(home).write_text(f'#!/bin/sh\nenv >"{seen}"\nexec "{real}"\n')
    monkeypatch.setenv("APPDIR", "/mount")
    monkeypatch.setenv("LD_LIBRARY_PATH", "/mount/usr/lib:/opt/lib")
    assert start(home, "rig", GARDENER).communicate()[1] == b""
    assert "LD_LIBRARY_PATH=/opt/lib" in seen.read_text().splitlines()


def hide(home, library):
    """The scripts' folder comes first on Python's path, so a module there takes a library's place."""
    missing = f"No module named {library!r}"
    (home / f"{library}.py").write_text(f"raise ModuleNotFoundError({missing!r}, name={library!r})")


def test_without_numpy_the_job_is_done_without_inkex(home):
    hide(home, "numpy")
    done = start(home, "sample", "--id=gardener", GARDENER).communicate()
    assert done == (sample_svg(GARDENER, ids="gardener", renderer="inkscape"), b"")


@pytest.mark.parametrize(
    ("damage", "remedy"),
    [
        (lambda home: hide(home, "lxml"), b"install your system's package python3-lxml"),
        (lambda home: (home / "sample_spheres/_dialog.py").unlink(), b"install the zip again"),
    ],
)
def test_a_missing_module_gives_one_message_with_its_remedy(home, python, damage, remedy):
    damage(home)
    document, message = start(home, "rig", GARDENER, python=python).communicate()
    assert document == b"" and message.count(b"\n") == 1 and remedy in message


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_where_inkscape_brings_its_own_libraries_it_is_to_be_installed_again(platform):
    assert "install Inkscape again" in _remedy(ImportError(name="lxml.etree"), platform)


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


@pytest.fixture
def browser(tmp_path):
    """A default browser that is noisy, outlives the effect, and leaves its address for the test."""
    script = tmp_path / "browser"
    script.write_text(
        f'#!/bin/sh\necho noise; echo noise >&2\necho "$1" > "{script}.new"\nmv "{script}.new" "{script}.txt"\nsleep 100\n'
    )
    script.chmod(0o755)
    return script


def address_from(browser):
    return eventually(
        lambda: (
            browser.with_suffix(".txt").exists() and browser.with_suffix(".txt").read_text().strip()
        ),
        90,
    )


def test_the_editor_from_within_the_real_inkscape(home, desktop, browser, chromium, interpreter):
    desktop = partial(desktop, preferences=interpreter)
    actions = ["select-by-id:gardener", "org.samplespheres.edit"]
    with ThreadPoolExecutor() as pool, chromium.new_context() as context:
        saved = pool.submit(desktop, GARDENER.read_bytes(), *actions, BROWSER=str(browser))
        window = Window(context.new_page(), address_from(browser))
        window.drag("Left hand", -150j)
        window.press("Save")
        window.page.get_by_role("button", name="Done").click()
        posed = saved.result()
    assert canonical(posed).count(b"spheres-rest") > 3 and helpers(home) == []
    assert_alike(warp_svg(reset(posed), pose="Pose 1"), posed)
    assert_alike(reset(posed), GARDENER.read_bytes())


def test_inkscape_saves_a_copy_as_each_kind_of_animation(home, inkscape, tmp_path, interpreter):
    (tmp_path / "preferences.xml").write_text(
        f'<inkscape version="1"><group id="extensions" {interpreter}/></inkscape>'
    )
    stored = Visit(GARDENER).do("choose_motion", plays="wave").done()
    (tmp_path / "in.svg").write_bytes(stored)

    def saved(name, *flags, ending=""):
        environment = os.environ | {"INKSCAPE_PROFILE_DIR": str(tmp_path), "PATH": os.defpath}
        command = [inkscape, "in.svg", f"--export-filename={name}", *flags]
        subprocess.run(
            command, cwd=tmp_path, env=environment, check=True, capture_output=True, timeout=90
        )
        return (tmp_path / (name + ending)).read_bytes()

    assert Image.open(io.BytesIO(saved("out.gif"))).n_frames == 36
    assert (
        json.loads(saved("out.json", "--export-extension=org.samplespheres.save_lottie"))["op"]
        == 36
    )
    # Inkscape's command line knows a type by the last dot in the name, so it has to add this one.
    flag = "--export-extension=org.samplespheres.save_svg"
    assert b'dur="1.5s"' in saved("out", flag, ending=".anim.svg")
    assert b"<animate" not in saved("out.svg")


def test_a_saving_dialog_chooses_a_motion_and_tells_of_a_missing_clip(home):
    flags = ["--speed=2", "--amount=0", "--fps=12", "--width=0", "--background="]
    lottie, message = start(home, "save_lottie", "--motion=walk", *flags, GARDENER).communicate()
    assert (lottie, message) == (
        animate_svg(GARDENER, motion="walk", speed=2, fps=12).to_bytes("lottie"),
        b"",
    )
    lottie, message = start(home, "save_lottie", "--motion=stored", *flags, GARDENER).communicate()
    assert lottie == b"" and message.count(b"\n") == 1 and b"no clip yet" in message


def test_the_editor_outlives_its_helper_and_cancel_gives_no_document(
    home, browser, monkeypatch, python
):
    monkeypatch.setenv("BROWSER", str(browser))
    rig = sample_svg(GARDENER, "joints", circles=False, ids="gardener", renderer="inkscape")
    for ending in ("done", "cancel"):
        effect = start(home, "edit", "--id=gardener", GARDENER, python=python)
        with urlopen(address_from(browser)) as reply:
            page = Socket(reply.url)
        browser.with_suffix(".txt").unlink()
        joint = page.drag()
        for request in ("undo", "redo", ending):
            os.kill(*helpers(home), signal.SIGKILL)
            assert "error" not in page.ask(request)
        due = warp_svg(rig, move={joint: (10, -20)}) if ending == "done" else b""
        assert effect.communicate(timeout=30) == (due, b"")


def test_the_editor_gives_the_same_replies_on_the_appimages_python(
    home, browser, monkeypatch, appimage_python
):
    monkeypatch.setenv("BROWSER", str(browser))
    server = home / "sample_spheres/_editor/server.py"
    hurried, changes = re.subn(r"(?m)^_SLOWEST = \d+", "_SLOWEST = 1", server.read_text())
    assert changes == 1
    server.write_text(hurried)

    def visit(python):
        effect = start(home, "edit", "--id=gardener", GARDENER, python=python)
        with urlopen(address_from(browser)) as reply:
            page = Socket(reply.url)
        browser.with_suffix(".txt").unlink()
        joint = page.drag()
        time.sleep(1.5)  # A page that is silent for longer than the socket's limit is still there.
        export = {"format": "gif", "background": "", "figures": "this", "fps": 4, "width": 64}
        replies = []
        for action, values in [
            ("turn", {"joint": joint, "degrees": 15}),
            ("save_pose", {"name": "Één"}),
            ("thumbnail", {"name": "Één"}),
            ("mirror", {}),
            ("mode", {"mode": "rig"}),
            ("move_joint", {"joint": joint, "step": {"x": 2, "y": 1}}),
            ("add_joint", {"at": {"x": 200, "y": 230}}),
            ("give", {"piece": "scenery", "at": {"x": 200, "y": 80}}),
            ("undo", {}),
            ("mode", {"mode": "animate"}),
            ("card", {"plays": "run"}),
            ("set_keys", {"keys": [{"time": 0, "pose": "rest"}, {"time": 1, "pose": "Één"}]}),
            ("film", {}),
            ("export", export),
            ("done", {}),
        ]:
            reply = page.ask(action, **values)
            while "progress" in reply:
                reply = json.loads(page.link.recv(timeout=60))
            assert "error" not in reply
            replies.append(reply)
        return replies, effect.communicate(timeout=30)

    assert visit(appimage_python) == visit(sys.executable)


def test_without_a_browser_the_editor_gives_one_message_and_no_document(home, monkeypatch):
    for name in ("BROWSER", "DISPLAY", "WAYLAND_DISPLAY", "TERM"):
        monkeypatch.delenv(name, raising=False)
    document, message = start(home, "edit", GARDENER).communicate(timeout=30)
    assert document == b"" and message.count(b"\n") == 1 and b"no browser opened" in message


def test_a_second_installation_is_named_by_the_installer_and_by_each_effect(home, tmp_path):
    assert b"installed twice" in cli("install-extension", "--dir", tmp_path / "extensions").stderr
    for folder in (home, tmp_path / "extensions" / "org.samplespheres"):
        document, message = start(folder, "rig", GARDENER).communicate()
        assert b"is_jointed" in document and b"installed twice" in message


def test_inkscape_heeds_the_preference_for_another_python(home, desktop, appimage_python):
    """The tests with an AppImage's Python rest on that."""
    (home / "sample_spheres_rig.py").write_text(
        "import pathlib, sys\npathlib.Path(__file__).with_name('python.txt').write_text(sys.version)"
    )
    preference = f'python-interpreter="{appimage_python}"'
    desktop(GARDENER.read_bytes(), "org.samplespheres.rig.noprefs", preferences=preference)
    assert (home / "python.txt").read_text().startswith("3.8.")


def test_the_folder_that_manage_extensions_makes_keeps_its_name(release_zip):
    """It takes the id of the first dialog. The manual and the zip's README name that folder."""
    with zipfile.ZipFile(release_zip) as archive:
        first = next(name for name in archive.namelist() if name.endswith(".inx"))
        assert parse(archive.read(first)).findtext("{*}id") == "org.samplespheres.rig"


def test_each_platform_finds_its_program():
    names = [
        program_name(*one) for one in [("win32", "ARM64"), ("darwin", "arm64"), ("linux", "x86_64")]
    ]
    assert names == ["windows-x86_64.exe", "macos-aarch64", "linux-x86_64"]
