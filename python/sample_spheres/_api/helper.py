"""The core as a helper program, for a Python that cannot load it as a module.

The zip has one for each platform. `rust_core/src/bin/helper.rs` says how it talks.
"""

import atexit
import contextlib
import functools
import os
import platform
import shutil
import stat
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from .._appimage import plain_environment
from .._errors import SampleSpheresError

FOLDER = Path(__file__).parents[1] / "_helpers"
VERSION_FILE = "version.txt"
"""In that folder: the version of the package, which the helper must have too."""

_LENGTH_BYTES = 8
_LONGEST_VERSION = 64
_REINSTALL = "remove the extension, and install the zip again"
_UNBLOCK = {
    "darwin": "allow it under System Settings > Privacy & Security, and try again",
    "win32": "allow it in your virus scanner or under Windows Security, and try again",
}


def program_name(system: str = sys.platform, processor: str | None = None) -> str:
    if system == "win32":
        return "windows-x86_64.exe"  # Windows on ARM runs it too.
    processor = (processor or platform.machine()).lower()
    processor = {"arm64": "aarch64", "amd64": "x86_64"}.get(processor, processor)
    return f"{'macos' if system == 'darwin' else system}-{processor}"


def _blocked(program: object, reason: object) -> SampleSpheresError:
    remedy = _UNBLOCK.get(sys.platform, f"let programs run from that folder, or {_REINSTALL}")
    return SampleSpheresError(
        f"the system did not let the helper program {program} run ({reason}); {remedy}"
    )


class Stopped(SampleSpheresError):
    """The helper has ended, and its bindings with it. Clear `running` to start another."""


class Helper:
    """A running helper. It ends when this process does, since its input then closes."""

    def __init__(self, command: Sequence[str], version: str) -> None:
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=plain_environment(),
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),  # no console on Windows
            )
        except OSError as error:
            raise _blocked(command[-1], error.strerror) from None
        atexit.register(self.close)
        own = self._receive(_LONGEST_VERSION)
        if own is None:
            raise _blocked(command[-1], f"exit status {self.close()}")
        if own != version.encode():
            self.close()
            raise SampleSpheresError(
                f"the helper program is of version {own.decode(errors='replace')} and the "
                f"extension of {version}; {_REINSTALL}"
            )

    def _receive(self, longest: int = sys.maxsize) -> bytes | None:
        assert self._process.stdout is not None
        header = self._process.stdout.read(_LENGTH_BYTES)
        length = int.from_bytes(header, "little")
        if len(header) < _LENGTH_BYTES or length > longest:
            return None
        message: bytes = self._process.stdout.read(length)
        return message if len(message) == length else None

    def call(self, request: bytes, progress: Callable[[int], None] | None = None) -> bytes:
        """The reply to a request. `progress` is told the percentage that is done meanwhile."""
        assert self._process.stdin is not None
        reply = None
        with contextlib.suppress(OSError, ValueError):  # Its pipes are closed if it has ended.
            self._process.stdin.write(len(request).to_bytes(_LENGTH_BYTES, "little") + request)
            self._process.stdin.flush()
            while (reply := self._receive()) is not None and len(reply) == 1:
                if progress is not None:
                    progress(reply[0])
        if reply is None or len(reply) == 1:
            raise Stopped(
                f"the helper program was stopped before it was done (exit status {self.close()}); "
                "try again, with fewer objects if memory ran out"
            )
        return reply

    def close(self) -> int:
        """Ends it, and gives its exit status."""
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()
        self._process.kill()
        return self._process.wait()


def _runnable(program: Path) -> Path:
    """Unpacking may lose the right to execute. Where it cannot be given back, a copy gets it."""
    with contextlib.suppress(OSError):
        if not os.access(program, os.X_OK):
            program.chmod(program.stat().st_mode | stat.S_IXUSR)
    if os.access(program, os.X_OK):
        return program
    folder = tempfile.mkdtemp(prefix="sample-spheres-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    copy = shutil.copyfile(program, Path(folder, program.name))
    copy.chmod(stat.S_IRWXU)
    return copy


@functools.cache
def running() -> Helper:
    """This platform's helper, which is started on first use and serves all calls."""
    program = FOLDER / program_name()
    try:
        version, runnable = (FOLDER / VERSION_FILE).read_text("utf-8"), _runnable(program)
    except OSError:
        raise SampleSpheresError(
            f"the helper program {program} is missing, or there is none for this computer; see if "
            f"a virus scanner took it, and {_REINSTALL}"
        ) from None
    return Helper([str(runnable)], version)
