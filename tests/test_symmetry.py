"""Symmetric shapes get symmetric circles, pins and graphs, with every guarantee kept."""

import numpy as np
import pytest
import shapely
import shapely.affinity

from helpers import EXAMPLES, METHODS, discs, polygon
from sample_spheres import Shape, sample

MOTH = polygon(Shape.from_svg(EXAMPLES / "moth.svg"))


def assert_mirrored(result, degrees, slack):
    """About the y axis, turned by `degrees`."""
    back = np.exp(-1j * np.radians(degrees))
    centres, pins = (points @ (1, 1j) * back for points in (result.circles[:, :2], result.pins))
    radii = result.circles[:, 2]
    gaps = abs(centres + centres.conj()[:, None]) + abs(radii - radii[:, None])
    twins = gaps.argmin(axis=1)
    assert gaps.min(axis=1).max() < slack
    assert abs(pins + pins[twins].conj()).max() < slack
    assert {frozenset(e) for e in twins[result.edges]} == {frozenset(e) for e in result.edges}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("degrees", "count"), [(0, None), (25, 7), (90, 8), (133, 1)])
def test_a_turned_moth(method, degrees, count):
    moth = shapely.affinity.rotate(MOTH, degrees, origin=(0, 0))
    result = sample(moth, method, count=count)
    assert_mirrored(result, degrees, 0.05)
    assert len(result.mirrors) == 1
    assert len(result.circles) == (count or len(result.circles))
    assert shapely.contains_xy(moth, *result.pins.T).all()


@pytest.mark.parametrize("method", METHODS)
def test_small_errors_are_allowed_for_and_guarantees_hold(method):
    uneven = shapely.transform(MOTH, lambda p: p + 0.5 * np.sin(p[:, ::-1] / 17 + p / 23))
    result = sample(uneven, method, count=9)
    assert_mirrored(result, 0, 2.5)
    if method == "mat":
        assert uneven.contains(discs(result.circles, grow=-1e-3))
    else:
        assert discs(result.circles, grow=1e-2).contains(uneven)


@pytest.mark.parametrize("method", METHODS)
def test_a_star_keeps_all_its_mirrors(method):
    tips = np.exp(1j * np.pi * np.arange(12) / 6) * np.tile([50, 18], 6)
    result = sample(Shape.from_rings([np.column_stack([tips.real, tips.imag])]), method)
    assert len(result.mirrors) == 6
    for degrees in range(0, 180, 30):
        assert_mirrored(result, degrees, 0.01)


@pytest.mark.parametrize("method", ["sec", "tight"])
def test_no_edge_is_mirrored_across_a_slit(method):
    frame = shapely.Polygon([(-40, 0), (40, 0), (0, 120)]).exterior.buffer(3)
    result = sample(frame - shapely.box(10, 49.9, 50, 50.1), method, count=12)
    assert len(result.mirrors) == 1
    assert len(result.edges) == 11


def test_it_can_be_turned_off():
    assert len(sample(MOTH, symmetry="off").mirrors) == 0


def test_one_thin_tail_makes_a_shape_lopsided():
    tailed = MOTH | shapely.LineString([(50, 60), (110, 70)]).buffer(0.5)
    assert len(sample(tailed).mirrors) == 0


def test_an_odd_count_is_kept_where_no_pin_can_sit_on_the_mirror():
    wing = shapely.Polygon([(5, 0), (40, 10), (30, 50)])
    pair = wing | shapely.affinity.scale(wing, -1, 1, origin=(0, 0))
    assert [len(sample(pair, count=count).mirrors) for count in (4, 5)] == [1, 0]
    assert len(sample(pair, count=5).circles) == 5
