"""Fill with Motifs beside dart throwing and sparrow.

Every method packs the leaves of examples/fill/leaves.svg, and Shapely measures every result.
"""

import time
from collections import Counter

import numpy as np
import shapely
import spyrrow
from lxml import etree
from shapely import affinity

from figures import ROOT, ms, ratio, rounded, table
from sample_spheres import Shape, fill_svg
from timing import cores, seconds

LEAVES = ROOT / "examples/fill/leaves.svg"
MOTIFS = ("maple", "oak", "ginkgo", "birch", "willow")
MOTIF = "data-sample-spheres-motif"

# Sparrow packs only rectangles, so the job of one size gets a square.
SIDE = 540
DRAWING = LEAVES.read_text(encoding="utf-8").replace(
    "</svg>", f'<rect id="square" width="{SIDE}" height="{SIDE}"/></svg>'
)

# In user units. They give about 200 copies in the heart, and about 260 in the square.
MIXED = {"min_size": 20, "max_size": 70, "gap": 3}
ONE_SIZE = {"min_size": 44.5, "max_size": 44.5, "gap": 2}

DARTS = 40_000
DART_SIZES = 8
SPARROW_SECONDS = 5

# The rivals get outlines that stray by this share of the size, since fewer vertices speed them up.
SIMPLER = 0.002


def region(name):
    return shapely.geometry.shape(Shape.from_svg(DRAWING, ids=[name], fill_holes=True))


def unit_motif(name):
    """A motif of size 1 about the origin."""
    (motif,) = shapely.get_parts(region(name))
    x0, y0, x1, y1 = motif.bounds
    centre, size = np.array(motif.centroid.coords[0]), max(x1 - x0, y1 - y0)
    return shapely.transform(motif, lambda points: (points - centre) / size).simplify(SIMPLER)


def copies_in(svg):
    """The motif and the outline of each copy in a filled drawing."""
    motifs, copies = {name: region(name) for name in MOTIFS}, []
    for copy in etree.fromstring(svg).iterfind(f".//*[@{MOTIF}]"):
        a, b, c, d, e, f = map(float, copy.get("transform")[len("matrix(") : -1].split(","))
        name = copy.get(MOTIF)
        copies.append((name, affinity.affine_transform(motifs[name], [a, c, b, d, e, f])))
    return copies


def ours(container, lengths):
    """The copies, and the time from SVG to SVG."""
    results = []

    def work():
        results.append(fill_svg(DRAWING, container=container, motifs=MOTIFS, **lengths))

    taken = seconds(work, repeat=2)
    return copies_in(results[0]), taken


def darts(container, min_size, max_size, gap):
    """Throws the motifs in turn at random places and angles, the largest size first."""
    motifs = [shapely.get_coordinates(unit_motif(name)) @ (1, 1j) for name in MOTIFS]
    random, start = np.random.default_rng(0), time.perf_counter()
    free, copies = container.buffer(-gap), []
    shapely.prepare(free)
    corners = np.reshape(container.bounds, (2, 2))
    for size in np.geomspace(max_size, min_size, DART_SIZES):
        for x, y in random.uniform(*corners, (DARTS // DART_SIZES, 2)):
            if not shapely.contains_xy(free, x, y):
                continue
            turn = size * np.exp(2j * np.pi * random.random())
            points = motifs[len(copies) % len(motifs)] * turn + complex(x, y)
            copy = shapely.polygons(np.column_stack([points.real, points.imag]))
            if free.contains(copy):
                copies.append(copy)
                free = free.difference(copy.buffer(gap, quad_segs=4))
                shapely.prepare(free)
    return copies, time.perf_counter() - start


def sparrow(counts, size, gap):
    """Packs those copies into a strip as high as the square. Gives them, the strip and the time."""
    motifs = {name: affinity.scale(unit_motif(name), size, size, origin=(0, 0)) for name in counts}
    items = [
        spyrrow.Item(name, list(motif.exterior.coords), counts[name], None)
        for name, motif in motifs.items()
    ]
    config = spyrrow.StripPackingConfig(
        min_items_separation=gap,
        total_computation_time=SPARROW_SECONDS,
        num_workers=cores(),
        seed=0,
    )
    start = time.perf_counter()
    solution = spyrrow.StripPackingInstance("leaves", SIDE, items).solve(config)
    taken = time.perf_counter() - start
    copies = [
        affinity.translate(affinity.rotate(motifs[one.id], one.rotation, (0, 0)), *one.translation)
        for one in solution.placed_items
    ]
    return copies, shapely.box(0, 0, solution.width, SIDE), taken


def least_gap(copies):
    return (
        shapely.STRtree(copies).query_nearest(copies, exclusive=True, return_distance=True)[1].min()
    )


def comparison(results):
    """A table of (name, copies, container, time), of which the first is ours."""
    covered = [100 * shapely.area(copies).sum() / room.area for _, copies, room, _ in results]
    header = ["Method", "Copies", "Least gap", "Coverage", "Ours / this", "Time", "This / ours"]
    rows = [
        [
            name,
            len(copies),
            f"{least_gap(copies):.2f}",
            f"{rounded(coverage):.1f}%",
            ratio(covered[0], coverage),
            ms(taken),
            ratio(taken, results[0][-1]),
        ]
        for (name, copies, _, taken), coverage in zip(results, covered, strict=True)
    ]
    return table(header, rows)


def beside_darts(name, lengths):
    """The results of both methods, and how many copies each motif has in ours."""
    container = region(name)
    copies, our_time = ours(name, lengths)
    thrown, their_time = darts(container, **lengths)
    results = [
        ("Ours", [outline for _, outline in copies], container, our_time),
        (f"Dart throwing, {DARTS:,} darts", thrown, container, their_time),
    ]
    return results, Counter(motif for motif, _ in copies)


def report(_):
    yield "fill mixed sizes", comparison(beside_darts("heart", MIXED)[0])
    results, counts = beside_darts("square", ONE_SIZE)
    rival = sparrow(counts, ONE_SIZE["max_size"], ONE_SIZE["gap"])
    results.append((f"Sparrow, limited to {SPARROW_SECONDS} s", *rival))
    yield "fill one size", comparison(results)
