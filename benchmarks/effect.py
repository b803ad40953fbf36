"""The installed effect as a whole process, beside an inkex effect that does nothing."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from figures import ms, ratio, table
from timing import seconds

NOTHING = """\
import inkex
class Nothing(inkex.EffectExtension):
    def effect(self):
        pass
Nothing().run()
"""


# Each run starts a process, so a large folder is cut short.
MOST_FILES = 8


def install(folder):
    """Installs the extension, and gives the script of its Sample effect."""
    command = [sys.executable, "-m", "sample_spheres", "install-extension", "--dir", folder]
    subprocess.run(command, check=True, capture_output=True)
    return next(Path(folder).glob("*/sample_spheres_sample.py"))


def report(files):
    files = files[:MOST_FILES]
    environment = {
        name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"
    }

    def time(script, path):
        command = [sys.executable, script, path]
        return seconds(
            lambda: subprocess.run(command, check=True, capture_output=True, env=environment), 1
        )

    with tempfile.TemporaryDirectory() as folder:
        scripts = (install(folder), Path(folder, "nothing.py"))
        scripts[1].write_text(NOTHING)
        runs = [[[time(script, path) for script in scripts] for _ in range(5)] for path in files]
    ours, nothing = np.min(runs, axis=1).sum(axis=0)
    header = [f"Sample, {len(files)} files", "An effect that does nothing", "Sample / nothing"]
    yield "effect", table(header, [[ms(ours), ms(nothing), ratio(ours, nothing)]])
