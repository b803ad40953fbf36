"""How soon the artwork follows the mouse in the editor, beside one `warp` command."""

import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from characters import FEW, MANY, character
from figures import ROOT, ms, ratio, table
from sample_spheres import sample_svg
from timing import seconds

COMMAND = [sys.executable, "-m", "sample_spheres"]
STEPS = 40
DRAGS = {"Right hand": -170 - 60j, "Left foot": 110 - 140j}
"""In pixels. The hand swings out from over the body, and the foot crosses the hand."""

WATCH = """() => { window.lag = new Promise((done) => addEventListener("pointermove", () => {
  const start = performance.now();
  const artwork = document.querySelector("iframe").contentDocument;
  const observer = new MutationObserver(() => {
    observer.disconnect();
    setTimeout(() => done(performance.now() - start));
  });
  observer.observe(artwork, { attributes: true, childList: true, subtree: true });
}, { capture: true, once: true })); }"""


def follows(page, label):
    """The median seconds for a step of a drag, and the pin's id. The drag is given up."""
    pin, lags = page.get_by_label(label, exact=True), []
    box = pin.bounding_box()
    start = complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.mouse.move(start.real, start.imag)
    page.mouse.down()
    for step in range(1, STEPS + 1):
        at = start + DRAGS[label] * step / STEPS
        page.evaluate(WATCH)
        page.mouse.move(at.real, at.imag)
        lags.append(page.evaluate("window.lag") / 1000)
    page.keyboard.press("Escape")
    page.mouse.up()
    page.wait_for_selector("body:not(.busy)")
    return statistics.median(lags), pin.get_attribute("data-pin")


def rows(browser, name, drawing, folder):
    rig, out = folder / "rig.svg", folder / "out.svg"
    rig.write_bytes(sample_svg(drawing, "joints"))
    edit = [*COMMAND, "edit", rig, "-o", out, "--no-browser"]
    with subprocess.Popen(edit, stdout=subprocess.PIPE, text=True) as editor:
        page = browser.new_page(viewport={"width": 1200, "height": 800})
        page.goto(editor.stdout.readline())
        page.wait_for_selector("#poses img")
        lags = {label: follows(page, label) for label in DRAGS}
        page.get_by_role("button", name="Cancel").click()
    page.close()
    for label, (lag, pin) in lags.items():
        step = 0.37 * DRAGS[label]  # Half of the drag, in the drawing's units.
        warp = [*COMMAND, "warp", rig, f"--move={pin}={step.real},{step.imag}", "-o", out]
        command = seconds(lambda warp=warp: subprocess.run(warp, check=True))
        yield [name, label, ms(lag), ms(command), ratio(lag, command)]


def report(_):
    figures = {
        "The gardener": ROOT / "examples/gardener.svg",
        f"{FEW} objects": character(FEW),
        f"{MANY:,} objects": character(MANY),
    }
    with sync_playwright() as driver, tempfile.TemporaryDirectory() as folder:
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--no-sandbox"]
        )
        found = [row for one in figures.items() for row in rows(browser, *one, Path(folder))]
    yield "editor", table(["Figure", "Dragged", "Follows", "One `warp`", "Follows / `warp`"], found)
