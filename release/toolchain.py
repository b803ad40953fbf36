"""Compiling the helper program for other platforms, on Linux.

The standard libraries come from rustup. Zig links for macOS and for old Linux, and MinGW for
Windows.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import debian
import macos

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = "sample-spheres-helper"
MINGW = "x86_64-w64-mingw32-gcc"

_OLDEST_GLIBC = "2.17"


@dataclass(frozen=True)
class Target:
    name: str
    """Of its file in the zip. `sample_spheres._api.helper` looks for that."""
    triple: str


TARGETS = (
    Target("linux-x86_64", "x86_64-unknown-linux-gnu"),
    Target("linux-aarch64", "aarch64-unknown-linux-gnu"),
    Target("windows-x86_64.exe", "x86_64-pc-windows-gnu"),
    Target("macos-aarch64", "aarch64-apple-darwin"),
    Target("macos-x86_64", "x86_64-apple-darwin"),
)


def _has_library(triple: str) -> bool:
    command = ["rustc", "--print", "target-libdir", "--target", triple]
    return Path(subprocess.check_output(command, cwd=ROOT, text=True).strip()).is_dir()


def prepare(targets: Sequence[Target]) -> None:
    """Fetches what the targets need, so that no question or failure comes after a long build."""
    if any("windows" in target.triple for target in targets):
        debian.provide({MINGW: ["gcc-mingw-w64-x86-64-win32"]})
    if missing := [target.triple for target in targets if not _has_library(target.triple)]:
        command = ["rustup", "target", "add", *missing]
        if not shutil.which("rustup") or subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
            sys.exit(f"dev.py: this needs Rust from rustup, and then `{' '.join(command)}`")


def build(target: Target) -> Path:
    """Builds the helper for a target that is prepared, and gives its path."""
    triple, is_windows = target.triple, "windows" in target.triple
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": macos.OLDEST}
    # The messages of panics hold the paths of source files, which say nothing to a user.
    folders = (Path.home(), Path(os.environ.get("CARGO_HOME") or Path.home() / ".cargo"), ROOT)
    environment["CARGO_ENCODED_RUSTFLAGS"] = "\x1f".join(
        f"--remap-path-prefix={one}=." for one in folders
    )
    built = ROOT / "target"
    command = ["cargo", "build" if is_windows else "zigbuild", "--profile=dist", "--locked"]
    command += ["--bin", PROGRAM, "--target-dir", str(built)]
    command += ["--target", f"{triple}.{_OLDEST_GLIBC}" if "linux" in triple else triple]
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    program = built / triple / "dist" / (PROGRAM + (".exe" if is_windows else ""))
    if "apple" in triple and (faults := macos.faults(program, triple.partition("-")[0])):
        sys.exit(f"dev.py: macOS would not run {program}: {'; '.join(faults)}")
    return program
