"""Saying how many copies there are, how large, and how they lie."""

import functools

import numpy as np
import pytest
import shapely

from fills import BOX, HOLED, MOTIFS, SIZES, Filled, drawing, run
from helpers import polygon
from sample_spheres import Shape

SQUARE = '<rect id="box" width="101" height="101"/>'


def assert_sound(filled, container=BOX):
    room = polygon(Shape.from_svg(drawing(container), "box"))
    assert shapely.contains(room, filled.solids).all()
    assert len(filled.copies) == 1 or filled.least_gap() >= 1


@pytest.mark.parametrize(
    ("flags", "step", "start"),
    [((), 90, 0), (("--angle=10",), 60, 10), (("--direction=fixed", "--mirror"), 180, 0)],
)
def test_angles_come_in_steps(flags, step, start):
    filled = Filled(drawing(), *SIZES, f"--angle-step={step}", *flags)
    steps = (np.degrees(np.angle(filled.turns)) - start) / step
    assert steps == pytest.approx(steps.round(), abs=1e-6)
    assert len(set(steps.round() % (360 // step))) == 360 // step
    assert_sound(filled)


def test_sizes_as_drawn_scale_no_copy():
    room = '<rect id="box" width="190" height="190"/>'
    filled = Filled(drawing(room), "--sizes=drawn", "--gap=1")
    assert abs(filled.turns) == pytest.approx(1) and len(set(filled.names)) == 3
    assert shapely.area(filled.solids).sum() > 0.5 * 190**2
    assert_sound(filled, room)


@pytest.mark.parametrize("count", [1, 2, 7, 60, 333])
def test_a_count_is_met_with_sizes_that_suit_it(count):
    filled = Filled(drawing(HOLED), f"--count={count}", "--gap=1")
    assert len(filled.copies) == count
    assert count < 60 or shapely.area(filled.solids).sum() > 0.35 * 6300
    assert_sound(filled, HOLED)


@pytest.mark.parametrize("count", [3, 4, 6, 9, 15, 30])
def test_a_count_gives_each_motif_its_share(count):
    names = [*Filled(drawing(), f"--count={count}").names]
    assert {names.count(name) for name in MOTIFS} <= {count // 3, -(-count // 3)}


@pytest.mark.parametrize(("count", "due"), [(1, 99), (4, 49)])
def test_a_few_copies_are_nearly_as_large_as_they_fit(count, due):
    document = drawing(SQUARE, '<circle id="disc" cx="300" r="5"/>')
    filled = Filled(document, f"--count={count}", "--gap=1", motifs=["disc"])
    assert 0.97 * due < filled.sizes.min() <= due


@pytest.mark.parametrize("count", [5, 20])
def test_a_count_with_room_to_spare_reaches_the_greatest_size(count):
    filled = Filled(drawing(), f"--count={count}", "--min-size=4", "--max-size=10", "--gap=1")
    assert filled.sizes.max() == pytest.approx(10) and 3.999 < filled.sizes.min() < 8
    assert_sound(filled)


@pytest.mark.parametrize("more", [[], ["--size-by=dark", "--picture=box"]])
@pytest.mark.parametrize("count", [1, 2, 13])
def test_no_counted_copy_meets_its_own_repeat(count, more):
    strip = '<rect id="box" width="300" height="30"/>'
    filled = Filled(drawing(strip), f"--count={count}", "--tile", "--gap=1", *more, motifs=["ring"])
    moved = shapely.transform(filled.solids, lambda points: np.add(points, (0, 30)))
    assert shapely.distance(filled.solids, moved).min() >= 1


@pytest.mark.parametrize("more", [[], ["--tile"], ["--bend=1"]])
def test_a_few_small_copies_are_spread_over_the_whole_container(more):
    filled = Filled(drawing(), "--count=30", "--min-size=4", "--max-size=4", *more)
    places = np.add.outer(np.arange(5, 100, 5), 1j * np.arange(5, 80, 5)).reshape(-1, 1)
    spacing = np.sqrt(8000 / 30)
    assert len(filled.copies) == 30
    assert abs(places - filled.centres).min(axis=1).max() < 1.2 * spacing
    assert filled.least_gap() > 0.3 * spacing
    assert "--bend=1" in more or filled.sizes == pytest.approx(4)


def test_each_motif_comes_once_at_one_scale():
    filled = Filled(drawing(), "--each-once", "--gap=1")
    assert sorted(filled.names) == ["dart", "hook", "ring"]
    assert abs(filled.turns) == pytest.approx(abs(filled.turns[0]))
    assert_sound(filled)


def test_four_discs_come_out_nearly_as_large_as_a_square_allows():
    discs = "".join(f'<circle id="{name}" cx="300" r="5"/>' for name in "abcd")
    filled = Filled(drawing(SQUARE, discs), "--each-once", "--gap=1", motifs="abcd")
    assert 0.97 * 49 < filled.sizes.min() <= 49


def test_in_a_narrow_container_the_automatic_margin_suits_the_size_that_fits():
    teeth = "".join(f"M{10 * i} 0h6v80h-6z" for i in range(8))
    document = drawing(f'<path id="box" d="{teeth}"/>', '<circle id="disc" cx="300" r="5"/>')
    assert 0.8 * 6 < Filled(document, "--each-once", motifs=["disc"]).sizes[0] < 6


def test_small_copies_lie_in_the_holes_of_large_ones_only_if_asked():
    def nested(*flags):
        filled = Filled(drawing(), "--min-size=4", "--max-size=30", "--gap=1", *flags)
        painted = np.array(
            [
                functools.reduce(shapely.symmetric_difference, map(shapely.Polygon, one["outline"]))
                for one in filled.copies
            ]
        )
        assert len(shapely.STRtree(painted).query(painted, "dwithin", 1)[0]) == len(painted)
        return len(shapely.STRtree(filled.solids).query(filled.solids, "contains")[0]) - len(
            painted
        )

    assert nested() == 0 and nested("--fill-motif-holes") > 10


def test_copies_in_holes_come_on_top_of_those_outside():
    flags = ("--min-size=3", "--max-size=18", "--gap=0.5")
    closed, opened = (Filled(drawing(), *flags, *more) for more in ([], ["--fill-motif-holes"]))
    assert shapely.union_all(opened.solids).area > 0.98 * shapely.union_all(closed.solids).area
    assert opened.coverage > closed.coverage + 0.02


def test_a_half_drop_tile_holds_the_gap_to_its_six_neighbours():
    filled = Filled(drawing(), *SIZES, "--repeat=half-drop")
    assert min(map(filled.least_gap, [(0, 0), (0, 80), (100, 40), (100, -40)])) >= 1
    assert filled.least_gap((100, 0)) == 0


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        (["--count=500", "--min-size=20"], r"holds only"),
        (["--each-once", "--min-size=90"], "fit together only at"),
        (["--each-once", "--margin=45"], "at any size"),
        (["--each-once", "--count=3"], "leaves no count"),
        (["--sizes=drawn", "--max-size=9"], "leave no min-size"),
        (["--angle-step=90", "--jitter=3"], "leaves no jitter"),
        (["--count=60000"], "50000"),
    ],
)
def test_a_request_that_cannot_be_met_says_how_far_it_got(flags, remedy):
    done = run(drawing(), *flags)
    assert done.returncode and not done.stdout
    assert remedy in done.stderr.decode() and done.stderr.count(b"\n") == 1
