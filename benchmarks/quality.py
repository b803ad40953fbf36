"""How good the circles are. Nothing here is timed, so the figures repeat exactly."""

import numpy as np

from figures import table
from sample_spheres import Shape, sample

DISC = '<svg xmlns="http://www.w3.org/2000/svg"><circle r="1"/></svg>'

# Each shape, and the least known radius with which 1 to 12 equal circles cover it.
COVERINGS = {
    "Square": (
        Shape.from_path_data("M0 0H1V1H0Z"),
        "0.7071 0.5590 0.5039 0.3536 0.3262 0.2987 0.2743 0.2603 0.2306 0.2182 0.2125 0.2023",
    ),
    "Equilateral triangle": (
        Shape.from_rings([[(0, 0), (1, 0), (0.5, 3**0.5 / 2)]]),
        "0.5774 0.5 0.2887 0.2679 0.25 0.1925 0.1852 0.1770 0.1667 0.1443 0.1411 0.1373",
    ),
    "Disc": (
        Shape.from_svg(DISC),
        "1 1 0.8660 0.7071 0.6094 0.5559 0.5 0.4450 0.4142 0.3949 0.3801 0.3611",
    ),
}

RULES = ("balanced", "paper", "area")


def excesses(shape, radii, symmetry):
    """For each count, the share by which our largest radius exceeds the best known."""
    return [
        sample(shape, count=count, symmetry=symmetry).circles[:, 2].max() / float(best) - 1
        for count, best in enumerate(radii.split(), 1)
    ]


def covering_row(name, shape, radii):
    row = [name]
    for symmetry in ("off", "auto"):
        found = excesses(shape, radii, symmetry)
        row += [f"{np.median(found):.1%}", f"{max(found):.1%}"]
    return row


def count_row(path):
    shape = Shape.from_svg(path)
    return [f"`{path.name}`", *(len(sample(shape, count_rule=rule).circles) for rule in RULES)]


def report(files):
    header = ["Shape", "Symmetry off: median", "Worst", "Default symmetry: median", "Worst"]
    rows = [covering_row(name, *known) for name, known in COVERINGS.items()]
    yield "coverings", table(header, rows)
    yield "counts", table(["File", *(f"`{rule}`" for rule in RULES)], map(count_row, files))
