"""The editor as an effect. Inkscape is frozen until it ends, and cannot show an address."""

import os

from .._errors import InputError
from .._files import Source
from .host import Host
from .options import EditOptions

PATIENCE = 60
"""Seconds for a browser to start and connect. A first start on a slow disk takes half of that."""


def to_svg(source: Source, options: EditOptions) -> bytes:
    """The edited document, or nothing if the user has cancelled."""
    from .running import edit  # Listing the dialogs needs no server.

    saved, parent = list[bytes](), os.getppid()

    def save(document: bytes) -> None:
        if os.getppid() != parent:
            raise InputError("Inkscape has been closed")
        saved.append(document)

    edit(source, options, Host(None, save, None, True, PATIENCE))
    return b"".join(saved)
