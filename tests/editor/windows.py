"""Running `sample-spheres edit`, and using its page as a person would."""

import io
import json
import subprocess
import sys

import numpy as np
from PIL import Image
from websockets.sync.client import connect


class Process:
    """The command, with the address that it has printed."""

    def __init__(self, source, *flags, before="", **settings):
        """`before` is Python to run first, which may shorten the editor's waits."""
        start = f"import sys\n{before}\nfrom sample_spheres._cli import main\nsys.exit(main())"
        self.process = subprocess.Popen(
            [sys.executable, "-c", start, "edit", str(source), "--no-browser", *map(str, flags)],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **settings,
        )
        self.address = self.process.stdout.readline().strip()

    def ended(self):
        """Its exit status and its messages."""
        more, messages = self.process.communicate(timeout=60)
        assert more == ""
        return self.process.returncode, messages

    def stop(self):
        self.process.kill()
        self.process.communicate()


class Window:
    """A page of the editor in Chromium. Places on the screen are complex numbers."""

    def __init__(self, page, address):
        self.page, self.errors = page, []
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        page.goto(address)
        self.settle()

    def settle(self):
        """Waits until the server has answered all that was done."""
        self.page.wait_for_selector("body:not(.busy) [data-pin]", state="attached")

    def wait_until(self, question):
        for _ in range(1500):
            if question():
                return
            self.page.wait_for_timeout(20)
        raise TimeoutError("it never happened")

    def pin(self, label):
        return self.page.locator(f"[data-pin][aria-label^='{label}'], [data-pin='{label}']").first

    def centre(self, target):
        box = (self.pin(target) if isinstance(target, str) else target).bounding_box()
        return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def centres(self):
        pins = self.page.locator("[data-pin]").all()
        return {pin.get_attribute("data-pin"): self.centre(pin) for pin in pins}

    def click(self, at):
        at = self.centre(at) if isinstance(at, str) else at
        self.page.mouse.click(at.real, at.imag)
        self.settle()

    def stroke(self, first, *others, lifts=True):
        self.page.mouse.move(first.real, first.imag)
        self.page.mouse.down()
        for at in others:
            self.page.mouse.move(at.real, at.imag, steps=4)
        if lifts:
            self.page.mouse.up()
            self.settle()

    def drag(self, label, step, lifts=True):
        self.stroke(at := self.centre(label), at + step, lifts=lifts)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.settle()

    def type(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def screen_from(self, places):
        """The map from the drawing to the screen, given where two or more pins are in that."""
        (a, here), (b, there) = [*places.items()][:2]
        scale = abs(self.centre(b) - self.centre(a)) / abs(there - here)
        origin = self.centre(a) - scale * here
        return lambda place: origin + scale * place

    def screenshot(self, **more):
        return np.asarray(
            Image.open(io.BytesIO(self.page.screenshot(**more))).convert("RGB")
        ).astype(int)

    @property
    def hint(self):
        return self.page.get_by_role("status").inner_text()


class Socket:
    """A page that is only a WebSocket, by an independent library."""

    def __init__(self, address):
        origin = "/".join(address.split("/")[:3])
        opening = connect(f"ws{address[4:]}socket", origin=origin, max_size=None, proxy=None)
        self.link = opening.__enter__()  # It lasts until a test or the server closes it.

    def tell(self, action, **values):
        self.link.send(json.dumps({"action": action, **values}))

    def ask(self, action, **values):
        self.tell(action, **values)
        return json.loads(self.link.recv(timeout=60))

    def drag(self):
        """Drags the last joint by 10 and -20, and gives its id."""
        joint = self.ask("open")["rig"]["joints"][-1]["id"]
        assert "error" not in self.ask("drag", joint=joint, step={"x": 10, "y": -20})
        return joint
