"""The smallest enclosing circle and the medial axis, beside compiled libraries."""

import miniball
import numpy as np
import pyvoronoi
import shapely

from sample_spheres import Shape, _core, smallest_enclosing_circle
from timing import ms, seconds, table


def enclosing(count):
    points = np.random.default_rng(count).uniform(size=(count, 2))
    line = shapely.linestrings(points)  # made beforehand, and the quickest form for Shapely
    assert np.isclose(smallest_enclosing_circle(points)[2], shapely.minimum_bounding_radius(line))
    ours = seconds(lambda: smallest_enclosing_circle(points), 9)
    others = [
        seconds(lambda: shapely.minimum_bounding_radius(line)),
        seconds(lambda: miniball.Miniball(points)),
    ]
    return [f"{count:,}", ms(ours), *map(ms, others), f"{min(others) / ours:.1f}x"]


def axis(path):
    """Boost gets the same polygon. Its time is the diagram's alone: nothing is pruned or read."""
    shape = Shape.from_svg(path)
    size = shape._region.frame[2]
    segments = [
        pair
        for ring in shape._region.unit_rings()
        for pair in np.stack([ring, np.roll(ring, -1, 0)], 1).tolist()
    ]

    def boost():
        diagram = pyvoronoi.Pyvoronoi(2**24)
        for segment in segments:
            diagram.AddSegment(segment)
        return seconds(diagram.Construct, 1)

    balls = _core.medial_axis(shape._region, 1.0)[0]
    clearances = shapely.distance(
        shapely.geometry.shape(shape).boundary, shapely.points(balls[:, :2])
    )
    error = np.percentile(abs(clearances - balls[:, 2]), 99) / size
    return (
        seconds(lambda: _core.medial_axis(shape._region, 1.0)),
        min(boost() for _ in range(5)),
        error,
    )


def report(files):
    rows = [enclosing(10**power) for power in range(3, 7)]
    table(
        "Smallest enclosing circle",
        ["Points", "Ours", "Shapely", "Miniball", "Faster than both"],
        rows,
    )
    ours, boost, error = np.array([axis(path) for path in files]).T
    row = [
        ms(np.median(ours)),
        ms(np.median(boost)),
        f"{np.median(boost / ours):.1f}x",
        f"{np.median(error):.1e}",
    ]
    table(
        "Medial axis, median",
        ["Ours", "Boost", "Faster", "Radius error over size, 99th percentile"],
        [row],
    )
