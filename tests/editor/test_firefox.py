"""The page loads, and a pin is dragged, in the real Firefox. It is driven by WebDriver BiDi."""

import base64
import io
import itertools
import json
import re
import shutil
import subprocess
import time

import pytest
from PIL import Image
from websockets.sync.client import connect

from helpers import EXAMPLES, require
from robot import pins
from sessions import Visit

CENTRE = """(() => { const pin = document.querySelector("body:not(.busy) [aria-label^='Left foot']");
  const box = pin && pin.getBoundingClientRect();
  return JSON.stringify(box && [box.x + box.width / 2, box.y + box.height / 2]); })()"""
BOOT = (200, 68, 47)


class Firefox:
    def __init__(self, link):
        self.link, self.numbers = link, itertools.count()
        self.call("session.new", capabilities={})
        self.tab = self.call("browsingContext.create", type="tab")["context"]

    def call(self, method, **parameters):
        number = next(self.numbers)
        self.link.send(json.dumps({"id": number, "method": method, "params": parameters}))
        while (reply := json.loads(self.link.recv(timeout=90))).get("id") != number:
            pass
        assert reply["type"] == "success", reply
        return reply["result"]

    def foot(self):
        """Where its pin is, once the page has nothing more to wait for."""
        for _ in range(600):
            reply = self.call(
                "script.evaluate",
                expression=CENTRE,
                target={"context": self.tab},
                awaitPromise=False,
            )
            if found := json.loads(reply["result"]["value"]):
                return complex(*found)
            time.sleep(0.1)
        pytest.fail("the page shows no pin")

    def drag(self, start, end):
        moves = [
            {"type": "pointerMove", "x": round(at.real), "y": round(at.imag)}
            for at in (start, (start + end) / 2, end)
        ]
        steps = [
            moves[0],
            {"type": "pointerDown", "button": 0},
            *moves[1:],
            {"type": "pointerUp", "button": 0},
        ]
        self.call(
            "input.performActions",
            context=self.tab,
            actions=[{"type": "pointer", "id": "mouse", "actions": steps}],
        )

    def picture(self):
        png = base64.b64decode(
            self.call("browsingContext.captureScreenshot", context=self.tab)["data"]
        )
        return Image.open(io.BytesIO(png)).convert("RGB")

    def colour(self, at):
        return self.picture().getpixel((round(at.real), round(at.imag)))


@pytest.fixture
def firefox(tmp_path):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    require(program, "Firefox")
    (tmp_path / "profile").mkdir()
    flags = [
        "--headless",
        "--no-remote",
        "--remote-debugging-port=0",
        "--profile",
        tmp_path / "profile",
    ]
    with subprocess.Popen([program, *flags], stderr=subprocess.PIPE, text=True) as process:
        try:
            address = next(
                found[0] for line in process.stderr if (found := re.search(r"ws://\S+", line))
            )
            with connect(f"{address}/session", max_size=None, proxy=None) as link:
                yield Firefox(link)
        finally:
            process.kill()


def test_a_clip_plays(start, firefox):
    stored = Visit(EXAMPLES / "gardener.svg").do("choose_motion", plays="jump").done()
    firefox.call(
        "browsingContext.navigate", context=firefox.tab, url=start(stored).address, wait="complete"
    )
    boot = firefox.foot() + 14j
    press = "document.querySelector('button[data-mode=animate]').click()"
    firefox.call(
        "script.evaluate", expression=press, target={"context": firefox.tab}, awaitPromise=False
    )
    # A row across the figure. Loading the clip changes that a few times, and playing it every time.
    row, seen = (
        [*map(round, (boot.real - 150, boot.imag - 200, boot.real + 50, boot.imag - 199))],
        set(),
    )
    for _ in range(200):
        seen.add(firefox.picture().crop(row).tobytes())
        if len(seen) > 8:
            return
    pytest.fail("nothing moves")


def test_a_drag_moves_the_artwork_and_closing_the_tab_keeps_it(start, firefox, tmp_path):
    editor = start(before="from sample_spheres._editor import running\nrunning.AFTER_LOSING = 999")
    firefox.call(
        "browsingContext.navigate", context=firefox.tab, url=editor.address, wait="complete"
    )
    old = firefox.foot()
    new = old + 70 - 110j
    assert firefox.colour(old + 14j) == BOOT != firefox.colour(new + 14j)
    firefox.drag(old, new)
    assert firefox.foot() == pytest.approx(new, abs=0.1)
    assert firefox.colour(new + 14j) == BOOT != firefox.colour(old + 14j)
    firefox.call("browsingContext.close", context=firefox.tab)
    assert editor.ended() == (0, "")
    before, after = (pins((tmp_path / name).read_bytes()) for name in ("in.svg", "out.svg"))
    assert sum(abs(after[name] - before[name]) > 10 for name in before) == 2
