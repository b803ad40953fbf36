"""Pose and Animate has no dialog: it opens the editor at once."""

from .._dialog import Dialog

EDIT = Dialog("edit", "Pose and Animate", [], fixed={"renderer": "inkscape"}, has_own_window=True)
