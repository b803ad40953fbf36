"""Repeats the fit of the packer's constants: the coverage on the benchmark's jobs at other values.

    python benchmarks/fit_packer.py                       lists the constants
    python benchmarks/fit_packer.py overlap::DAMPING      tries the values in the table below
    python benchmarks/fit_packer.py FOCUS --values 0.3    tries another

Each value costs a build of the core. These are the jobs that the constants were fitted to, so a
score here says nothing of other motifs.
"""

import statistics
import time

import shapely

import fitting
from filling import DRAWING, MIXED, MOTIFS, ONE_SIZE, copies_in, region
from fitting import Constant
from sample_spheres import fill_svg

JOBS = {"Mixed sizes": ("heart", MIXED), "One size": ("square", ONE_SIZE)}

# Any change gives another arrangement, so a gain counts only if it exceeds the spread over seeds.
SEEDS = range(4)

CONSTANTS = [
    Constant("fill/mixed_sizes.rs", "PRESSURE", [(0.06, 0.004), (0.2, 0.004), (0.12, 0.01)]),
    Constant("fill/mixed_sizes.rs", "MOST_ENERGY", [(0.02, 0.002), (0.08, 0.002)]),
    Constant("fill/mixed_sizes.rs", "LEVEL_STEP", [(0.35, 0.7), (0.35, 0.85)]),
    Constant("fill/mixed_sizes.rs", "COOLING_ROUNDS", ["[3, 4]", "[12, 4]"]),
    Constant("fill/mixed_sizes.rs", "LEEWAY", [1.05, 1.2]),
    Constant("fill/one_size.rs", "CYCLES", ["[100, 60]", "[300, 60]"]),
    Constant("fill/one_size.rs", "SLACK", [(0.03, 0.01), (0.08, 0.03)]),
    Constant("fill/one_size.rs", "BATCH", [(0.01, 0.005), (0.04, 0.01)]),
    Constant("fill/one_size.rs", "STUCK", [(5e-4, 2e-4), (2e-3, 8e-4)]),
    Constant("fill/one_size.rs", "FOCUS", [0.1, 0.5]),
    Constant("fill/packer.rs", "LEAST_VOID", [0.1, 0.2]),
    Constant("fill/relaxation.rs", "MOMENTUM", [0.25, 0.75]),
    Constant("fill/packer.rs", "ACCEPTANCE_THRESHOLD", [0.7, 2.8]),
    Constant("fill/search.rs", "SCATTER", [0.15, 0.4]),
    Constant("fill/search.rs", "STARTS", ["[12, 12]", "[48, 12]"]),
    Constant("fill/overlap.rs", "DAMPING", [0.2, 0.9]),
    Constant("fill/overlap.rs", "LONGEST_STEP", [0.05, 0.2]),
    Constant("fill/polish.rs", "SETTLING_SWEEPS", [20, 80]),
    Constant("fill/voids.rs", "APART", [0.9, 1.5]),
]


def score():
    """For each job, the mean coverage with its standard deviation, and the processor's time."""
    row = {}
    for job, (container, lengths) in JOBS.items():
        start = time.process_time()
        results = [
            fill_svg(DRAWING, container=container, motifs=MOTIFS, seed=seed, **lengths)
            for seed in SEEDS
        ]
        taken = (time.process_time() - start) / len(SEEDS)
        areas = [sum(shapely.area(outline) for _, outline in copies_in(svg)) for svg in results]
        covered = [100 * area / region(container).area for area in areas]
        row[job] = f"{statistics.mean(covered):.1f}% ± {statistics.stdev(covered):.1f}"
        row[f"{job}, CPU time"] = f"{taken:.1f} s"
    return row


if __name__ == "__main__":
    fitting.run(CONSTANTS, score, fitting.parser(__doc__.partition("\n")[0]).parse_args())
