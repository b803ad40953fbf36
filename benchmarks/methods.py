"""The speed and the spill of the covers, beside the literal method.

Both sides start from the polygon, run on one thread, and take no account of symmetry.
"""

import textwrap
from functools import partial

import numpy as np
import shapely

import literal
from figures import ms, ratio, table
from sample_spheres import Shape, sample
from timing import cores, seconds, with_threads

LITERAL = literal.Settings(on_outline=1000, inside=2000, rounds=50)
# What the core gives `sec` for up to 24 circles: 14 points a circle on the outline, 9 inside.
MATCHED = literal.Settings(on_outline=336, inside=216, rounds=10)

LEAST, MOST = 2, 24
COUNT = 12


def polygon(shape):
    return shapely.make_valid(shapely.geometry.shape(shape))


def scan_times(shape):
    """The literal scan at its own settings and at ours, then our scan, and our winner alone."""
    theirs = partial(literal.scan, polygon(shape), range(LEAST, MOST + 1))
    ours = partial(sample, shape, symmetry="off")
    scan = partial(ours, min_count=LEAST, max_count=MOST, count_rule="paper")
    return [
        seconds(lambda: theirs(LITERAL), 2),
        seconds(lambda: theirs(MATCHED)),
        seconds(scan),
        seconds(partial(ours, count=len(scan().circles))),
    ]


def literal_cover(shape, settings):
    """The time and the spill of the literal method at one count."""
    region = polygon(shape)

    def circles():
        return literal.cluster(literal.sample_points(region, settings), COUNT, settings.rounds)

    x, y, r = circles().T
    union = shapely.union_all(shapely.buffer(shapely.points(x, y), r, quad_segs=64))
    return seconds(circles, 3), (union - region).area / region.area


def our_cover(shape, method):
    """The time and the spill of one of our methods at one count."""
    run = partial(sample, shape, method, count=COUNT, symmetry="off")
    return seconds(run, 3), run().fit.spill


def measure(files):
    """Total times of the scans, and total times and mean spills of the covers."""
    shapes = [Shape.from_svg(path) for path in files]
    scans = np.sum([scan_times(shape) for shape in shapes], axis=0)
    covers = np.array(
        [
            [literal_cover(shape, LITERAL), our_cover(shape, "sec"), our_cover(shape, "tight")]
            for shape in shapes
        ]
    )
    return scans, covers[..., 0].sum(axis=0), covers[..., 1].mean(axis=0)


def default_times(files):
    """The total time of each method as a user meets it: from the file, with default options."""

    def time(path, method):
        return seconds(lambda: sample(Shape.from_svg(path), method), 3)

    return {method: sum(time(path, method) for path in files) for method in ("sec", "tight", "mat")}


def report(files):
    (own, matched, scan, winner), times, spills = with_threads(1, measure, files)
    total = f"Time for {len(files)} files"

    rows = [
        [str(settings), ms(time), work, ms(ours), ratio(time, ours)]
        for settings, time, work, ours in (
            (MATCHED, matched, "The whole call", scan),
            (MATCHED, matched, "The scan alone", scan - winner),
            (LITERAL, own, "The whole call", scan),
        )
    ]
    yield "scan", table(["Literal, with", total, "`sec`", "Time", "Literal / `sec`"], rows)

    names = (f"Literal, with {LITERAL}", "`sec`", "`tight`")
    rows = [
        [name, ms(time), ratio(time, times[0]), f"{spill:.2f}"]
        for name, time, spill in zip(names, times, spills, strict=True)
    ]
    yield "one count", table([f"{COUNT} circles", total, "Time / literal", "Mean spill"], rows)

    rows = [
        [f"`{method}`", ms(time)]
        for method, time in with_threads(cores(), default_times, files).items()
    ]
    yield "defaults", table(["Method", total], rows)

    headline = (
        f"On the examples, with symmetry off and one thread, choosing among {LEAST} to {MOST} "
        f"circles is {float(ratio(matched, scan)):.0f} times as fast as the paper's method in NumPy "
        f"given as many points and rounds. With {COUNT} circles and symmetry off, the area that "
        f"sticks out averages {spills[1]:.0%} of the shape's area for `sec`, {spills[2]:.0%} "
        f"for `tight`, and {spills[0]:.0%} for the paper's method."
    )
    yield "headline", textwrap.fill(headline, 100)
