"""Opening the user's browser, so that it shares nothing with this process."""

import contextlib
import json
import shutil
import subprocess
import sys

from .._appimage import plain_environment

_LAUNCH = """\
import json, os, sys, webbrowser
address, environment = json.load(sys.stdin)
os.environ.clear()
os.environ.update(environment)
sys.exit(not webbrowser.open(address, new=2))
"""


class Launcher:
    """Another Python asks for the browser.

    A browser that inherited an effect's standard output would write into the document, or hold
    the pipe open and Inkscape frozen. Some launchers also wait until the browser ends.
    """

    def __init__(self, address: str) -> None:
        self._request = json.dumps([address, plain_environment()]).encode()
        # A Python that is bundled with its own libraries may start only by its script on the path.
        self._pythons = iter(dict.fromkeys(filter(None, (sys.executable, shutil.which("python3")))))
        self._process = self._start_next()

    def _start_next(self) -> "subprocess.Popen[bytes] | None":
        for python in self._pythons:
            with contextlib.suppress(OSError):
                process = subprocess.Popen(
                    [python, "-c", _LAUNCH],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,  # Ctrl-C in the terminal must not close the browser.
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
                assert process.stdin is not None
                with process.stdin as pipe:
                    pipe.write(self._request)
                return process
        return None

    def is_hopeless(self) -> bool:
        """Tries the next Python if the last has failed, and says whether none is left."""
        if self._process is not None and self._process.poll():
            self._process = self._start_next()
        return self._process is None
