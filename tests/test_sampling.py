"""The three methods, against closed forms and Shapely."""

import itertools
import math

import numpy as np
import pytest
import shapely

from helpers import EXAMPLES, METHODS, discs, polygon, scribble, svg
from sample_spheres import LimitError, OptionError, Shape, sample

SQUARE = Shape.from_path_data("M0 0H1V1H0Z")
TRIANGLE = Shape.from_rings([[(0, 0), (1, 0), (0.5, math.sqrt(3) / 2)]])
DISC = Shape.from_svg(svg('<circle r="1"/>'))
RUNNER = Shape.from_svg(EXAMPLES / "runner.svg")
FOX = Shape.from_svg(EXAMPLES / "fox.svg")

# The least known radius of 1 to 12 equal circles that cover each shape.
COVERINGS = {
    SQUARE: "0.7071 0.5590 0.5039 0.3536 0.3262 0.2987 0.2743 0.2603 0.2306 0.2182 0.2125 0.2023",
    TRIANGLE: "0.5774 0.5 0.2887 0.2679 0.25 0.1925 0.1852 0.1770 0.1667 0.1443 0.1411 0.1373",
    DISC: "1 1 0.8660 0.7071 0.6094 0.5559 0.5 0.4450 0.4142 0.3949 0.3801 0.3611",
}


def beads(count, degrees=0):
    row = "".join(f'<circle cx="{19 * i}" r="10"/>' for i in range(count))
    return Shape.from_svg(svg(f'<g transform="rotate({degrees})">{row}</g>'))


def drawn_discs(circles, degrees=0):
    art = "".join(f'<circle cx="{x}" cy="{y}" r="{r}"/>' for x, y, r in circles)
    return Shape.from_svg(svg(f'<g transform="rotate({degrees})">{art}</g>'))


def plotted(lines, width, more=""):
    """Lines through complex points, in a drawing of size 1000."""
    data = "".join("M" + "L".join(f"{p.real} {p.imag}" for p in line) for line in lines)
    path = f'<path d="{data}" fill="none" stroke="red" stroke-width="{width}"/>'
    return Shape.from_svg(svg(path + more))


def components(result, without=None):
    labels = list(range(len(result.circles)))
    for a, b in (edge for index, edge in enumerate(result.edges) if index != without):
        labels = [labels[a] if label == labels[b] else label for label in labels]
    return len(set(labels))


@pytest.mark.parametrize("method", ["sec", "tight"])
@pytest.mark.parametrize("seed", range(8))
def test_covers_hold_all_of_a_scribble_and_pins_are_on_it(method, seed):
    shape = Shape.from_rings([scribble(seed)], ["evenodd", "nonzero"][seed % 2])
    result, region = sample(shape, method, count=2 + 2 * seed), polygon(shape)
    assert len(result.circles) == 2 + 2 * seed
    assert region.difference(discs(result.circles, grow=1e-3)).area == 0
    assert shapely.contains_xy(region, *result.pins.T).all()
    assert len(np.unique(result.pins, axis=0)) == len(result.pins)
    well_inside = shapely.contains_xy(region.buffer(-0.05), *result.circles[:, :2].T)
    assert (result.pins[well_inside] == result.circles[well_inside, :2]).all()
    # Circles that do not touch are joined only where a limb would otherwise come off.
    for index, (a, b) in enumerate(result.circles[result.edges]):
        do_touch = math.dist(a[:2], b[:2]) < 1.001 * (a[2] + b[2])
        assert do_touch or components(result, without=index) > components(result)


@pytest.mark.parametrize("seed", range(12))
def test_balls_are_inside_touch_and_keep_their_spacing(seed):
    shape, spacing = Shape.from_rings([scribble(seed)]), [0.3, 0.8, 1][seed % 3]
    circles, region = sample(shape, "mat", spacing=spacing).circles, polygon(shape)
    centres = shapely.points(circles[:, :2])
    assert shapely.contains(region, centres).all()
    assert shapely.distance(region.boundary, centres) == pytest.approx(circles[:, 2])
    assert circles[0, 2] > shapely.maximum_inscribed_circle(region, 0.01).length - 0.15
    for a, b in itertools.combinations(circles, 2):
        assert math.dist(a[:2], b[:2]) > spacing * (a[2] + b[2]) - 1e-9


@pytest.mark.parametrize("method", METHODS)
def test_measures_and_fit_agree_with_shapely(method):
    result, region = sample(FOX, method, count=9), polygon(FOX)
    each = [discs(circle[None]) for circle in result.circles]
    total, union = sum(disc.area for disc in each), discs(result.circles)
    pairs = list(itertools.permutations(each, 2))

    def unevenness(disc, x, y, r):
        boxes = [
            shapely.box(x, y, x + i * r, y + j * r) for i, j in [(1, 1), (-1, 1), (-1, -1), (1, -1)]
        ]
        a, b, c, d = shapely.area(shapely.intersection(disc & region, boxes))
        return 2 * (abs(a - c) + abs(b - d)) / disc.area

    assert result.measures == pytest.approx(
        (
            min(sum((a & b).area for a, b in pairs) / total, 1),
            sum((disc - region).area for disc in each) / total,
            abs(sum(a.intersects(b) for a, b in pairs) - 16) / 24,
            np.mean([unevenness(d, *c) for d, c in zip(each, result.circles, strict=True)]),
        ),
        abs=1e-4,
    )
    areas = (union & region).area / region.area, (union - region).area / region.area
    assert result.fit[:2] == pytest.approx(areas, abs=1e-4)
    reach = result.fit.protrusion
    assert region.buffer(reach + 0.5).contains(union)
    assert reach < 1e-6 or not region.buffer(reach - 0.5).contains(union)


def test_sec_is_near_the_best_known_coverings():
    excess = [
        sample(shape, count=count, symmetry="off").circles[0, 2] / float(best) - 1
        for shape, radii in COVERINGS.items()
        for count, best in enumerate(radii.split(), 1)
    ]
    assert min(excess) > -1e-3
    assert np.median(excess) < 0.02
    assert max(excess) < 0.1


@pytest.mark.parametrize(
    ("shape", "count", "radius"), [(SQUARE, 2, 5**0.5 / 4), (SQUARE, 4, 2**0.5 / 4), (DISC, 7, 0.5)]
)
def test_sec_finds_the_proven_coverings(shape, count, radius):
    assert sample(shape, count=count, symmetry="off").circles[0, 2] == pytest.approx(
        radius, rel=0.01
    )


def test_tight_finds_the_discs_that_a_shape_is_made_of():
    made_of = np.array([[30, 50, 25], [62, 44, 14], [80, 58, 9], [84, 72, 6]])
    shape = Shape.from_geometry(discs(made_of))
    assert sample(shape, "tight", count=4).circles == pytest.approx(made_of, abs=0.1)


@pytest.mark.parametrize("shape", [FOX, RUNNER])
def test_tight_spills_far_less_than_sec(shape):
    assert sample(shape, "tight", count=12).fit.spill < 0.8 * sample(shape, count=12).fit.spill


@pytest.mark.parametrize("method", ["sec", "tight"])
def test_needless_circles_are_kept_with_pins_of_their_own(method):
    result = sample(DISC, method, count=2)
    assert (result.circles[:, 2] > 0).all()
    assert math.dist(*result.pins) > 0.01


@pytest.mark.parametrize("method", ["sec", "tight"])
@pytest.mark.parametrize(("count", "degrees"), [(1, 0), (2, 0), (3, 30), (5, 0), (5, 77), (8, 90)])
def test_the_automatic_count_counts_beads(method, count, degrees):
    assert len(sample(beads(count, degrees), method).circles) == count


def ring_of(count, distance, radius):
    places = distance * np.exp(2j * np.pi * np.arange(count) / count)
    return [(z.real, z.imag, radius) for z in places]


BEADS = {
    "pair": [(0, 0, 20), (24, 0, 9)],
    "barely joined": [(0, 0, 20), (24.8, 0, 5)],
    "nearly swallowed": [(0, 0, 20), (17, 0, 5)],
    "nearly equal": [(0, 0, 20), (30, 0, 19.7)],
    "crowded row": [(7 * i, 0, 10 + i % 3) for i in range(12)],
    "mouse": [(0, 0, 20), (-18, -18, 11), (18, -18, 11)],
    "cluster": [(0, 0, 20), (22, 6, 9), (-9, 21, 12), (-20, -9, 5), (30, 15, 6), (9, -22, 14)],
    "necklace": ring_of(11, 30, 10),
}


@pytest.mark.parametrize("method", ["sec", "tight"])
@pytest.mark.parametrize("degrees", [0, 37])
@pytest.mark.parametrize("name", BEADS)
def test_unequal_beads_get_a_circle_each(method, degrees, name):
    shape, right = drawn_discs(BEADS[name], degrees), np.array(BEADS[name])
    result = sample(shape, method)
    assert len(result.circles) == len(right)
    centres = result.circles[:, :2] @ (1, 1j) * np.exp(-1j * np.radians(degrees))
    errors = abs(centres[:, None] - right[:, :2] @ (1, 1j)) + abs(
        result.circles[:, 2:] - right[:, 2]
    )
    assert errors.min(axis=0).max() < 0.15
    assert (result.fit.covered, result.fit.spill < 0.005) == (1, True)
    assert (result.circles == sample(shape, method, count=len(right)).circles).all()


def test_a_bead_that_the_outline_does_not_show_is_found():
    result = sample(drawn_discs([(0, 0, 14), *ring_of(6, 18, 11)]))
    assert (len(result.circles), len(result.mirrors)) == (7, 6)
    assert result.fit.spill < 0.005


def test_beads_heed_the_count_options():
    cluster = drawn_discs(BEADS["cluster"])
    assert len(sample(cluster, max_count=4).circles) <= 4
    assert len(sample(cluster, min_count=8).circles) >= 8
    assert len(sample(cluster, max_spill=0.01).circles) == 6
    assert len(sample(cluster, weight_exterior=0).circles) < 6
    assert len(sample(cluster, count_rule="paper").costs) == 24


@pytest.mark.parametrize(
    "art",
    [
        '<ellipse rx="20" ry="15"/><ellipse cx="25" rx="12" ry="8"/>',
        '<circle r="10"/><circle cx="40" r="6"/><path d="M0 -2H40V2H0Z"/>',
        '<g fill="none" stroke="red"><circle r="10"/><circle cx="15" r="8"/></g>',
        '<path d="M0 0H10V10H0ZM8 8H14V14H8Z"/>',
    ],
)
def test_other_shapes_are_not_taken_for_beads(art):
    assert len(sample(Shape.from_svg(svg(art))).costs) > 1


def test_the_automatic_count_gives_a_runner_its_limbs():
    result = sample(RUNNER)
    assert list(result.costs) == list(range(1, 25))
    assert len(result.circles) == min(result.costs, key=result.costs.get) >= 9
    assert (result.circles == sample(RUNNER, count=len(result.circles)).circles).all()
    assert len(sample(RUNNER, weight_exterior=0.1).circles) < len(result.circles)


def test_a_disc_with_a_cut_out_is_not_covered_twice():
    badge = Shape.from_geometry(shapely.Point(0, 0).buffer(10) - shapely.box(-4, -6, 2, 3))
    assert sample(badge).measures.overlap < 0.9


def test_the_papers_cost_is_band_normalised_and_picks_one():
    result = sample(FOX, count_rule="paper")
    assert len(result.circles) == 1
    assert np.mean(list(result.costs.values())) == pytest.approx(1 + 1 + 2 + 1)
    only_adjacency = {f"weight_{name}": 0 for name in ("overlap", "exterior", "asymmetry")}
    assert sample(FOX, count_rule="paper", **only_adjacency).costs[2] == 0


def test_the_area_rule_takes_the_least_total_area():
    result = sample(beads(4), count_rule="area", min_count=2, max_count=6)
    assert len(result.circles) == 4
    assert result.costs[4] == pytest.approx(400 * math.pi / beads(4).area, rel=0.02)


def test_the_minimum_radius_bounds_the_scan_unless_counts_are_given():
    assert max(sample(FOX, min_radius=40).costs) == int(FOX.area / (math.pi * 1600))
    assert len(sample(FOX, min_radius=1000).circles) == 1
    assert max(sample(FOX, min_radius=1000, max_count=5).costs) == 5
    assert len(sample(FOX, min_radius=1000, min_count=3).circles) == 3


def test_max_spill_gives_the_fewest_circles_that_meet_it():
    result = sample(RUNNER, "tight", max_spill=0.9)
    assert (
        result.fit.spill <= 0.9 < sample(RUNNER, "tight", count=len(result.circles) - 1).fit.spill
    )
    with pytest.raises(OptionError, match="raise the maximum"):
        sample(RUNNER, "tight", max_spill=0.01, max_count=3)


def test_mat_keeps_the_largest_and_honours_the_minimum_radius():
    every = sample(FOX, "mat").circles
    assert (sample(FOX, "mat", count=5).circles == every[:5]).all()
    assert len(sample(FOX, "mat", count=5, min_radius=100).circles) == 5
    assert sample(FOX, "mat", min_radius=12).circles[:, 2].min() >= 12
    assert len(sample(FOX, "mat", spacing=0).circles) > 5 * len(every)
    teapot = Shape.from_svg(EXAMPLES / "teapot.svg")
    for length in ("3mm", "0.3cm", f"{300 / (teapot.bounds[2] - teapot.bounds[0])}%"):
        assert (
            sample(teapot, "mat", min_radius=length).circles
            == sample(teapot, "mat", min_radius=3).circles
        ).all()


@pytest.mark.parametrize("shape", [FOX, Shape.from_svg(EXAMPLES / "moth.svg")])
def test_mat_keeps_within_the_least_and_the_greatest_count(shape):
    every = sample(shape, "mat").circles
    more = len(every) + 9
    assert (
        sample(shape, "mat", max_count=5).circles == sample(shape, "mat", count=5).circles
    ).all()
    assert (sample(shape, "mat", min_count=2, max_count=more).circles == every).all()
    assert len(sample(shape, "mat", min_count=more).circles) == more
    assert len(sample(shape, "mat", min_count=6, min_radius=1000).circles) == 6
    assert len(sample(shape, "mat", count=7, max_count=3).circles) == 7
    assert sample(shape, "mat", max_spill=0.001).fit.spill <= 0.001


def test_mat_refuses_a_least_count_that_does_not_fit():
    with pytest.raises(OptionError, match=r"min-count is 3, but the mat .* lower min-count"):
        sample(DISC, "mat", min_count=3)


@pytest.mark.parametrize(
    ("method", "name", "value", "others"),
    [
        ("sec", "spacing", 0.5, {}),
        ("tight", "spacing", 1, {"count": 3}),
        ("tight", "axis_scale", 2, {}),
        ("mat", "count_rule", "paper", {}),
        ("mat", "weight_overlap", 3, {}),
        ("sec", "count_rule", "area", {"max_spill": 1}),
        ("tight", "weight_exterior", 3, {"max_spill": 1}),
        ("sec", "weight_adjacency", 1, {"count_rule": "area"}),
    ],
)
def test_an_option_without_a_meaning_is_refused(method, name, value, others):
    flag = name.replace("_", "-")
    with pytest.raises(OptionError, match=f"{flag} has no meaning for the {method} .* or leave"):
        sample(FOX, method, **{name: value}, **others)


@pytest.mark.parametrize("method", METHODS)
def test_defaults_and_what_a_count_overrides_are_not_refused(method):
    overridden = {"max_spill": 0.01, "count_rule": "area", "weight_overlap": 5, "min_count": 9}
    result = sample(FOX, method, count=4, spacing=0.8, axis=True, axis_scale=2, **overridden)
    assert len(result.circles) == 4


TURNS = np.linspace(0, 1, 1500)
PLOTS = {
    "spiral": [(20 + 480 * TURNS) * np.exp(16j * np.pi * TURNS)],
    "hatching": [[30 * i, 31 * i + 100 + 1000j] for i in range(30)],
    "crossing": [10 * scribble(seed, 2) @ (1, 1j) for seed in range(25)],
    "grid": [
        line for i in range(0, 1001, 100) for line in ([i, i + 1000j], [i * 1j, i * 1j + 1000])
    ],
    "nearly mirrored": [[x, x + 1000j] for x in (0, 100, 300, 500, 700.7, 900.7, 1000)],
}


@pytest.mark.parametrize("name", PLOTS)
@pytest.mark.parametrize(
    ("width", "blobs"),
    [(1, ""), (0.1, ""), (0.3, '<circle cx="300" cy="300" r="50"/><path d="M90 9h70v40h-70z"/>')],
)
def test_mat_puts_balls_all_along_hairlines(name, width, blobs):
    shape = plotted(PLOTS[name], width, blobs)
    circles = sample(shape, "mat").circles
    assert len(circles) > 200
    assert np.median(circles[:, 2]) == pytest.approx(width / 2, rel=0.05)
    assert shapely.contains_xy(polygon(shape), *circles[:, :2].T).all()
    lines = shapely.MultiLineString([[(p.real, p.imag) for p in line] for line in PLOTS[name]])
    places = shapely.get_coordinates(lines.segmentize(20)) @ (1, 1j)
    gaps = abs(places[:, None] - circles[:, :2] @ (1, 1j)) - circles[:, 2]
    assert gaps.min(axis=1).max() < 30


def test_mat_leaves_out_a_short_stalk():
    cherry = Shape.from_svg(
        svg('<circle r="40"/><path d="M0 0V-55" stroke="red" stroke-width=".4"/>')
    )
    assert len(sample(cherry, "mat").circles) == 1


def test_the_scale_axis_drops_corner_branches():
    bar = Shape.from_path_data("M0 0H50V10H0Z")
    assert len(sample(bar, "mat", axis=True).axis) == 5
    (spine,) = sample(bar, "mat", axis=True, axis_scale=1.5).axis
    assert np.sort(spine, axis=0)[[0, -1]] == pytest.approx(np.array([[5, 5], [45, 5]]), abs=0.3)


def test_a_hairline_crack_does_not_stop_a_ball():
    cracked = Shape.from_path_data("M0 0H100V100H50.01L50 40L49.999 100H0Z")
    assert sample(cracked, "mat").circles[0, 2] == pytest.approx(50, abs=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_a_ring_gets_a_loop(method):
    ring = Shape.from_svg(svg('<circle r="40" fill="none" stroke="red" stroke-width="6"/>'))
    result = sample(ring, method, count=None if method == "mat" else 10)
    assert (np.bincount(result.edges.ravel()) == 2).all()
    assert components(result) == 1


@pytest.mark.parametrize("method", METHODS)
def test_the_skeleton_does_not_join_the_prongs_of_a_hairpin(method):
    hairpin = Shape.from_path_data("M0 0H100V8H8V10H100V18H0Z")
    result = sample(hairpin, method, count=None if method == "mat" else 24)
    assert components(result) == 1
    for a, b in result.pins[result.edges]:
        assert (a[1] < 9) == (b[1] < 9) or min(a[0], b[0]) < 15


@pytest.mark.parametrize("method", ["sec", "tight"])
@pytest.mark.parametrize("count", [8, 12, 24])
def test_a_circle_over_a_slit_along_the_mirror_has_its_pin_nearby(method, count):
    result = sample(Shape.from_path_data("M0 0H100V8H8V10H100V18H0Z"), method, count=count)
    assert (np.hypot(*(result.pins - result.circles[:, :2]).T) < 2 * result.circles[:, 2]).all()


@pytest.mark.parametrize("method", ["sec", "tight"])
@pytest.mark.parametrize(("taper", "degrees"), [(0.5, 0), (0.5, 200), (0.7, 50)])
def test_the_skeleton_does_not_jump_to_the_tip_of_a_curl(method, taper, degrees):
    """The centre of the curl's circle is in the air, or with more taper just on the tip."""
    turns = np.linspace(0, 1.1, 80)
    curl = 20j * (1 - taper * turns) * np.exp(-2j * np.pi * turns)
    spine = np.append(-70 + 20j, curl) * np.exp(1j * np.radians(degrees))
    line = shapely.LineString(np.column_stack([spine.real, spine.imag]))
    result = sample(line.buffer(1.5), method, count=3)
    assert components(result) == 1
    for a, b in shapely.points(result.pins[result.edges]):
        assert abs(line.project(a) - line.project(b)) < 2 * a.distance(b)


@pytest.mark.parametrize("method", ["sec", "tight"])
@pytest.mark.parametrize("count", [None, *range(8, 32)])
def test_the_skeleton_does_not_join_one_leg_of_the_fox_to_another(method, count):
    fox = polygon(FOX)
    left, top, right, bottom = fox.bounds
    legs = shapely.get_parts(fox & shapely.box(left, bottom - 0.25 * (bottom - top), right, bottom))
    assert len(legs) == 4
    result = sample(FOX, method, count=count)
    assert components(result) == 1
    for ends in shapely.points(result.pins[result.edges]):
        assert sum(leg.intersects(ends).any() for leg in legs) < 2


def test_graph_kinds():
    assert sample(FOX, count=5, graph="complete").edges.tolist() == [
        list(pair) for pair in itertools.combinations(range(5), 2)
    ]
    assert sample(FOX, count=5, graph="none").edges.shape == (0, 2)
    with pytest.raises(LimitError, match="complete graph"):
        sample(FOX, "mat", spacing=0, graph="complete")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("scale", "shift"), [(1e-7, 0), (1e6, 0), (1, 1e7), (0.37, -81.3)])
def test_moving_and_scaling_move_and_scale_the_result(method, scale, shift):
    art = (
        '<path d="M10 10C60 0 90 30 80 80L40 50A20 20 0 0 1 10 10Z" stroke="red" stroke-width="3"/>'
    )
    moved = svg(f'<g transform="translate({shift} {shift}) scale({scale})">{art}</g>')
    found = (sample(Shape.from_svg(moved), method, count=5).circles - [shift, shift, 0]) / scale
    assert found == pytest.approx(
        sample(Shape.from_svg(svg(art)), method, count=5).circles, abs=0.01
    )
