"""Running a job in the Python that the package was installed from.

Inkscape's own Python may be unable to load the core: on Windows it is built by another compiler.
"""

import json
import subprocess
import warnings
from pathlib import Path

from .._errors import PREFIX, Notice, SampleSpheresError

MANIFEST = "sample-spheres.json"
"""What the installer leaves beside the package: that Python, and the files that it wrote."""

# The first entry of the path is the working folder, where Inkscape keeps the unusable copy.
_START = (
    "import sys; del sys.path[0]; sys.path.append(sys.argv.pop(1)); "
    "from sample_spheres._cli import main; sys.exit(main())"
)


def hand_over(command: str, flags: list[str], document: bytes | str, cause: ImportError) -> bytes:
    """What the command line there makes of `document`."""
    try:
        home = json.loads((Path(__file__).parents[2] / MANIFEST).read_bytes())
        # -E, because Inkscape points PYTHONPATH and PYTHONHOME at its own Python's libraries.
        done = subprocess.run(
            [home["python"], "-E", "-c", _START, home["packages"], command, "-", *flags],
            input=document.encode() if isinstance(document, str) else document,
            capture_output=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        lines = done.stderr.decode(errors="replace").splitlines()
        if done.returncode == 0:
            for line in lines:
                if line.startswith(PREFIX):
                    warnings.warn(line.removeprefix(PREFIX), Notice, stacklevel=1)
            return done.stdout
        reason = "".join(lines[-1:])
    except (OSError, ValueError, KeyError) as error:
        reason = str(error)
    if reason.startswith(PREFIX):
        raise SampleSpheresError(reason.removeprefix(PREFIX))
    raise SampleSpheresError(
        f"Inkscape's Python cannot load the core ({cause}), and the Python it was installed from "
        f"did not run ({reason}); run 'sample-spheres install-extension' again"
    )
