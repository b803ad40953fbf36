"""The guarantees of a fill, measured with Shapely on the outlines."""

import json
import os
import pty
import resource
import signal
import subprocess

import numpy as np
import pytest
import shapely
import shapely.affinity

from helpers import COMMAND, cli, polygon, svg
from sample_spheres import Shape

MOTIFS = {
    "hook": '<path id="hook" d="M200 0h20v6h-14v24h-6z"/>',
    "ring": '<circle id="ring" cx="210" cy="60" r="10" fill="none" stroke="red" stroke-width="3"/>',
    "dart": '<path id="dart" d="M210 100l5 40l-5 -9l-5 9z"/>',
}
BOX = '<rect id="box" width="100" height="80" fill="#eee"/>'
HOLED = '<path id="box" fill="#eee" fill-rule="evenodd" d="M0 0H70V80H0ZM25 30h20v20h-20zM78 0h22v50h-22z"/>'
SIZES = ("--min-size=6", "--max-size=16", "--gap=1", "--margin=2")


def drawing(container=BOX, more=""):
    return svg(container + "".join(MOTIFS.values()) + more).encode()


def run(document, *flags, motifs=MOTIFS, **more):
    named = (f"--motif={name}" for name in motifs)
    return cli("fill", "-", "--container=box", *named, *flags, input=document, **more)


class Filled:
    def __init__(self, document, *flags, **more):
        done = run(document, "--format=json", "--outline", *flags, **more)
        assert done.stderr == b""
        (fill,) = json.loads(done.stdout)["fills"]
        self.copies, self.coverage = fill["copies"], fill["coverage"]
        self.names = np.array([copy["motif"] for copy in self.copies])
        self.solids = np.array(
            [
                shapely.union_all([shapely.Polygon(ring) for ring in copy["outline"]])
                for copy in self.copies
            ]
        )
        self.centres = shapely.get_coordinates(shapely.centroid(self.solids)) @ (1, 1j)
        self.turns = np.array([complex(*copy["matrix"][:2]) for copy in self.copies])
        drawn = {
            name: np.ptp(np.vstack(Shape.from_svg(document, name).rings), axis=0).max()
            for name in set(self.names)
        }
        self.sizes = abs(self.turns) * [drawn[name] for name in self.names]

    def least_gap(self, shift=(0, 0)):
        moved = shapely.transform(self.solids, lambda points: points + shift)
        distances = shapely.distance(self.solids[:, None], moved[None])
        return distances[~np.eye(len(moved), dtype=bool)].min()

    def degrees_off(self, wanted):
        """From the directions `wanted`, which are complex numbers."""
        return np.degrees(abs(np.angle(-1j * self.turns / wanted)))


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
        ('<path id="box" d="M0 0H9" stroke="red"/>', [], "encloses no area"),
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
        [COMMAND, "fill", "in.svg", *flags], cwd=tmp_path, stderr=terminal
    ) as process:
        os.close(terminal)
        assert b"% in.svg" in os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130
    os.close(screen)
    assert not (tmp_path / "out.svg").exists()
