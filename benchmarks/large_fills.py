"""Fills up to the limit, and with motifs that no constant was fitted to. It needs Linux.

Each is the whole `fill` command. Where an earlier release can do the job, it runs beside this one.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from lxml import etree

import released
from figures import ROOT, ms, ratio, rounded, table
from filling import DRAWING, MIXED, MOTIF, MOTIFS, ONE_SIZE
from sample_spheres import Shape
from scaling import RUN

# The job of mixed sizes has its lengths divided by these. The third gives about 16,000 copies.
DIVISORS = (1, 10**0.5, 8.7, 15)
PAST_THE_LIMIT = (17, 30, 100)


class Run(NamedTuple):
    copies: int
    coverage: float
    seconds: float
    megabytes: float


def fill(drawing, container, motifs, options, package=None):
    """A run that is refused has no copies. The `package` is the folder of another release."""
    command = [sys.executable, "-c", RUN, "fill", "-", "-o", "out.svg", f"--container={container}"]
    command += [f"--motif={name}" for name in motifs]
    command += [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    environment = os.environ | {"PYTHONPATH": str(package or "")}
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        done = subprocess.run(
            command, input=drawing, cwd=folder, env=environment, capture_output=True, text=True
        )
        taken = time.perf_counter() - start
        if done.returncode and "more than 50000 copies" not in done.stderr:
            raise SystemExit(done.stderr)
        copies = (
            []
            if done.returncode
            else etree.parse(Path(folder, "out.svg")).findall(f".//*[@{MOTIF}]")
        )
    areas = {
        name: shapely.geometry.shape(Shape.from_svg(drawing, name)).area
        for name in (container, *motifs)
    }

    def area(copy):
        a, b, c, d, *_ = map(float, copy.get("transform")[len("matrix(") : -1].split(","))
        return abs(a * d - b * c) * areas[copy.get(MOTIF)]

    coverage = 100 * sum(map(area, copies)) / areas[container]
    return Run(len(copies), coverage, taken, int(done.stdout) / 1024)


def heart(divisor):
    return DRAWING, "heart", MOTIFS, {name: length / divisor for name, length in MIXED.items()}


def growth():
    runs = [fill(*heart(divisor)) for divisor in DIVISORS]
    portrait = (ROOT / "examples/fill/portrait.svg").read_text(encoding="utf-8")
    mosaic = {"picture": "sitter", "colour": "picture", "size_by": "detail", "max_size": 8}
    jobs = [
        *(("Heart", run) for run in runs),
        ("Portrait", fill(portrait, "frame", MOTIFS, mosaic)),
    ]
    header = ["Job", "Copies", "Time", "For 1,000 copies", "Peak memory"]
    rows = [
        [name, f"{copies:,}", ms(taken), ms(1000 * taken / copies), f"{rounded(megabytes):g} MB"]
        for name, (copies, _, taken, megabytes) in jobs
    ]
    refusals = [fill(*heart(divisor)) for divisor in PAST_THE_LIMIT]
    assert not any(run.copies for run in refusals)
    times = ", ".join(ms(run.seconds) for run in refusals)
    divisors = ", ".join(map(str, PAST_THE_LIMIT))
    return f"{table(header, rows)}\n\nWith lengths divided by {divisors}, the heart is refused after {times}."


def beside_release(jobs, seeds=1):
    """A table of some jobs by name. Coverage and time are means over the seeds."""
    rows = []
    for name, (drawing, container, motifs, options) in jobs.items():
        # The two take turns, so that a busy moment of the machine slows both.
        runs = [
            [
                fill(drawing, container, motifs, {**options, "seed": seed}, package)
                for package in (released.built(released.EARLIER), None)
            ]
            for seed in range(seeds)
        ]
        then, now = (Run(*means) for means in np.mean(runs, axis=0))
        rows.append(
            [
                name,
                f"{then.copies:,.0f}, {now.copies:,.0f}",
                f"{then.coverage:.1f}%, {now.coverage:.1f}%",
                f"{ms(then.seconds)}, {ms(now.seconds)}",
                ratio(then.seconds, now.seconds),
            ]
        )
    return table(["Job", "Copies", "Coverage", "Time", "Earlier / this"], rows)


def gear(teeth):
    steps = np.arange(4 * teeth)
    ring = np.where(steps % 4 < 2, 10, 7) * np.exp(2j * np.pi * steps / len(steps))
    return shapely.Polygon(np.column_stack([ring.real, ring.imag]))


def crescent(shift):
    return shapely.Point(0, 0).buffer(10) - shapely.Point(shift, 0).buffer(9)


def letter(*points):
    return shapely.LineString(np.reshape(points, (-1, 2))).buffer(2)


def unfitted():
    """Jobs with the sizes and the gap of the mixed one, in the square."""
    families = {
        "Gears": [gear(teeth) for teeth in (5, 7, 11)],
        "Crescents": [crescent(shift) for shift in (5, 8, 11)],
        "The letters N, L and V": [
            letter(0, 20, 0, 0, 14, 20, 14, 0),
            letter(0, 0, 0, 20, 13, 20),
            letter(0, 0, 8, 20, 16, 0),
        ],
    }
    for name, shapes in families.items():
        paths = (
            f'<path id="m{i}" d="M{" ".join(f"{x:.4f},{y:.4f}" for x, y in shape.exterior.coords)}Z"/>'
            for i, shape in enumerate(shapes)
        )
        drawing = DRAWING.replace("</svg>", "".join(paths) + "</svg>")
        yield name, (drawing, "square", [f"m{i}" for i in range(len(shapes))], MIXED)


def report(_):
    yield "fill growth", growth()
    yield "fill large", beside_release({"Many copies": heart(DIVISORS[2])})
    yield (
        "fill small",
        beside_release(
            {"One size": (DRAWING, "square", MOTIFS, ONE_SIZE), "Mixed sizes": heart(1)}, 4
        ),
    )
    yield "fill unfitted", beside_release(dict(unfitted()), 4)
