"""The speed and the spill of the covers, beside the literal method."""

import numpy as np
import shapely

import literal
from sample_spheres import Shape, sample
from timing import ms, seconds, table


def measure(path):
    shape = Shape.from_svg(path)
    region = shapely.make_valid(shapely.geometry.shape(shape))
    x, y, r = literal.cluster(literal.sample_points(region), 12).T
    plain = shapely.union_all(shapely.buffer(shapely.points(x, y), r, quad_segs=64))
    return (
        seconds(lambda: literal.scan(region, range(2, 25)), 1),
        seconds(lambda: sample(Shape.from_svg(path), min_count=2, max_count=24)),
        seconds(lambda: sample(Shape.from_svg(path), "tight", count=12), 3),
        (plain - region).area / region.area,
        *(sample(shape, method, count=12, symmetry="off").fit.spill for method in ("sec", "tight")),
    )


def report(files):
    plain, scan, tight, *spills = np.array([measure(path) for path in files]).T
    rows = [
        [name, ms(np.median(time)), f"{np.median(plain / time):.0f}x"]
        for name, time in (
            ("literal scan, 2 to 24", plain),
            ("`sec` scan, 2 to 24", scan),
            ("`tight`, 12", tight),
        )
    ]
    table(
        f"Speed from the file, median of {len(files)} files",
        ["Work", "Time", "Faster than the literal scan"],
        rows,
    )
    table(
        "Median spill of 12 circles",
        ["literal", "`sec`", "`tight`"],
        [[f"{np.median(s):.2f}" for s in spills]],
    )
