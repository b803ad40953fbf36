"""Upgrading the records of earlier formats, in place. No other code knows those formats."""

from .._errors import PoseError
from .._svg import layers, marks
from .._svg.drawing import Drawing


def upgrade(drawing: Drawing) -> None:
    """Brings all the rigs of a document to the present format."""
    versions = {
        layer: marks.versioned_record(layer, marks.INDEX)[0]
        for layer in layers.find(drawing, "pins")
    }
    if old := [layer for layer, version in versions.items() if version < marks.FORMAT_VERSION]:
        from . import format1, format2

        try:
            format1.upgrade(drawing, [layer for layer in old if versions[layer] == 1])
        except (KeyError, TypeError, IndexError, AttributeError, ZeroDivisionError):
            raise PoseError("a stored rest pose is damaged; delete the pins layer") from None
        format2.upgrade(drawing, old)
