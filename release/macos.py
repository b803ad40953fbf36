"""Inspecting a program for macOS, where it cannot be run.

macholib reads the load commands. The signature's layout is that of `cs_blobs.h` in Apple's kernel.
"""

import hashlib
import struct
from pathlib import Path
from typing import Any

from macholib import mach_o
from macholib.MachO import MachO

OLDEST = "11.0"
"""The first macOS for Apple's own processors. The manual promises it for both kinds."""

_PROCESSORS = {"x86_64": 0x0100_0007, "aarch64": 0x0100_000C}
_SYSTEM_FOLDERS = ("/usr/lib/", "/System/Library/")

_SIGNATURE_MAGIC, _DIRECTORY_MAGIC = 0xFADE0CC0, 0xFADE0C02
_SIGNATURE = struct.Struct(">I4xI")
"""Its magic number, and how many parts it has. An `_ENTRY` follows for each."""
_ENTRY = struct.Struct(">4xI")
"""Where a part begins, within the signature."""
_DIRECTORY = struct.Struct(">I12xI8xIIBBxB")
"""Its magic number, where its hashes begin, their number, how many bytes of the program they cover,
the size and the kind of a hash, and the power of 2 that is the size of a page."""
_SHA_256 = 2


def _dotted(version: int) -> str:
    return f"{version >> 16}.{version >> 8 & 0xFF}"


def _is_signed_rightly(content: bytes, start: int) -> bool:
    """Whether the signature at `start` has the hash of each page that comes before it."""
    magic, parts = _SIGNATURE.unpack_from(content, start)
    if magic != _SIGNATURE_MAGIC:
        return False
    for part in range(parts):
        (offset,) = _ENTRY.unpack_from(content, start + _SIGNATURE.size + part * _ENTRY.size)
        directory = content[start + offset :]
        if int.from_bytes(directory[:4], "big") == _DIRECTORY_MAGIC:
            _, first, count, covered, size, kind, power = _DIRECTORY.unpack_from(directory)
            pages = (content[at : min(at + 2**power, start)] for at in range(0, start, 2**power))
            due = b"".join(hashlib.sha256(page).digest() for page in pages)
            return (kind, covered, directory[first : first + count * size]) == (
                _SHA_256,
                start,
                due,
            )
    return False


def faults(program: Path, processor: str) -> list[str]:
    """Why some macOS from `OLDEST` on would refuse the program on such a processor."""
    (header,) = MachO(str(program)).headers
    commands: dict[int, Any] = {kind.cmd: command for kind, command, _ in header.commands}
    found = []
    if header.header.cputype != _PROCESSORS[processor]:
        found.append(f"it is not for {processor}")
    build = commands.get(mach_o.LC_BUILD_VERSION)
    least = _dotted(build.minos) if build and build.platform == mach_o.PLATFORM_MACOS else "none"
    if least != OLDEST:
        found.append(f"its least version of macOS is {least}, and not {OLDEST}")
    for _, _, library in header.walkRelocatables():
        if not library.startswith(_SYSTEM_FOLDERS):
            found.append(f"it needs {library}, which is no part of macOS")
    if signature := commands.get(mach_o.LC_CODE_SIGNATURE):
        try:
            is_right = _is_signed_rightly(program.read_bytes(), signature.dataoff)
        except struct.error:
            is_right = False
        if not is_right:
            found.append("its signature does not fit its content")
    elif processor == "aarch64":  # An Intel Mac runs programs that have no signature at all.
        found.append("it has no signature")
    return found
