"""Installing the programs that a release needs from Debian, with the user's consent."""

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence


def _consents(question: str) -> bool:
    if not sys.stdin.isatty():
        return False
    # Standard output is for the result, and may be piped.
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def provide(programs: Mapping[str, Sequence[str]]) -> None:
    """Installs the packages of each program that is missing. It asks before it uses sudo."""
    missing = [program for program in programs if shutil.which(program) is None]
    if not missing:
        return
    packages = [package for program in missing for package in programs[program]]
    need = f"dev.py: this needs {' and '.join(missing)}"
    if shutil.which("apt-get") is None:
        sys.exit(f"{need}; install what Debian calls {' '.join(packages)}")
    as_root = [] if os.getuid() == 0 else ["sudo"]
    commands = [
        [*as_root, "apt-get", "update"],
        [*as_root, "apt-get", "install", "-y", "--no-install-recommends", *packages],
    ]
    shown = " && ".join(map(shlex.join, commands))
    if as_root and not _consents(f"{need}. Run `{shown}` now?"):
        sys.exit(f"{need}; run `{shown}`, and try again")
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    for command in commands:
        if subprocess.run(command, env=environment, stdout=sys.stderr).returncode:
            sys.exit(f"{need}, but `{shlex.join(command)}` failed")
