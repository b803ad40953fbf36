"""Each installed effect as a whole process, beside an inkex effect that does nothing."""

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

CHARACTER = ROOT / "examples/gardener.svg"

ROUNDS = 15
"""The start of a process varies much in time, so the best of this many counts."""


def install(folder):
    """Installs the extension, and gives the folder of its scripts."""
    command = [sys.executable, "-m", "sample_spheres", "install-extension", "--dir", folder]
    subprocess.run(command, check=True, capture_output=True)
    return next(Path(folder).glob("*/sample_spheres_sample.py")).parent


def unpack_zip(folder):
    """Builds this platform's zip and unpacks it. Gives the folder of its scripts."""
    command = [sys.executable, ROOT / "dev.py", "dist", "--only", program_name()]
    built = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True)
    with zipfile.ZipFile(built.stdout.splitlines()[-1]) as archive:
        archive.extractall(folder)
    return next(Path(folder).iterdir())


def character_jobs(folder):
    """The arguments of each effect that works on a character. The rig is written in `folder`."""
    rig = Path(folder, "rig.svg")
    rig.write_bytes(sample_svg(CHARACTER, "joints"))
    return {
        "sample": [CHARACTER],
        "rig": [CHARACTER],
        "warp": [rig, "--move=drawing-pin-3=20,-15"],
    }


def best_times(scripts, arguments):
    """The least time of each script as a whole process. They take turns, to share any load."""
    # Inkscape's Python keeps the bytecode of its first run.
    environment = {
        name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"
    }

    def time(script, own):
        command = [sys.executable, script, *own]
        return seconds(
            lambda: subprocess.run(command, check=True, capture_output=True, env=environment), 1
        )

    return np.min([list(map(time, scripts, arguments)) for _ in range(ROUNDS)], axis=0)


def beside_nothing(folder):
    """Each effect on the character, beside one that only reads the same file."""
    home, nothing, rows = install(folder), Path(folder, "nothing.py"), []
    nothing.write_text(NOTHING)
    for name, job in character_jobs(folder).items():
        ours, empty = best_times([home / f"sample_spheres_{name}.py", nothing], [job, job[:1]])
        rows.append([name, ms(ours), ms(empty), ratio(ours, empty)])
    return table(["Effect", "Time", "An effect that does nothing", "Effect / nothing"], rows)


def carriers(folder):
    """Each effect from the zip, through the helper, beside the same through the module."""
    homes, rows = (unpack_zip(Path(folder, "zip")), install(Path(folder, "pip"))), []
    fill = [ROOT / "examples/fill/leaves.svg", "--id=heart", "--id=oak", "--id=maple"]
    for name, job in {**character_jobs(folder), "fill": fill}.items():
        scripts = [home / f"sample_spheres_{name}.py" for home in homes]
        helper, module = best_times(scripts, [job, job])
        rows.append([name, ms(helper), ms(module), ratio(helper, module)])
    return table(["Effect", "Through the helper", "Through the module", "Helper / module"], rows)


def report(files):
    for name, measure in (("effect", beside_nothing), ("carriers", carriers)):
        with tempfile.TemporaryDirectory() as folder:
            yield name, measure(folder)
