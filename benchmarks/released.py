"""An earlier commit of this repository, built once, so that its speed is taken in the same run."""

import io
import json
import subprocess
import sys
import tarfile

from figures import ROOT

EARLIER = "1c88a12"
"""The release that poses and fills are compared with. It meshed a figure again for every pose."""

_TIME_WARP = """
import json, sys, timeit
sys.path.insert(0, sys.argv[1])
from sample_spheres import sample_svg, warp_svg
drawing, options, move = json.load(sys.stdin)
rig = sample_svg(drawing, **options)
posed = warp_svg(rig, move=move).decode()
print(json.dumps([min(timeit.repeat(lambda: warp_svg(rig, move=move), number=1, repeat=15)), posed]))
"""


def built(commit):
    """The folder with that commit's package."""
    home = ROOT / "target" / f"released-{commit}"
    if not (home / "package").exists():
        archive = subprocess.run(
            ["git", "archive", commit], cwd=ROOT, check=True, capture_output=True
        )
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(home / "source", filter="data")
        install = [
            "install",
            "--quiet",
            "--no-deps",
            "--no-build-isolation",
            "--target",
            home / "package",
        ]
        subprocess.run([sys.executable, "-m", "pip", *install, home / "source"], check=True)
    return home / "package"


def whole_warp(drawing, options, move):
    """The seconds that `warp_svg` took before bindings, on a rig with these options, and its pose."""
    command = [sys.executable, "-c", _TIME_WARP, built(EARLIER)]
    asked = json.dumps([drawing, options, move])
    return json.loads(
        subprocess.run(command, input=asked, text=True, check=True, stdout=subprocess.PIPE).stdout
    )
