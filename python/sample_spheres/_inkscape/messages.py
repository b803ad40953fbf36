"""What an effect says to the user. This module must run on Python 3.8, an AppImage's."""

import sys

PREFIX = "Sample Spheres: "


def tell(message: str) -> None:
    """Inkscape shows standard error in a dialog, and reads it as UTF-8 whatever the locale."""
    line = PREFIX + " ".join(message.splitlines()) + "\n"
    sys.stderr.buffer.write(line.encode(errors="replace"))
    sys.stderr.buffer.flush()
