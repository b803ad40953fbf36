"""The installed effect as a whole process, beside an inkex effect that does nothing."""

import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

from figures import ROOT, ms, ratio, table
from sample_spheres import sample_svg
from sample_spheres._api.helper import program_name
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


def unpack_zip(folder):
    """Builds this platform's zip and unpacks it. Gives the folder of its scripts."""
    command = [sys.executable, ROOT / "dev.py", "dist", "--only", program_name()]
    built = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True)
    with zipfile.ZipFile(built.stdout.splitlines()[-1]) as archive:
        archive.extractall(folder)
    return next(Path(folder).iterdir())


def carriers(environment):
    """Each effect from the zip, through the helper, beside the same through the module."""
    gardener, rows = ROOT / "examples/gardener.svg", []
    with tempfile.TemporaryDirectory() as folder:
        homes = (unpack_zip(Path(folder, "zip")), install(Path(folder, "pip")).parent)
        rig = Path(folder, "rig.svg")
        rig.write_bytes(sample_svg(gardener, "joints"))
        jobs = {
            "sample": [gardener],
            "rig": [gardener],
            "warp": [rig, "--move=drawing-pin-3=20,-15"],
            "fill": [ROOT / "examples/fill/leaves.svg", "--id=heart", "--id=oak", "--id=maple"],
        }

        def time(home, name):
            command = [sys.executable, home / f"sample_spheres_{name}.py", *jobs[name]]
            return seconds(
                lambda: subprocess.run(command, check=True, capture_output=True, env=environment), 1
            )

        for name in jobs:
            helper, module = np.min(
                [[time(home, name) for home in homes] for _ in range(5)], axis=0
            )
            rows.append([name, ms(helper), ms(module), ratio(helper, module)])
    return table(["Effect", "Through the helper", "Through the module", "Helper / module"], rows)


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
    yield "carriers", carriers(environment)
