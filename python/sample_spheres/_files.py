"""Reading input within the size limit, and writing output atomically."""

import os
import shutil
import zlib
from pathlib import Path
from typing import IO, TypeAlias

from ._errors import InputError, LimitError

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
"""A path, SVG as text or bytes, or an open file."""

MAX_BYTES = 64 * 2**20


def _is_svg_text(source: Source) -> bool:
    return isinstance(source, str) and source.lstrip()[:1] == "<"


def folder_of(source: Source) -> Path | None:
    """The folder of the drawing's file, if it has one."""
    # Inkscape hands an effect a temporary copy, and names the real file in this variable.
    if named := os.environ.get("DOCUMENT_PATH"):
        return Path(named).parent
    is_path = isinstance(source, str | os.PathLike) and not _is_svg_text(source)
    return Path(str(source)).parent if is_path else None


def _raw(source: Source) -> bytes | str:
    if isinstance(source, bytes) or (isinstance(source, str) and _is_svg_text(source)):
        return source
    try:
        if isinstance(source, str | os.PathLike):
            with Path(source).open("rb") as file:
                return file.read(MAX_BYTES + 1)
        return source.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror}); check the path") from error


def _unzipped(data: bytes) -> bytes:
    unzipper = zlib.decompressobj(zlib.MAX_WBITS | 16)
    try:
        data = unzipper.decompress(data, MAX_BYTES + 1)
        if unzipper.eof or len(data) > MAX_BYTES:
            return data
    except zlib.error:
        pass
    raise InputError("the compressed file is damaged or cut off; save it again")


def read(source: Source) -> bytes | str:
    """The content, decompressed if it is gzip, whatever the file is called."""
    data = _raw(source)
    if isinstance(data, bytes) and data.startswith(b"\x1f\x8b") and len(data) <= MAX_BYTES:
        data = _unzipped(data)
    if len(data) > MAX_BYTES:
        raise LimitError(
            f"the file is larger than {MAX_BYTES >> 20} MB; save the artwork to sample by itself"
        )
    return data


def write(path: Path, data: bytes) -> None:
    """Replaces the file whole or not at all."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a device or a pipe cannot be replaced
            return
        target = path.resolve()
        draft = target.with_name(f".{os.urandom(6).hex()}.tmp")
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path} ({error.strerror}); choose another place") from error
