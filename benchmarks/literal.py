"""The paper's method as it is written, in plain NumPy, SciPy and Shapely. The yardstick."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.cluster.vq import vq


@dataclass(frozen=True)
class Settings:
    """How many points stand for the shape, and the most rounds of clustering."""

    on_outline: int
    inside: int
    rounds: int

    def __str__(self):
        return f"{self.on_outline + self.inside:,} points and {self.rounds} rounds"


def sample_points(region, settings):
    """Even points along the outline and seeded ones inside, sorted by y and then x."""
    on_outline, inside = settings.on_outline, settings.inside
    along = np.linspace(0, 1, on_outline, endpoint=False)
    found = [
        shapely.get_coordinates(
            shapely.line_interpolate_point(region.boundary, along, normalized=True)
        )
    ]
    random = np.random.default_rng(2020)
    while sum(map(len, found)) < on_outline + inside:
        throws = random.uniform(region.bounds[:2], region.bounds[2:], (inside, 2))
        found.append(throws[shapely.contains_xy(region, *throws.T)])
    points = np.concatenate(found)[: on_outline + inside]
    return points[np.argsort(points[:, 1] + 1j * points[:, 0])]


def separated(points, count):
    """The first `count` points that are a gap apart, for the widest gap that gives so many."""
    gap = np.linalg.norm(np.ptp(points, axis=0)) / np.sqrt(count)
    while True:
        allowed, picks = np.ones(len(points), bool), []
        while allowed.any() and len(picks) < count:
            picks.append(points[allowed.argmax()])
            allowed &= np.linalg.norm(points - picks[-1], axis=1) > gap
        if len(picks) == count:
            return np.array(picks)
        gap *= 0.85


def cluster(points, count, rounds):
    """Algorithm 2: rows of x, y and radius."""
    centres = separated(points, count)
    for _ in range(rounds):
        labels = vq(points, centres)[0]
        groups = [points[labels == label] for label in np.unique(labels)]
        lines = [shapely.linestrings(np.vstack([group, group[:1]])) for group in groups]
        x0, y0, x1, y1 = shapely.bounds(shapely.minimum_bounding_circle(lines)).T
        moved = np.column_stack([x0 + x1, y0 + y1]) / 2
        done = np.array_equal(moved, centres)
        centres = moved
        if done:
            break
    return np.column_stack([centres, (x1 - x0) / 2])


def four_measures(region, circles):
    discs = [shapely.Point(x, y).buffer(r, quad_segs=32) for x, y, r in circles]
    pairs = [(a, b) for i, a in enumerate(discs) for b in discs[:i] if a.intersects(b)]
    total, links = sum(disc.area for disc in discs), len(discs) - 1
    within, uneven = 0, []
    for disc, (x, y, r) in zip(discs, circles, strict=True):
        squares = shapely.box(
            x, y, x + r * np.array([1, -1, -1, 1]), y + r * np.array([1, 1, -1, -1])
        )
        parts = shapely.area(shapely.intersection(disc & region, squares))
        within += parts.sum()
        uneven.append(2 * abs(parts[:2] - parts[2:]).sum() / max(disc.area, 1e-300))
    overlap = 2 * sum((a & b).area for a, b in pairs) / total
    adjacency = 2 * abs(len(pairs) - links) / (3 * links) if links > 1 else 0
    return np.minimum([overlap, 1 - within / total, adjacency, np.mean(uneven)], 1)


def scan(region, counts, settings, weights=(1, 1, 2, 1)):
    """The circles of the count with the least band-normalised cost."""
    points = sample_points(region, settings)
    results = [cluster(points, count, settings.rounds) for count in counts]
    table = np.array([four_measures(region, circles) for circles in results])
    return results[np.argmin(table / (table.mean(axis=0) + 1e-12) @ weights)]
