"""What the editor needs of whoever starts it."""

from collections.abc import Callable
from typing import NamedTuple


class Host(NamedTuple):
    file_name: str | None
    """Where Done writes, unless the result goes back to Inkscape."""
    save: Callable[[bytes], None]
    """Takes the result. If it raises an error, the editor keeps the work in a file of its own."""
    announce: Callable[[str], None] | None
    """Tells the user the page's address. Without it, only a browser that the editor opens can."""
    opens_browser: bool
    patience: float
    """The seconds that a browser has to connect."""
