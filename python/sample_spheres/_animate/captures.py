"""Reading a BVH file."""

from pathlib import Path

from .. import _api
from .._api import messages
from .._errors import InputError, LimitError

MAX_BYTES = 32 * 2**20
"""Two minutes of a body with fingers, at 120 frames a second, have about two thirds of this."""


def from_text(name: str, text: str) -> messages.Capture:
    if len(text) > MAX_BYTES:
        raise LimitError(
            f"the BVH file is larger than {MAX_BYTES >> 20} MB; cut it down to the part that "
            "you need"
        )
    name, text = (one.encode(errors="replace").decode() for one in (name, text))
    return _api.read_capture({"name": name, "text": text})


def from_file(path: Path) -> messages.Capture:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path} ({error.strerror}); check the path") from None
    # Only the names of joints can be other than ASCII, and their spelling does not matter.
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff")) and len(data) <= MAX_BYTES
    text = data.decode("utf-16", "replace") if is_wide else data.decode("latin-1")
    return from_text(path.name, text.removeprefix("\xef\xbb\xbf"))
