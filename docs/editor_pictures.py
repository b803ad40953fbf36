"""Follows the tutorial in the real editor, and takes its screenshots: python3 dev.py pictures"""

import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent / "tests/editor"))

from windows import Process, Window  # noqa: E402


def save(window, name):
    window.page.get_by_label("Name of the pose").fill(name)
    window.press("Save")


def follow_the_tutorial(window):
    page = window.page
    window.drag("Left hand", -45 - 235j)
    window.drag("Right hand", -150 + 5j)
    window.drag("Left foot", 70 - 90j)
    window.click("Head")
    handle = window.centre(page.locator(".handle"))
    window.stroke(handle, handle + 20)
    save(window, "Wave")

    window.press("Reset pose")
    for foot in ("Left foot", "Right foot"):
        window.click(foot)
        window.press("Plant")
    window.drag("Pelvis", 75j)
    save(window, "Crouch")
    window.press("Wave")
    window.click("Left hand")
    window.wait_until(lambda: page.locator("#poses img").count() == 3)
    page.screenshot(path=DOCS / "editor.png")

    for name in ("Animate", "My poses", "Add a key", "Add a key", "Add a key"):
        window.press(name)
    page.wait_for_selector("#clock:has-text('/ 1.50 s')")
    window.wait_until(lambda: page.locator("#gallery img").count() == 7)
    page.get_by_label("Frame", exact=True).fill("20")
    page.screenshot(path=DOCS / "editor-animate.png")

    page.emulate_media(color_scheme="dark")
    window.press("Rig")
    window.drag("Neck", 12j)
    page.screenshot(path=DOCS / "editor-rig.png")
    window.press("Done")


if __name__ == "__main__":
    with sync_playwright() as driver, tempfile.TemporaryDirectory() as folder:
        gardener = shutil.copy(DOCS.parent / "examples/gardener.svg", folder)
        editor = Process(gardener, "--id=gardener")
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--no-sandbox"]
        )
        page = browser.new_page(viewport={"width": 1080, "height": 760})
        follow_the_tutorial(Window(page, editor.address))
        editor.ended()
