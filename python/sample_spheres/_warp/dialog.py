"""The Puppet Warp dialog."""

from .._dialog import Buttons, Dialog, Note

WARP = Dialog(
    "warp",
    "Puppet Warp",
    [
        Note(
            "Rig the artwork, drag or rotate its pins with the selector, then apply. To correct "
            "the rig, move, duplicate or delete pins, and rebind."
        ),
        Buttons("action"),
        "bones",
        "discard_edits",
    ],
)
