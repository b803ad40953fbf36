"""Holds the zip's Windows and aarch64 helpers to the module, under Wine and qemu.

Each job runs through the module, and every call that it makes is repeated through each helper. The
replies must be the same bytes.
"""

import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from unittest import mock

import toolchain
from sample_spheres import __version__, fill_svg, sample_svg, warp_svg
from sample_spheres._api import carrier, helper
from toolchain import ROOT

EXAMPLES = ROOT / "examples"

# Rust asks Windows for random numbers through a library that Wine 8 does not have.
_RANDOM_NUMBERS = """\
int __stdcall SystemFunction036(void *, unsigned long);
__declspec(dllexport) int ProcessPrng(void *to, unsigned long long length) {
    return SystemFunction036(to, length);
}
"""


def _posed(method: str) -> bytes:
    rig = sample_svg(EXAMPLES / "gardener.svg", "joints" if method == "joints" else "sec")
    return warp_svg(rig, move={"drawing-pin-3": (20, -15)}, turn={"drawing-pin-1": 10})


def _jobs() -> dict[str, Callable[[], bytes]]:
    fill = partial(fill_svg, max_size="25%", min_size="12%")
    leaves, fish = EXAMPLES / "fill/leaves.svg", EXAMPLES / "fill/fish.svg"
    portrait = EXAMPLES / "fill/portrait.svg"
    return {
        "sample sec": partial(sample_svg, EXAMPLES / "fox.svg"),
        "sample tight": partial(sample_svg, EXAMPLES / "moth.svg", "tight", count=8),
        "sample mat": partial(sample_svg, EXAMPLES / "teapot.svg", "mat"),
        "rig": partial(sample_svg, EXAMPLES / "gardener.svg", "joints", parts="arm"),
        "warp": partial(_posed, "sec"),
        "warp with bones": partial(_posed, "joints"),
        "fill": partial(fill, leaves, container="heart", motifs=["maple", "oak"]),
        "mosaic": partial(
            fill,
            portrait,
            container="frame",
            motifs="oak",
            picture="sitter",
            colour="picture",
            size_by="detail",
        ),
        "fill, bent along a guide": partial(
            fill, fish, container="pond", motifs="koi", direction="guides", guides="current", bend=1
        ),
    }


def _calls(job: Callable[[], bytes]) -> dict[bytes, bytes]:
    """The requests that a job makes, each with the module's reply."""
    module, calls = carrier.chosen(), dict[bytes, bytes]()
    with mock.patch.object(
        carrier, "chosen", lambda: lambda request: calls.setdefault(request, module(request))
    ):
        job()
    return calls


def _commands(folder: Path) -> dict[str, list[str]]:
    """Unpacks the zip, and gives the command that starts each helper that can run here."""
    toolchain.install("wine", "wine", "wine64")
    toolchain.install("qemu-aarch64", "qemu-user", "libc6-arm64-cross", "libgcc-s1-arm64-cross")
    with zipfile.ZipFile(ROOT / f"dist/sample-spheres-{__version__}.zip") as archive:
        archive.extractall(folder)
    (helpers,) = folder.glob(f"*/sample_spheres/{helper.FOLDER.name}")
    for program in helpers.iterdir():
        program.chmod(0o755)
    os.environ.update({"WINEPREFIX": str(folder / "wine"), "WINEDEBUG": "-all"})
    compile_stub = [
        toolchain.MINGW,
        "-shared",
        "-xc",
        "-",
        "-o",
        str(helpers / "bcryptprimitives.dll"),
    ]
    subprocess.run(compile_stub, input=_RANDOM_NUMBERS, text=True, check=True)
    return {
        "Linux x86-64": [str(helpers / "linux-x86_64")],
        "Linux aarch64": [
            "qemu-aarch64",
            "-L",
            "/usr/aarch64-linux-gnu",
            str(helpers / "linux-aarch64"),
        ],
        "Windows": ["wine", str(helpers / "windows-x86_64.exe")],
    }


def main() -> int:
    jobs, failed = {name: _calls(job) for name, job in _jobs().items()}, 0
    with tempfile.TemporaryDirectory() as folder:
        commands = _commands(Path(folder))
        for platform, command in commands.items():
            program = helper.Helper(command, __version__)
            for name, calls in jobs.items():
                is_same = all(program.call(request) == reply for request, reply in calls.items())
                print(
                    f"{platform}, {name}: {'the same bytes' if is_same else 'DIFFERS'}", flush=True
                )
                failed += not is_same
            program.close()
        subprocess.run(["wineserver", "--kill"], check=False)
    print(f"{len(commands) * len(jobs) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
