"""The guarantees of a fill, measured with Shapely on the outlines."""

import os
import pty
import resource
import signal
import subprocess

import numpy as np
import pytest
import shapely

from fills import BOX, HOLED, SIZES, Filled, drawing, run
from helpers import COMMAND, polygon
from sample_spheres import Shape


@pytest.mark.parametrize(
    ("container", "flags", "coverage"),
    [
        (BOX, (), 0.55),
        (HOLED, ("--seed=1", "--mirror"), 0.5),
        (HOLED, ("--size-mix=small",), 0.485),
        (BOX, ("--bend=1", "--size-mix=large"), 0.57),
    ],
)
def test_gap_margin_sizes_and_numbers(container, flags, coverage):
    """Each `coverage` is about one point below the least that the seeds 0 to 4 reach."""
    filled = Filled(drawing(container), *SIZES, *flags)
    room = polygon(Shape.from_svg(drawing(container), "box"))
    assert 1 <= filled.least_gap() < 1.1
    assert shapely.contains(room, filled.solids).all()
    assert 2 <= shapely.distance(room.boundary, filled.solids).min() < 2.1
    assert 6 - 1e-6 <= filled.sizes.min() < filled.sizes.max() <= 16 + 1e-6
    assert np.ptp(np.unique(filled.names, return_counts=True)[1]) <= 4
    assert shapely.area(filled.solids).sum() > coverage * room.area
    is_mirrored = [
        np.linalg.det(np.reshape(copy["matrix"][:4], (2, 2))) < 0 for copy in filled.copies
    ]
    assert any(is_mirrored) == ("--mirror" in flags)


def test_discs_of_one_size_pack_far_tighter_than_thrown_ones():
    """Thrown discs jam at 55% of the area, counted with their gap."""
    disc = '<circle id="disc" cx="300" r="5"/>'
    flags = ("--min-size=9", "--max-size=9", "--gap=1", "--margin=0.5")
    filled = Filled(drawing(more=disc), *flags, motifs=["disc"])
    assert len(filled.copies) * np.pi * 5**2 / 8000 > 0.74 and filled.least_gap() >= 1
    assert filled.sizes == pytest.approx(9)
    assert filled.coverage == pytest.approx(len(filled.copies) * np.pi * 4.5**2 / 8000, rel=1e-3)


def test_no_gap_is_still_no_overlap():
    solids = Filled(drawing(), "--min-size=10", "--max-size=20", "--gap=0").solids
    assert shapely.union_all(solids).area == pytest.approx(shapely.area(solids).sum(), rel=1e-9)


def test_the_mix_orders_the_sizes_and_shares_set_the_numbers():
    large, even, small = (
        Filled(drawing(), *SIZES, f"--size-mix={mix}").sizes.mean()
        for mix in ("large", "even", "small")
    )
    assert large > even > small
    names = Filled(drawing(), *SIZES, "--share=dart=3").names
    assert (names == "dart").mean() == pytest.approx(3 / 5, abs=0.04)


def test_equal_motifs_are_neighbours_less_often_than_by_chance():
    triplets = "".join(f'<circle id="{name}" cx="300" r="5"/>' for name in "abc")
    filled = Filled(drawing(more=triplets), "--min-size=5", "--max-size=9", motifs="abc")
    first, second = shapely.STRtree(filled.solids).query(filled.solids, "dwithin", 1)
    assert (filled.names[first] == filled.names[second])[first != second].mean() < 0.25


def test_directions():
    guide = '<path id="guide" d="M0 80L100 0" fill="none" transform="translate(100) scale(-1 1)"/>'
    for flags, wanted in [
        (["--direction=fixed", "--angle=90"], lambda centres: 1),
        (["--direction=radial"], lambda centres: centres - (50 + 40j)),
        (["--direction=guides", "--guide=guide"], lambda centres: -100 - 80j),
    ]:
        filled = Filled(drawing(more=guide), *SIZES, *flags, "--jitter=5", motifs=["dart"])
        assert filled.degrees_off(wanted(filled.centres)).max() < 5.01


def test_bent_copies_curve_with_a_round_outline_and_keep_their_area():
    document = drawing(
        '<circle id="box" r="30"/>', '<rect id="blade" x="300" width="3" height="40"/>'
    )
    flags = ("--direction=outline", "--jitter=2", "--min-size=15", "--max-size=25")
    rigid, bent = (Filled(document, *flags, f"--bend={bend}", motifs=["blade"]) for bend in (0, 1))

    def spread(filled):
        """How much the distance from the centre varies along the outer copies."""
        outer = filled.solids[abs(filled.centres) > 15]
        return np.mean(
            [np.ptp(np.hypot(*shapely.get_coordinates(one.segmentize(1)).T)) for one in outer]
        )

    assert spread(bent) < 0.8 * spread(rigid) and bent.coverage > rigid.coverage
    assert shapely.area(bent.solids) == pytest.approx(120 * abs(bent.turns) ** 2, rel=0.05)


def test_a_tile_holds_the_gap_across_its_seams():
    filled = Filled(drawing(), *SIZES, "--tile")
    assert min(filled.least_gap((x, y)) for x in (0, 100) for y in (-80, 0, 80)) >= 1
    assert not shapely.contains(shapely.box(0, 0, 100, 80), filled.solids).all()


def test_an_outline_is_filled_within_its_stroke_and_around_what_is_avoided():
    frame = '<rect id="box" width="100" height="80" fill="none" stroke="red" stroke-width="10"/>'
    logo = '<path id="logo" d="M30 40H70M50 40h.01" stroke="red" stroke-width=".1"/>'
    solids = Filled(drawing(frame, logo), *SIZES, "--avoid=logo").solids
    assert shapely.contains(shapely.box(7, 7, 93, 73), solids).all()
    assert 2 <= shapely.distance(shapely.LineString([(30, 40), (70, 40)]), solids).min() < 2.2


def test_the_bytes_depend_on_the_seed_and_not_on_the_threads():
    def result(threads, seed):
        environment = os.environ | {"RAYON_NUM_THREADS": str(threads)}
        return run(
            drawing(), "--bend=0.5", "--max-size=25", f"--seed={seed}", env=environment
        ).stdout

    assert result(1, 0) == result(3, 0) != result(3, 1)


@pytest.mark.parametrize(
    ("container", "flags", "remedy"),
    [
        (BOX, ["--min-size=500"], "does not fit"),
        (BOX, ["--margin=45"], "does not fit"),
        (BOX, ["--max-size=0.1"], "more than 50000 copies"),
        (BOX, ["--min-size=9", "--max-size=3"], "swap them"),
        (BOX, ["--direction=guides"], "there are none"),
        (BOX, ["--jitter=3"], "need a direction"),
        (BOX, ["--share=box=2"], "is no motif"),
        (BOX, ["--tile", "--max-size=79"], "meet itself"),
        (HOLED, ["--tile"], "upright rectangle"),
        ('<path id="box" d="M0 0H9" fill="none"/>', [], "encloses no area"),
        (f'<g id="all">{BOX}</g>', ["--motif=all"], "holds the container"),
    ],
)
def test_what_cannot_be_done_is_one_line(container, flags, remedy):
    done = run(drawing(container), *flags)
    assert done.returncode and not done.stdout
    assert remedy in done.stderr.decode() and done.stderr.count(b"\n") == 1


@pytest.mark.parametrize("mix", ["large", "even", "small"])
def test_far_too_many_small_copies_are_refused_before_any_is_placed(mix):
    def timed(*flags):
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        done = run(drawing(), f"--size-mix={mix}", *flags)
        return done, resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before

    (done, spent), (_, usual) = timed("--min-size=0.02", "--max-size=1.2", "--gap=0"), timed()
    assert b"more than 50000 copies" in done.stderr and spent < 5 * usual


def test_a_wide_margin_brings_small_copies_within_the_limit():
    flags = ("--min-size=0.15", "--max-size=0.3", "--gap=0.02", "--margin=39.7")
    assert 100 < len(Filled(drawing(), *flags).copies) < 1000


def test_a_long_run_shows_progress_on_a_terminal_and_stops_on_ctrl_c(tmp_path):
    (tmp_path / "in.svg").write_bytes(drawing())
    screen, terminal = pty.openpty()
    flags = ["--container=box", "--motif=hook", "--min-size=2", "--max-size=2", "-o", "out.svg"]
    with subprocess.Popen(
        [COMMAND, "fill", "in.svg", *flags],
        cwd=tmp_path,
        stderr=terminal,
        # Tests that run in the background ignore Ctrl-C, and would hand that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        assert b"% in.svg" in os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130
    os.close(screen)
    assert not (tmp_path / "out.svg").exists()


@pytest.mark.parametrize("way", ["M0 20H140", "M0 60C20 -20 110 -20 140 60", "M0 0H90V60"])
def test_a_thick_open_stroke_is_filled_itself(way):
    stroke = f'<path id="box" d="{way}" fill="none" stroke="tan" stroke-width="30"/>'
    solids = Filled(drawing(stroke), *SIZES).solids
    band = polygon(Shape.from_svg(drawing(stroke), "box"))
    assert shapely.contains(band, solids).all() and shapely.area(solids).sum() > 0.45 * band.area


def test_a_thin_outline_with_a_break_still_stands_for_its_inside():
    frame = '<path id="box" d="M9 0H100V80H0V9" fill="none" stroke="red"/>'
    assert shapely.area(Filled(drawing(frame), *SIZES).solids).sum() > 0.5 * 8000


def test_no_copy_lies_among_the_pieces_of_another():
    spots = 300 + 10 * np.exp(2j * np.pi * np.arange(5) / 5)
    petals = "".join(f'<circle cx="{at.real}" cy="{at.imag}" r="3"/>' for at in spots)
    document = drawing(more=f'<g id="flower">{petals}</g>')
    filled = Filled(document, "--min-size=3", "--max-size=25", motifs=["flower", "dart"])
    hearts = [
        shapely.multipoints(shapely.centroid(shapely.get_parts(one))).convex_hull
        for one in filled.solids[filled.names == "flower"]
    ]
    assert len(shapely.STRtree(filled.solids).query(hearts, "intersects")[0]) == len(hearts) > 20


def test_an_outline_gets_the_sizes_of_its_solid_twin():
    document = drawing(more='<circle id="disc" cx="300" r="11.5"/>')
    filled = Filled(document, *SIZES, motifs=["ring", "disc"])
    rings, discs = (filled.sizes[filled.names == name].mean() for name in ("ring", "disc"))
    assert rings == pytest.approx(discs, rel=0.12)


@pytest.mark.parametrize(
    ("way", "flags"),
    [
        ("M0 0H100V60H0Z", ["--direction=fixed", "--jitter=0"]),
        ("M0 0H100V9H0Z", []),
        ("M0 0H100L30 70Z", []),
    ],
)
def test_a_motif_that_just_fits_is_placed(way, flags):
    twin = f'<path id="twin" d="{way}" transform="translate(300) scale(.3)"/>'
    exact = ("--min-size=100", "--max-size=100", "--gap=0", *flags)
    filled = Filled(drawing(f'<path id="box" d="{way}"/>', twin), *exact, motifs=["twin"])
    assert len(filled.copies) == 1 and filled.coverage == pytest.approx(1, abs=0.005)
