"""A screen and a home of their own, used by mouse and keyboard as a person would.

Places on the screen are complex numbers.
"""

import contextlib
import io
import os
import subprocess
import tempfile
import time
import zipfile
from pathlib import Path

from PIL import Image, ImageChops

SCREEN = (1280, 800)
LEFT, MIDDLE, RIGHT = 1, 2, 3

_BROWSER = """\
#!/bin/sh
echo "$1" >"$HOME/address.part" && mv "$HOME/address.part" "$HOME/address"
"""
"""It only leaves the editor's address, for a browser that the script can steer."""


def wait_for(question, seconds=120):
    """The first answer that is true."""
    end = time.monotonic() + seconds
    while not (answer := question()):
        if time.monotonic() > end:
            raise TimeoutError("the screen never showed what the tutorial says")
        time.sleep(0.2)
    return answer


@contextlib.contextmanager
def running(command, **settings):
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **settings) as process:
        try:
            yield process
        finally:
            process.terminate()


class Desktop:
    def __init__(self, home, display):
        self.home, self._session = home, None
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(home),
            "DISPLAY": display,
            "LANG": "C.UTF-8",
            "BROWSER": str(home / "browser"),
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",
        }
        (home / "browser").write_text(_BROWSER)
        (home / "browser").chmod(0o755)

    @contextlib.contextmanager
    def program(self, *command):
        settings = {"env": self.environment, "cwd": self.home, "start_new_session": True}
        with running(command, **settings) as process:
            self._session = process.pid
            yield

    def run(self, *command):
        words = [*map(str, command)]
        return subprocess.run(words, env=self.environment, capture_output=True).stdout

    def xdotool(self, *words):
        return self.run("xdotool", *words).decode()

    def screen(self):
        picture = self.run("import", "-silent", "-window", "root", "-depth", "8", "ppm:-")
        return Image.open(io.BytesIO(picture)).convert("RGB")

    def _ticks(self):
        """The processor time that the program and its extensions have used, in hundredths."""
        total = 0
        for path in Path("/proc").glob("[0-9]*/stat"):
            with contextlib.suppress(OSError):
                fields = path.read_text().rpartition(")")[2].split()
                if int(fields[3]) == self._session:
                    total += sum(map(int, fields[11:15]))
        return total

    def settle(self):
        """Waits until the program is idle, and nothing changes but a blinking caret."""

        def is_still():
            picture, ticks = self.screen(), self._ticks()
            time.sleep(0.4)
            box = ImageChops.difference(picture, self.screen()).getbbox()
            return self._ticks() - ticks < 5 and (not box or box[2] - box[0] < 4)

        wait_for(is_still)

    def window(self, title):
        """Waits for a window whose title matches a regular expression."""
        found = wait_for(lambda: self.xdotool("search", "--onlyvisible", "--name", title))
        self.settle()
        return found.split()[-1]

    def place(self, title, at):
        self.xdotool("windowmove", self.window(title), round(at.real), round(at.imag))
        self.settle()

    def point(self, at):
        self.xdotool("mousemove", round(at.real), round(at.imag))
        time.sleep(0.1)

    def click(self, at, button=LEFT):
        self.point(at)
        self.xdotool("click", button)
        self.settle()

    @contextlib.contextmanager
    def holding(self, key):
        self.xdotool("keydown", key)
        yield
        self.xdotool("keyup", key)

    def drag(self, start, end, button=LEFT):
        self.point(start)
        self.xdotool("mousedown", button)
        for step in range(1, 9):
            self.point(start + (end - start) * step / 8)
        self.settle()
        self.xdotool("mouseup", button)
        self.settle()

    def press(self, *keys):
        for key in keys:
            self.xdotool("key", key)
            self.settle()

    def type(self, at, text):
        """Replaces the text of a field."""
        self.click(at)
        self.press("ctrl+a")
        self.xdotool("type", text)
        self.settle()

    def editor_address(self):
        file = self.home / "address"
        wait_for(file.exists)
        address = file.read_text().strip()
        file.unlink()
        return address


@contextlib.contextmanager
def new_desktop(release_zip):
    """A new home, with the zip unpacked into Inkscape's folder for user extensions."""
    screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "{}x{}x24".format(*SCREEN), "-noreset"]
    with tempfile.TemporaryDirectory() as home, running(screen, stdout=subprocess.PIPE) as server:
        desktop = Desktop(Path(home), f":{int(server.stdout.readline())}")
        with zipfile.ZipFile(release_zip) as archive:
            archive.extractall(Path(home, ".config/inkscape/extensions"))
        with running(["openbox"], env=desktop.environment, stdout=subprocess.DEVNULL):
            yield desktop
