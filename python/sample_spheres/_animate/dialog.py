"""The entries in Inkscape's File > Save a Copy."""

from .._dialog import Dialog, FileType, Note

_NOTE = Note("Every rigged figure plays. A drawing without a rig is taken as one figure.")
_WIDGETS = (_NOTE, "motion", "speed", "amount", "fps", "width", "background")

# Inkscape finds a type by its ending. With a plain .svg, it could take this one for Save.
SAVING = (
    Dialog(
        "save_svg", "Animated SVG", _WIDGETS, saves=FileType("svg", ".anim.svg", "image/svg+xml")
    ),
    Dialog(
        "save_lottie",
        "Lottie animation",
        _WIDGETS,
        saves=FileType("lottie", ".json", "video/lottie+json"),
    ),
    Dialog("save_gif", "Animated GIF", _WIDGETS, saves=FileType("gif", ".gif", "image/gif")),
)
