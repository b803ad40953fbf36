"""The smallest enclosing circle and the medial axis, beside compiled libraries."""

import miniball
import numpy as np
import pyvoronoi
import shapely

import internals
from figures import ms, ratio, table
from sample_spheres import Shape, smallest_enclosing_circle
from timing import seconds, with_threads

# Boost takes integer coordinates. This many steps span the shape.
BOOST_STEPS = 2**24


def enclosing_row(count):
    points = np.random.default_rng(count).uniform(size=(count, 2))
    line = shapely.linestrings(points)  # made beforehand, and the quickest form for Shapely
    assert np.isclose(smallest_enclosing_circle(points)[2], shapely.minimum_bounding_radius(line))
    ours = seconds(lambda: smallest_enclosing_circle(points), 9)
    geos = seconds(lambda: shapely.minimum_bounding_radius(line))
    ball = seconds(lambda: miniball.Miniball(points))
    return [f"{count:,}", ms(ours), ms(geos), ms(ball), ratio(min(geos, ball), ours)]


def enclosing_rows():
    return [enclosing_row(10**power) for power in range(3, 7)]


def axis(path):
    """Our time, pyvoronoi's time for the same polygon, and our radii's error over the size."""
    shape = Shape.from_svg(path)
    low, high = np.reshape(shape.bounds, (2, 2))
    size = max(high - low)
    rings = [(ring - (low + high) / 2) / size for ring in shape.rings]
    segments = [
        pair for ring in rings for pair in np.stack([ring, np.roll(ring, -1, 0)], 1).tolist()
    ]

    def boost():
        diagram = pyvoronoi.Pyvoronoi(BOOST_STEPS)
        for segment in segments:
            diagram.AddSegment(segment)
        # This also builds pyvoronoi's index maps, and has no way to leave them out.
        return seconds(diagram.Construct, 1)

    balls = internals.medial_balls(shape)
    outline = shapely.geometry.shape(shape).boundary
    clearances = shapely.distance(outline, shapely.points(balls[:, :2]))
    error = np.percentile(abs(clearances - balls[:, 2]), 99) / size
    return seconds(lambda: internals.medial_balls(shape)), min(boost() for _ in range(5)), error


def axis_row(files):
    ours, boost, errors = np.array([axis(path) for path in files]).T
    return [ms(ours.sum()), ms(boost.sum()), ratio(boost.sum(), ours.sum()), f"{errors.max():.3%}"]


def report(files):
    header = ["Points", "Ours", "Shapely", "Miniball", "The faster of those / ours"]
    yield "enclosing circle", table(header, with_threads(1, enclosing_rows))
    header = [f"Ours, {len(files)} files", "pyvoronoi", "pyvoronoi / ours", "Radius error"]
    yield "medial axis", table(header, [with_threads(1, axis_row, files)])
