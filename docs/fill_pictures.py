"""Makes the gallery of Fill with Motifs, with the product: python3 dev.py pictures

Every picture uses the default options, apart from those that its caption names.
"""

from pictures import EXAMPLES, render, sheet

from sample_spheres import Shape, fill_svg

# The container and the motifs of each example.
OBJECTS = {
    "leaves": ("heart", "maple oak ginkgo birch willow"),
    "fish": ("pond", "koi carp minnow"),
    "tile": ("tile", "tulip daisy sprig berries bird bud"),
    "wreath": ("ring", "feather plume petal"),
    "portrait": ("frame", "maple oak ginkgo birch willow"),
    "badge": ("badge", "starfish shell whale coral crab"),
}
MOSAIC = {"picture": "sitter", "colour": "picture", "size_by": "detail"}
PALETTE = "#1f6f78,#5aa9a0,#e9b44c,#c8553d"


def path(example):
    return EXAMPLES / "fill" / f"{example}.svg"


def filled(example, **options):
    container, motifs = OBJECTS[example]
    document = fill_svg(path(example), container=container, motifs=motifs.split(), **options)
    # The picture of a mosaic is hidden, as the manual says.
    return document.replace(b'id="sitter"', b'id="sitter" display="none"')


def panel(example, caption, **options):
    """A fill in a square around its container."""
    x0, y0, x1, y1 = Shape.from_svg(path(example), ids=[OBJECTS[example][0]]).bounds
    side = 1.06 * max(x1 - x0, y1 - y0)
    view = ((x0 + x1 - side) / 2, (y0 + y1 - side) / 2, side, side)
    return render(filled(example, **options), view, 500), caption


def gallery():
    guides = ["current", "eddy"]
    rows = [
        [
            panel("leaves", "A light scatter: gap 2.5%, mirrored", gap="2.5%", mirror=True),
            panel("fish", "Along two guides, bend 1", direction="guides", guides=guides, bend=1),
            panel("tile", "Seamless tile", tile=True),
        ],
        [
            panel("wreath", "Away from the centre", direction="radial"),
            panel("badge", "Avoiding the lettering", avoid="logo"),
            panel("wreath", "Along the outline, bend 1", direction="outline", bend=1),
        ],
        [
            panel("leaves", "Each motif once", each_once=True),
            panel(
                "portrait",
                "A mosaic, sized by detail, along the edges",
                **MOSAIC,
                direction="edges",
            ),
            panel("leaves", "A palette, in steps of 90 degrees", palette=PALETTE, angle_step=90),
        ],
    ]
    sheet("fill-gallery.png", rows)


if __name__ == "__main__":
    gallery()
