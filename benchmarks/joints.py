"""The joints method on each drawing: its pins, its fit, and its time beside that of `mat`."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from figures import ms, ratio, table
from sample_spheres import Result, Shape, sample
from timing import seconds, with_threads

ROUNDS = 9
"""The two methods take turns this often, so that a busy moment slows neither of them alone."""


def fit(result: Result) -> float:
    """The intersection over union of the capsules and the shape."""
    return result.fit.covered / (1 + result.fit.spill)


def row(path: Path) -> list[object]:
    shape = Shape.from_svg(path)
    runs = [partial(sample, shape, method) for method in ("joints", "mat")]
    rounds = [[seconds(run, 1) for run in runs] for _ in range(ROUNDS)]
    joints, mat = map(min, zip(*rounds, strict=True))
    result = runs[0]()
    quality = [len(result.pins), f"{fit(result):.2f}"]
    return [f"`{path.name}`", *quality, ms(joints), ms(mat), ratio(joints, mat)]


def rows(files: Sequence[Path]) -> list[list[object]]:
    return [row(path) for path in files]


def report(files: Sequence[Path]) -> Iterator[tuple[str, str]]:
    header = ["File", "Pins", "Fit", "`joints`", "`mat`", "`joints` / `mat`"]
    yield "joints", table(header, with_threads(1, rows, files))
