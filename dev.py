#!/usr/bin/env python3
"""Runs Sample Spheres from a checkout. Each command sets up what it needs in .venv.

python3 dev.py run ARGUMENTS   the command line, for example: run sample examples/fox.svg
python3 dev.py test            cargo test and pytest, with assertions on; arguments go to pytest
python3 dev.py lint            formatters, ruff, clippy, ESLint, mypy, stubtest and tsc
python3 dev.py messages        the Python types of the core's messages, from those in Rust
python3 dev.py bench [FOLDER]  the benchmarks, on the examples or on a folder of SVG files
python3 dev.py pictures        the pictures in docs/
python3 dev.py dist            the zip for Inkscape, the wheel and the sdist, in dist/
python3 dev.py platforms       dist, then compares its Windows and Linux helpers with the module
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(BIN / "python")
PAGE = "python/sample_spheres/_editor/page"
INKEX = "inkex==1.4.1"


def call(*command: str, here: bool = False, quiet: bool = False) -> None:
    """Runs a command in the environment, and exits if it fails."""
    path = f"{BIN}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "VIRTUAL_ENV": str(VENV), "PATH": path, "PYO3_PYTHON": PYTHON}
    environment.pop("CONDA_PREFIX", None)  # maturin refuses to choose between two environments
    # Set-up output goes to standard error, so that a result can be piped.
    done = subprocess.run(
        command, cwd=None if here else ROOT, env=environment, stdout=sys.stderr if quiet else None
    )
    if done.returncode:
        sys.exit(done.returncode)


def once(step: str, sources: list[Path], *commands: list[str]) -> None:
    """Runs `commands` unless they have run since `sources` last changed."""
    stamp = VENV / f"{step}.done"
    if not stamp.exists() or any(one.stat().st_mtime > stamp.stat().st_mtime for one in sources):
        for command in commands:
            call(*command, quiet=True)
        stamp.touch()


def set_up(*groups: str, profile: str = "release") -> None:
    """Installs the dependency `groups`, and the core as built with one of Cargo's profiles."""
    if shutil.which("cargo") is None:
        sys.exit("dev.py: cargo was not found; install Rust first")
    if not VENV.exists():
        venv.create(VENV, with_pip=True)
    project = [ROOT / "pyproject.toml"]
    pip = [PYTHON, "-m", "pip", "install", "--quiet"]
    once("pip", [], [*pip, "pip>=25.1"])  # for dependency groups
    for group in ("build", *groups):
        inkex = [[*pip, "--no-deps", INKEX]] if group == "test" else []
        once(group, project, [*pip, "--group", group], *inkex)
    rust = [*project, *ROOT.glob("Cargo.*"), *(ROOT / "rust_core").rglob("*")]
    for stamp in VENV.glob("core-*.done"):
        if stamp.stem != f"core-{profile}":
            stamp.unlink()  # Only one build of the core is installed at a time.
    develop = [PYTHON, "-m", "maturin", "develop", "--profile", profile, "--locked"]
    once(f"core-{profile}", rust, develop)


def lint_page() -> None:
    if not all(map(shutil.which, ("tsc", "eslint"))):
        sys.exit("dev.py: the page needs tsc and eslint; on Debian, install node-typescript eslint")
    # A Node.js that is not Debian's own does not look there for the modules of Debian's ESLint.
    os.environ.setdefault("NODE_PATH", "/usr/share/nodejs")
    call(str(BIN / "deno"), "fmt", "--check", "--line-width=100", PAGE)
    call("eslint", "--max-warnings=0", PAGE)
    call("tsc", "--project", "tsconfig.json")


def main() -> None:
    match sys.argv[1:]:
        case ["run", *arguments]:
            set_up()
            call(PYTHON, "-m", "sample_spheres", *arguments, here=True)
        case ["test", *arguments]:
            set_up("test", profile="dev")
            call("cargo", "test", "--locked", "--lib")
            call(PYTHON, "-m", "pytest", "--numprocesses=auto", *arguments)
        case ["lint"]:
            set_up("lint", profile="dev")
            call("cargo", "fmt", "--check")
            call(
                "cargo", "clippy", "--locked", "--all-targets", "--all-features", "--", "-Dwarnings"
            )
            call(PYTHON, "-m", "ruff", "format", "--check")
            call(PYTHON, "-m", "ruff", "check")
            call(PYTHON, "-m", "mypy")
            call(PYTHON, "-m", "mypy.stubtest", "sample_spheres._core")
            lint_page()
        case ["messages"]:
            os.environ["WRITE_MESSAGES"] = "1"
            call("cargo", "test", "--locked", "--lib", "python_types")
        case ["bench", *arguments]:
            set_up("test", "bench")
            call(PYTHON, str(ROOT / "benchmarks/run.py"), *arguments, here=True)
        case ["pictures"]:
            set_up("test")
            call(PYTHON, "docs/pictures.py")
            call(PYTHON, "docs/fill_pictures.py")
            call(PYTHON, "docs/animation_pictures.py")
            call(PYTHON, "docs/tutorial_pictures.py")
        case ["dist", *arguments]:
            set_up("dist")
            call(PYTHON, "release/dist.py", *arguments)
        case ["platforms"]:
            set_up("dist")
            call(PYTHON, "release/dist.py")
            call(PYTHON, "release/platforms.py")
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
