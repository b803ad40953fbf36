"""The Puppet Warp dialog."""

from .._dialog import Buttons, Dialog, Note

WARP = Dialog(
    "warp",
    "Puppet Warp",
    [
        Note(
            "Sample the artwork, drag its pins with the selector, then apply. To add a joint, "
            "duplicate a pin or draw a circle in the pins layer, and apply before you drag it."
        ),
        Buttons("action"),
        "discard_edits",
    ],
)
