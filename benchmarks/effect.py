"""The installed effect as a whole process, beside an inkex effect that does nothing."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from sample_spheres._inkscape import install
from timing import ms, seconds, table

NOTHING = """\
import inkex
class Nothing(inkex.EffectExtension):
    def effect(self):
        pass
Nothing().run()
"""


def report(files):
    environment = {
        name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"
    }

    def time(script, path):
        command = [sys.executable, script, path]
        return seconds(
            lambda: subprocess.run(command, check=True, capture_output=True, env=environment), 1
        )

    with tempfile.TemporaryDirectory() as folder:
        scripts = (
            install.install(Path(folder)) / "sample_spheres_sample.py",
            Path(folder, "nothing.py"),
        )
        scripts[1].write_text(NOTHING)
        runs = [
            [[time(script, path) for script in scripts] for _ in range(5)] for path in files[:8]
        ]
    ours, nothing = np.min(runs, axis=1).T
    row = [ms(np.median(ours)), ms(np.median(nothing)), f"{np.median(ours / nothing):.2f}x"]
    table(
        "The effect with its defaults, median",
        ["Ours", "An effect that does nothing", "Ratio"],
        [row],
    )
