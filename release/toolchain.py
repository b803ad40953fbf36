"""Compiling the helper program for other platforms, on Linux.

The standard library comes from rustup where it has the target. Otherwise it is built from source,
with Debian's compiler, which is unpacked in the user's cache folder and not installed. Zig links
for macOS and for old Linux, and MinGW for Windows.
"""

import functools
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = "sample-spheres-helper"

_CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sample-spheres"
_OLDEST_GLIBC = "2.17"
_OLDEST_MACOS = "11.0"
MINGW = "x86_64-w64-mingw32-gcc"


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


def _output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def _apt(*arguments: str, folder: str | None = None) -> None:
    if shutil.which("apt-get") is None:
        sys.exit(f"dist: this needs Debian's {arguments[-1]}; or add the targets with rustup")
    as_root = [] if os.getuid() == 0 or arguments[0] == "download" else ["sudo"]
    command = [
        *as_root,
        "env",
        "DEBIAN_FRONTEND=noninteractive",
        "apt-get",
        "-qq",
        "-y",
        *arguments,
    ]
    subprocess.run(command, cwd=folder, check=True, stdout=sys.stderr)


@functools.cache
def _update_apt() -> None:
    _apt("update")


def install(program: str, *packages: str) -> None:
    """Installs Debian packages unless `program` is there."""
    if shutil.which(program) is None:
        _update_apt()
        _apt("install", "--no-install-recommends", *packages)


def _rustup_has(triple: str) -> bool:
    if Path(_output("rustc", "--print", "target-libdir", "--target", triple)).is_dir():
        return True
    command = ["rustup", "target", "add", triple]
    return (
        bool(shutil.which("rustup")) and not subprocess.run(command, capture_output=True).returncode
    )


def _dependency(package: str, beginning: str) -> str:
    """The one of a package's dependencies whose name, which holds a version, begins in some way."""
    words = _output("apt-cache", "depends", package).split()
    return next(word for word in words if word.startswith(beginning))


@functools.cache
def _debian_compiler() -> Path:
    """Debian's rustc, with the source of its standard library."""
    home = _CACHE / "rust"
    launcher, prefix = home / "rustc", home / "usr"
    if launcher.exists():
        return launcher
    _update_apt()
    library = _dependency("libstd-rust-web-dev", "libstd-rust-web-1")
    packages = ["rustc-web", "libstd-rust-web-dev", "rust-web-src", library]
    home.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        _apt(
            "download",
            *packages,
            _dependency(library, "libllvm"),
            "libz3-4",
            "libedit2",
            folder=folder,
        )
        for archive in Path(folder).glob("*.deb"):
            subprocess.run(["dpkg-deb", "-x", archive, home], check=True)
    # The compiler expects its linker and its stripper among its own files, and rustup has both.
    own = Path(_output("rustc", "--print", "target-libdir")).parent
    tools = prefix / "lib/rustlib" / own.name / "bin"
    tools.mkdir(parents=True, exist_ok=True)
    for name in ("rust-lld", "rust-objcopy"):
        (tools / name).unlink(missing_ok=True)
        (tools / name).symlink_to(own / "bin" / name)
    libraries = prefix / "lib" / _output("gcc", "-print-multiarch")
    start = f'LD_LIBRARY_PATH="{libraries}" exec "{prefix}/bin/rustc" --sysroot "{prefix}" "$@"'
    launcher.write_text(f"#!/bin/sh\n{start}\n")
    launcher.chmod(0o755)
    return launcher


def _add_windows_startup(compiler: Path, triple: str) -> None:
    """Builds the two objects that begin and end a MinGW program, which cargo leaves out."""
    libraries = compiler.parent / "usr/lib/rustlib"
    (libraries / triple / "lib").mkdir(parents=True, exist_ok=True)
    for name in ("rsbegin", "rsend"):
        source, made = (
            libraries / f"src/rust/library/rtstartup/{name}.rs",
            libraries / triple / f"lib/{name}.o",
        )
        if not made.exists():
            command = [
                str(compiler),
                "--target",
                triple,
                "--emit=obj",
                "-O",
                "-o",
                str(made),
                str(source),
            ]
            subprocess.run(command, check=True, env={**os.environ, "RUSTC_BOOTSTRAP": "1"})


def build(target: Target) -> Path:
    """Builds the helper for a target, and gives its path."""
    triple, is_windows = target.triple, "windows" in target.triple
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": _OLDEST_MACOS}
    # The messages of panics hold the paths of source files, which say nothing to a user.
    folders = (Path.home(), Path(os.environ.get("CARGO_HOME") or Path.home() / ".cargo"), ROOT)
    environment["CARGO_ENCODED_RUSTFLAGS"] = "\x1f".join(
        f"--remap-path-prefix={one}=." for one in folders
    )
    command = ["cargo", "build" if is_windows else "zigbuild", "--profile=dist", "--locked"]
    command += [
        "--bin",
        PROGRAM,
        "--target",
        f"{triple}.{_OLDEST_GLIBC}" if "linux" in triple else triple,
    ]
    if is_windows:
        install(MINGW, "gcc-mingw-w64-x86-64-win32")
    built = ROOT / "target"
    if not _rustup_has(triple):
        # Two compilers in one folder would each throw away what the other has built.
        compiler, built = _debian_compiler(), built / "debian"
        environment |= {"RUSTC": str(compiler), "RUSTC_BOOTSTRAP": "1"}
        command.append("-Zbuild-std=std,panic_unwind")
        if is_windows:
            _add_windows_startup(compiler, triple)
    subprocess.run([*command, "--target-dir", str(built)], cwd=ROOT, env=environment, check=True)
    return built / triple / "dist" / (PROGRAM + (".exe" if is_windows else ""))
