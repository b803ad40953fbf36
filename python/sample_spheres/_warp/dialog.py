"""The Puppet Warp dialog."""

from .._dialog import TAB, Buttons, Dialog, Note, Page, Tabs

_POSE = Page(
    "pose",
    "Pose",
    [
        Note(
            "Rig the artwork, drag or rotate its pins with the selector, then apply. To correct "
            "the rig, move, duplicate or delete pins, and rebind."
        ),
        Buttons("action"),
    ],
)
_SAVE = Page(
    "save",
    "Save a pose",
    [Note("Poses the artwork by its pins, and stores that pose in the rig."), "save_pose"],
)
_RECALL = Page(
    "recall",
    "Recall a pose",
    [Note("Gives the figure a pose that was saved. The pose rest is always there."), "pose"],
)

# Inkscape remembers what was typed. If a name counted on every tab, each later Apply would recall
# or overwrite that pose.
WARP = Dialog("warp", "Puppet Warp", [Tabs([_POSE, _SAVE, _RECALL], TAB), "bones", "discard_edits"])
