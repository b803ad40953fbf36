"""Reading input within the size limit, and writing output atomically."""

import contextlib
import os
import shutil
import zlib
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import IO, TypeAlias, TypeGuard

from ._errors import InputError, LimitError

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
"""A path, SVG as text or bytes, or an open file."""

Folders: TypeAlias = tuple[Path, ...]
"""The folder of a drawing's file, if it has one. Inkscape hands an effect a temporary copy, in
which links to images start from the folder of that copy. That one then comes second."""

MAX_BYTES = 64 * 2**20

_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpeg"}


def of_package() -> list[Path]:
    """What a copy of this package needs beside the core: its modules, and the editor's page."""
    endings = (".py", ".html", ".css", ".js", ".svg")
    return sorted(path for path in Path(__file__).parent.rglob("*") if path.suffix in endings)


def _is_svg_text(source: Source) -> bool:
    return isinstance(source, str) and source.lstrip()[:1] == "<"


def is_path(source: Source) -> TypeGuard[str | os.PathLike[str]]:
    return isinstance(source, str | os.PathLike) and not _is_svg_text(source)


def folders_of(source: Source) -> Folders:
    # Inkscape names the real file in this variable.
    paths = (os.environ.get("DOCUMENT_PATH"), source if is_path(source) else None)
    return tuple(Path(path).parent for path in paths if path)


def image_kind(content: bytes) -> str | None:
    return next((kind for start, kind in _SIGNATURES.items() if content.startswith(start)), None)


def is_image(path: Path) -> bool:
    with contextlib.suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return image_kind(file.read(max(map(len, _SIGNATURES)))) is not None
    return False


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


def _replace(writers: Mapping[Path, Callable[[IO[bytes]], object]], syncs: bool) -> None:
    """No file is replaced until the drafts of all are written."""
    drafts: dict[Path, Path] = {}
    try:
        for path, writer in writers.items():
            if path.exists() and not path.is_file():
                with path.open("wb") as file:  # a device or a pipe cannot be replaced
                    writer(file)
                continue
            target = path.resolve()
            drafts[path] = target.with_name(f".{os.urandom(6).hex()}.tmp")
            with drafts[path].open("xb") as file:
                writer(file)
                file.flush()
                if syncs:
                    os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, drafts[path])
        for path, draft in drafts.items():
            draft.replace(path.resolve())
    except OSError as error:
        raise InputError(f"cannot write {path} ({error.strerror}); choose another place") from error
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def write(path: Path, data: bytes) -> None:
    """Replaces the file whole or not at all."""
    _replace({path: lambda file: file.write(data)}, syncs=True)


def _pour(source: Path, is_zipped: bool, file: IO[bytes]) -> None:
    if is_zipped:
        import gzip

        file.write(gzip.compress(source.read_bytes(), mtime=0))
    else:
        with source.open("rb") as content:
            shutil.copyfileobj(content, file)


def copy(sources: Mapping[Path, Path], syncs: bool = True) -> None:
    """The same for some files, each with the one that has its content. SVGZ is compressed.

    Unless it `syncs`, it does not wait for the disk, which takes long for many files.
    """
    zipped = {path: path.suffix.lower() == ".svgz" for path in sources}
    _replace({path: partial(_pour, sources[path], zipped[path]) for path in sources}, syncs)
