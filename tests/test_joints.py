"""The joints method, on drawings whose joints are known."""

import subprocess
import sys

import numpy as np
import pytest
import shapely

from helpers import EXAMPLES, ROOT, polygon, scribble, svg
from sample_spheres import Shape, sample


def strokes(*paths, more=""):
    """A shape of round strokes, each given as its width and its path data."""
    lines = "".join(f'<path stroke-width="{width}" d="{data}"/>' for width, data in paths)
    style = 'fill="none" stroke="black" stroke-linecap="round" stroke-linejoin="round"'
    return Shape.from_svg(svg(f"<g {style}>{lines}</g>{more}"))


BODY = [(16, "M50 30V55"), (6, "M10 30H90"), (7, "M30 100L50 55L70 100"), (9, "M50 30V8")]
FINGERS = (1.2, "M90 30l8 -4M90 30h9M90 30l8 4")
FIGURE = strokes(*BODY)
RING = strokes((6, "M0 50A50 50 0 0 0 100 50A50 50 0 0 0 0 50"))
DISC = Shape.from_svg(svg('<circle cx="3" cy="4" r="2"/>'))
SHAPES = {
    "figure": FIGURE,
    "ring": RING,
    "disc": DISC,
    "square": Shape.from_path_data("M0 0H1V1H0Z"),
    "parts": strokes((8, "M0 0H60L80 30"), (12, "M0 40L40 70")),
    "outline": strokes((0.8, "M0 0H60Q100 20 60 50L20 80Z M60 0V50")),
    "scribble": Shape.from_rings([scribble(3)]),
    "fox": Shape.from_svg(EXAMPLES / "fox.svg"),
    "runner": Shape.from_svg(EXAMPLES / "runner.svg"),
}
each_shape = pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)

BARS = {
    "figure": (12, 0.87),
    "ring": (16, 0.87),
    "disc": (1, 0.99),
    "square": (5, 0.95),
    "parts": (6, 0.99),
    "outline": (12, 0.92),
    "scribble": (25, 0.89),
    "fox": (16, 0.83),
    "runner": (12, 0.92),
}
"""For each shape, the most pins and the least intersection over union.

Each fit is 0.01 to 0.02 below what the method reaches. The pins are bounded too, since more of them
would buy any fit.
"""


def joints(shape, **options):
    return sample(shape, method="joints", **options)


def misses(result, places):
    """How far each place is from the nearest pin."""
    return np.linalg.norm(np.array(places)[:, None] - result.pins, axis=2).min(axis=1)


def capsules(result):
    discs = shapely.buffer(shapely.points(result.pins), result.circles[:, 2], quad_segs=64)
    hulls = [shapely.convex_hull(discs[a].union(discs[b])) for a, b in result.edges]
    return shapely.union_all([*discs, *hulls])


def test_a_disc_is_one_joint():
    np.testing.assert_allclose(joints(DISC).circles, [[3, 4, 2]], atol=0.01)


@pytest.mark.parametrize("detail", [0.4, 1])
@pytest.mark.parametrize("elbow", [(50, 0), (45, 25)], ids=["straight", "bent"])
def test_an_arm_has_a_shoulder_an_elbow_and_a_hand(elbow, detail):
    result = joints(strokes((14, "M0 0L{} {}L100 0".format(*elbow))), detail=detail)
    assert (len(result.pins), len(result.edges)) == (3, 2)
    assert misses(result, [(0, 0), elbow, (100, 0)]).max() < 2
    np.testing.assert_allclose(result.circles[:, 2], 7, atol=0.4)


def test_straight_limbs_get_ends_and_middles():
    result = joints(FIGURE)
    assert misses(result, [(10, 30), (90, 30), (30, 100), (70, 100), (50, 8)]).max() < 2
    assert misses(result, [(26, 30), (74, 30), (38, 82), (62, 82)]).max() < 6
    assert len(result.edges) + 1 == len(result.pins) <= 16


def test_fingers_specks_and_small_holes_wait_for_detail():
    shape = strokes(*BODY, FINGERS, more='<circle cx="15" cy="70" r="1.5"/>')
    small = [(98, 26), (99, 30), (98, 34), (15, 70)]
    assert (misses(joints(shape), small) < 3).sum() <= 1
    assert misses(joints(shape, detail=3), small).max() < 3

    pierced = Shape.from_path_data("M0 0H100V20H0Z M48 8V12H52V8Z")
    coarse, fine = joints(pierced), joints(pierced, detail=3)
    assert len(coarse.edges) == len(coarse.pins) - 1
    assert len(fine.edges) == len(fine.pins)
    assert shapely.intersects_xy(polygon(pierced), coarse.pins).all()


def test_loops_and_parts_are_kept():
    for name, parts_less_loops in [("ring", 0), ("parts", 2), ("outline", -1)]:
        result = joints(SHAPES[name])
        assert len(result.pins) - len(result.edges) == parts_less_loops


@each_shape
def test_pins_and_bones_are_on_the_artwork(shape):
    result, artwork = joints(shape), polygon(shape)
    np.testing.assert_array_equal(result.pins, result.circles[:, :2])
    assert shapely.intersects_xy(artwork, result.pins).all()
    bones = shapely.MultiLineString(result.pins[result.edges].tolist())
    assert bones.difference(artwork).length <= 0.02 * bones.length


@each_shape
def test_the_fit_is_that_of_the_capsules(shape):
    result, artwork = joints(shape), polygon(shape)
    union = capsules(result)
    outside = union.difference(artwork)
    assert result.fit.covered == pytest.approx((union.area - outside.area) / artwork.area, abs=3e-3)
    assert result.fit.spill == pytest.approx(outside.area / artwork.area, abs=3e-3)
    size = np.ptp(np.concatenate(shape.rings), axis=0).max()
    assert artwork.buffer(result.fit.protrusion + 2e-3 * size).covers(union)
    assert not artwork.buffer(result.fit.protrusion - 2e-3 * size).covers(union)


@pytest.mark.parametrize("name", SHAPES)
def test_few_capsules_fit_closely(name):
    most_pins, least_fit = BARS[name]
    result, artwork = joints(SHAPES[name]), polygon(SHAPES[name])
    union = capsules(result)
    assert union.intersection(artwork).area / union.union(artwork).area > least_fit
    assert len(result.pins) <= most_pins


@pytest.mark.parametrize("count", [None, 9, 20])
def test_joints_and_bones_are_mirrored(count):
    result = joints(FIGURE, count=count)
    assert len(result.mirrors) == 1
    images = result.circles * [-1, 1, 1] + [100, 0, 0]
    apart = np.linalg.norm(images[:, None] - result.circles, axis=2)
    assert apart.min(axis=1).max() < 0.1
    assert set(map(frozenset, apart.argmin(axis=1)[result.edges])) == set(
        map(frozenset, result.edges)
    )
    assert len(joints(FIGURE, count=count, symmetry="off").mirrors) == 0


@each_shape
@pytest.mark.parametrize("count", [1, 2, 7, 12, 101])
def test_the_count_is_exact(shape, count):
    result = joints(shape, count=count)
    assert len(np.unique(result.pins, axis=0)) == len(result.pins) == count
    assert (result.circles[:, 2] > 0).all()
    assert shapely.distance(polygon(shape), shapely.points(result.pins)).max() < 1e-6


def test_the_count_stays_in_its_range():
    assert 30 <= len(joints(FIGURE, min_count=30).pins) <= 31
    assert 6 <= len(joints(FIGURE, max_count=7).pins) <= 7
    wide = joints(FIGURE, min_count=2, max_count=50)
    np.testing.assert_array_equal(wide.circles, joints(FIGURE).circles)


def test_the_axis_comes_on_request():
    assert joints(FIGURE, axis=True).axis
    assert not joints(FIGURE).axis


def test_the_fitting_script_finds_each_of_its_constants():
    listing = subprocess.check_output([sys.executable, ROOT / "benchmarks/fit_joints.py"])
    assert b"| bends::JOINT_PRICE |" in listing
