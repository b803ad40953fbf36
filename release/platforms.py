"""Holds the zip's Windows and aarch64 helpers to the module, under Wine and qemu.

Each call that a job makes goes to the module and to every helper. The replies must be the same
bytes, and so must the files that an animation is written to.
"""

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path
from unittest import mock

import debian
import platform_jobs
import toolchain
from sample_spheres import __version__
from sample_spheres._api import carrier, helper
from toolchain import ROOT

Carrier = Callable[[bytes], bytes]

# Rust asks Windows for random numbers through a library that Wine 8 does not have.
_RANDOM_NUMBERS = """\
int __stdcall SystemFunction036(void *, unsigned long);
__declspec(dllexport) int ProcessPrng(void *to, unsigned long long length) {
    return SystemFunction036(to, length);
}
"""


def _outcome(carry: Carrier, request: bytes) -> tuple[bytes, dict[str, bytes]]:
    """The reply to a request, and the files that it writes in place of those that were there."""
    animation = json.loads(request).get("animate")
    if animation is None:
        return carry(request), {}
    folder = Path(animation["export"]["folder"])
    for earlier in folder.iterdir():
        earlier.unlink()
    return carry(request), {file.name: file.read_bytes() for file in folder.iterdir()}


def differences(job: Callable[[], object], others: Mapping[str, Carrier]) -> dict[str, set[str]]:
    """For each other carrier, the calls of a job that it does not answer as the module does."""
    module, differing = carrier.chosen(), {name: set[str]() for name in others}

    def carry_to_all(request: bytes) -> bytes:
        outcomes = {name: _outcome(carry, request) for name, carry in others.items()}
        reply, files = _outcome(module, request)  # It comes last, so that the job gets its files.
        for name, outcome in outcomes.items():
            if outcome != (reply, files):
                differing[name].update(json.loads(request))
        return reply

    with mock.patch.object(carrier, "chosen", lambda: carry_to_all):
        job()
    return differing


def _commands(folder: Path) -> dict[str, list[str]]:
    """Unpacks the zip, and gives the command that starts each helper that can run here."""
    debian.provide(
        {
            "wine": ["wine", "wine64"],
            "qemu-aarch64": ["qemu-user", "libc6-arm64-cross", "libgcc-s1-arm64-cross"],
        }
    )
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


def compare(commands: Mapping[str, list[str]]) -> int:
    """Runs all jobs with the helpers that these commands start, and counts the failures."""
    programs = {name: helper.Helper(command, __version__) for name, command in commands.items()}
    carriers = {name: program.call for name, program in programs.items()}
    jobs, failed = platform_jobs.jobs(), 0
    for name, job in jobs.items():
        for platform, calls in differences(job, carriers).items():
            verdict = f"DIFFERS in {', '.join(sorted(calls))}" if calls else "the same bytes"
            print(f"{platform}, {name}: {verdict}", flush=True)
            failed += bool(calls)
    for program in programs.values():
        program.close()
    print(f"{len(commands) * len(jobs) - failed} passed, {failed} failed")
    return failed


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        commands = _commands(Path(folder))
        try:
            return int(compare(commands) > 0)
        finally:
            subprocess.run(["wineserver", "--kill"], check=False)


if __name__ == "__main__":
    sys.exit(main())
