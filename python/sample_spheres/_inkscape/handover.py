"""Running a job in the Python that the package was installed from.

Inkscape's own Python may be too old, as in an AppImage, or unable to load the core, as on Windows,
where it is built by another compiler, MinGW. So this module must run on Python 3.8. It passes
Inkscape's arguments on to `job.main`, with the selection in a file.
"""

from __future__ import annotations

import json
import subprocess
import sys
from pathlib import Path

from .._appimage import plain_environment
from . import argument_files
from .messages import PREFIX, tell

MANIFEST = "sample-spheres.json"
"""What the installer leaves beside the package: that Python, and the files that it wrote."""

_PYTHON_FLAGS = (
    "-E",  # Inkscape points PYTHONPATH and PYTHONHOME at its own Python's libraries.
    "-Xutf8",  # Inkscape's arguments are UTF-8, and with -E no variable can say so.
)
_START = """\
import sys
packages, dialog_name, *arguments = sys.argv[1:]
del sys.path[0]  # That is the working folder, where Inkscape keeps the unusable copy.
if packages not in sys.path:
    sys.path.insert(0, packages)
from sample_spheres._inkscape.job import main
sys.exit(main(dialog_name, arguments))
"""


def hand_over(dialog_name: str, obstacle: str) -> int:
    """Has the other Python do this process's job, and gives the exit status.

    `obstacle` completes the sentence "Inkscape's Python ...", in case the other one fails too.
    """
    package = Path(__file__).parents[1]
    try:
        manifest = json.loads((package.parent / MANIFEST).read_bytes())
        python = [manifest["python"], *_PYTHON_FLAGS, "-c", _START, manifest["packages"]]
        with argument_files.shortened(sys.argv[1:]) as arguments:
            done = subprocess.run(
                [*python, dialog_name, *arguments],
                env=plain_environment(),
                capture_output=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),  # no console on Windows
            )
    except (OSError, ValueError, KeyError, TypeError) as error:
        reason = str(error)
    else:
        lines = done.stderr.decode(errors="replace").splitlines()
        messages = [line[len(PREFIX) :] for line in lines if line.startswith(PREFIX)]
        for message in messages:
            tell(message)
        if done.returncode == 0:
            sys.stdout.buffer.write(done.stdout)
        if done.returncode == 0 or messages:
            return done.returncode
        reason = lines[-1] if lines else f"exit status {done.returncode}"
    tell(
        f"Inkscape's Python {obstacle}, and the Python that the extension was installed from did "
        f"not run ({reason}); run 'sample-spheres install-extension' again"
    )
    return 1
