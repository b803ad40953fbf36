"""Follows the tutorials in the real Inkscape, and takes their screenshots.

    python3 dev.py dist --only linux-x86_64
    .venv/bin/python docs/tutorial_pictures.py [pose] [animate] [fill] [colliders]

Each tutorial gets a new profile, with the newest zip in dist/ unpacked into it. This needs Xvfb,
openbox, xdotool, ImageMagick and Chromium. The places on the screen are those of Inkscape 1.4 with
DejaVu Sans, so each tutorial also checks that its clicks had their effect.
"""

import contextlib
import io
import shutil
import subprocess
import sys
from pathlib import Path

from desktop import MIDDLE, RIGHT, new_desktop, wait_for
from lxml import etree
from PIL import Image
from playwright.sync_api import sync_playwright

DOCS = Path(__file__).parent
ROOT = DOCS.parent
sys.path.insert(0, str(ROOT / "tests/editor"))

from windows import Window  # noqa: E402

MENU = ("Fill with Motifs", "Pose and Animate", "Puppet Warp", "Rig for Posing", "Sample")
DIALOG = 600 + 150j
"""Where each dialog is put, beside the drawing."""
TITLE_BAR, EMPTY_CANVAS = 1000 + 9j, 1200 + 690j


def keep(picture, name):
    """A palette makes the file less than half as large."""
    small = picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, 3, dither=0)
    small.save(DOCS / "screenshots" / f"{name}.png", optimize=True)


class Inkscape:
    def __init__(self, desktop, file):
        self.desktop, self.file = desktop, file

    def pan(self, right):
        self.desktop.drag(EMPTY_CANVAS - 150, EMPTY_CANVAS - 150 + right, MIDDLE)

    def show_menu(self):
        self.desktop.click(424 + 31j)
        self.desktop.click(470 + 382j)

    def choose(self, entry):
        self.show_menu()
        self.desktop.click(800 + 382j + 25j * MENU.index(entry))

    def open_dialog(self, entry):
        self.choose(entry)
        self.desktop.place(f"^{entry}$", DIALOG)

    def photograph(self, name, right, bottom=706):
        self.desktop.point(TITLE_BAR)  # so that no tooltip shows
        self.desktop.settle()
        keep(self.desktop.screen().crop((0, 128, right, bottom)), name)

    def saved(self):
        """Saves the drawing, and gives a function that finds the elements of an XPath in it."""
        before = self.file.read_bytes()
        self.desktop.click(TITLE_BAR)
        self.desktop.press("ctrl+s")
        wait_for(lambda: self.file.read_bytes() != before)
        self.desktop.settle()
        return etree.parse(self.file).xpath

    @contextlib.contextmanager
    def editor(self):
        """The page of Pose and Animate. Done is pressed afterwards."""
        self.choose("Pose and Animate")
        address = self.desktop.editor_address()
        with sync_playwright() as driver:
            browser = driver.chromium.launch(
                executable_path=shutil.which("chromium"), args=["--no-sandbox"]
            )
            window = Window(browser.new_page(viewport={"width": 1080, "height": 760}), address)
            yield window
            window.press("Done")
            self.desktop.window(r"^\*.* - Inkscape")
            assert not window.errors


@contextlib.contextmanager
def opened(example, *keys):
    """Inkscape with an example, all of it selected, and without the docked panels."""
    zips = sorted(ROOT.glob("dist/sample-spheres-*.zip"), key=lambda path: path.stat().st_mtime)
    if not zips:
        raise SystemExit("there is no zip to install; run python3 dev.py dist first")
    program = subprocess.check_output([ROOT / ".ci/unpack", "inkscape-1.4"], text=True).strip()
    with new_desktop(zips[-1]) as desktop:
        file = Path(shutil.copy(ROOT / "examples" / example, desktop.home))
        with desktop.program(program, file.name):
            desktop.window(f"{file.name} - Inkscape")
            desktop.press("F12", "5", *keys, "ctrl+a")
            yield desktop, Inkscape(desktop, file)


def photograph(window, name):
    keep(Image.open(io.BytesIO(window.page.screenshot())), name)


def save_two_poses(window):
    def save(name):
        window.page.get_by_label("Name of the pose").fill(name)
        window.press("Save")

    window.drag("Left hand", -45 - 235j)
    window.drag("Right hand", -150 + 5j)
    window.drag("Left foot", 70 - 90j)
    window.click("Head")
    handle = window.centre(window.page.locator(".handle"))
    window.stroke(handle, handle + 20)
    save("Hello")

    window.press("Reset pose")
    for foot in ("Left foot", "Right foot"):
        window.click(foot)
        window.press("Plant")
    window.drag("Pelvis", 75j)
    save("Crouch")


def pose():
    with opened("gardener.svg") as (desktop, inkscape):
        inkscape.pan(-440)
        inkscape.show_menu()
        keep(desktop.screen().crop((0, 19, 912, 706)), "menu")
        desktop.press("Escape")

        with inkscape.editor() as window:
            save_two_poses(window)
            window.press("Hello")
            window.click("Left hand")
            window.wait_until(lambda: window.page.locator("#poses img").count() == 3)
            photograph(window, "editor-pose")
            window.press("Rig")
            photograph(window, "editor-rig")
        inkscape.pan(120)
        desktop.press("ctrl+z")
        desktop.window("^gardener.svg - Inkscape")  # without the star of a changed drawing
        desktop.press("ctrl+y")

        desktop.drag(193 + 447j, 205 + 250j)
        inkscape.open_dialog("Puppet Warp")
        desktop.click(1082 + 545j)  # Apply
        desktop.click(EMPTY_CANVAS)
        inkscape.photograph("puppet-warp", right=1140)
        assert inkscape.saved()("//*[@data-sample-spheres-rest]")

        desktop.click(687 + 383j)  # Finish
        desktop.click(1082 + 545j)  # Apply
        assert not inkscape.saved()("//@*[starts-with(name(), 'data-sample-spheres')]")

    with opened("gardener.svg") as (desktop, inkscape):
        inkscape.pan(-320)
        inkscape.open_dialog("Rig for Posing")
        desktop.click(1058 + 543j)  # Apply
        inkscape.photograph("rig-for-posing", right=1120)
        assert inkscape.saved()("//@*[. = 'Left knee']")


def animate():
    with opened("gardener.svg") as (desktop, inkscape):
        inkscape.pan(-320)
        with inkscape.editor() as window:
            page = window.page
            for name in ("Animate", "Walk", "Export…"):
                window.press(name)
            with page.expect_download() as download:
                window.press("Export")
            assert b"<animate" in Path(download.value.path()).read_bytes()

            window.press("Pose")
            save_two_poses(window)
            for name in ("Animate", "My poses", "Add a key", "Add a key", "Add a key"):
                window.press(name)
            page.wait_for_selector("#clock:has-text('/ 1.50 s')")
            window.wait_until(lambda: page.locator("#gallery img").count() == 7)
            page.get_by_label("Frame", exact=True).fill("20")
            photograph(window, "editor-animate")

        desktop.press("ctrl+shift+alt+s")
        desktop.window("save a copy")
        desktop.click(1000 + 725j)  # the list of types
        desktop.press("End")
        desktop.click(960 + 180j)
        desktop.type(600 + 46j, "gardener.gif")
        desktop.click(1138 + 771j)
        desktop.place("^Animated GIF$", DIALOG)
        inkscape.photograph("save-gif", right=1120)
        desktop.click(1058 + 453j)
        gif = desktop.home / "gardener.gif"
        wait_for(lambda: gif.exists() and gif.read_bytes().endswith(b";"))
        assert Image.open(gif).n_frames > 24


def fill():
    apply, copies = 1080 + 600j, "//*[@data-sample-spheres-motif]"
    with opened("fill/leaves.svg", "minus") as (desktop, inkscape):
        inkscape.pan(-325)
        inkscape.open_dialog("Fill with Motifs")
        desktop.click(apply)
        inkscape.photograph("heart", right=1140, bottom=640)
        dense = len(inkscape.saved()(copies))

        desktop.click(EMPTY_CANVAS)
        with desktop.holding("ctrl"):
            desktop.click(265 + 440j)
        desktop.click(265 + 440j, RIGHT)
        desktop.click(380 + 720j)  # Lock Selected Objects
        desktop.click(180 + 350j)
        desktop.type(1025 + 322j, "3")  # Gap
        desktop.click(apply)
        find = inkscape.saved()
        assert len(find(copies)) < 0.8 * dense
        assert len(find(f"{copies}/@*[local-name() = 'insensitive']")) == 1

    with opened("fill/portrait.svg", "minus") as (desktop, inkscape):
        inkscape.pan(-325)
        inkscape.open_dialog("Fill with Motifs")
        desktop.click(813 + 200j)  # Mosaic
        desktop.click(780 + 246j)
        desktop.press("Down", "Return")
        desktop.click(800 + 322j)
        desktop.press("End", "Return")
        desktop.click(apply)
        desktop.click(EMPTY_CANVAS)
        desktop.press("ctrl+shift+l")
        desktop.point(1220 + 388j)  # The eye shows only under the pointer.
        desktop.click(1228 + 388j)
        desktop.click(500 + 680j)
        desktop.press("F12")
        inkscape.photograph("mosaic", right=1140, bottom=640)
        assert inkscape.saved()("//*[@id = 'sitter'][contains(@style, 'display:none')]")


def colliders():
    apply, count, circles = 1100 + 690j, 1060 + 404j, "//*[@data-sample-spheres = 'circles']/*"
    with opened("fox.svg", "minus") as (desktop, inkscape):
        inkscape.pan(-318)
        inkscape.open_dialog("Sample")
        desktop.click(805 + 244j)  # Tight cover
        desktop.type(count, "16")
        desktop.click(apply)
        inkscape.photograph("colliders", right=1160, bottom=716)
        assert len(inkscape.saved()(circles)) == 16

        desktop.type(count, "0")
        desktop.click(762 + 200j)  # Automatic count
        desktop.type(1050 + 322j, "0.3")
        desktop.click(apply)
        assert len(inkscape.saved()(circles)) > 16


if __name__ == "__main__":
    tutorials = {one.__name__: one for one in (pose, animate, fill, colliders)}
    if not set(sys.argv[1:]) <= set(tutorials):
        raise SystemExit(__doc__)
    for name in sys.argv[1:] or tutorials:
        tutorials[name]()
