"""Scores other values for the constants of the joints method that were found by trial.

No one figure decides. More pins nearly always fit better and are more work to pose, so a value is
better only if it gains in one column and loses in no other. Look at the rigs before changing one.
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import mean

import shapely

import fitting
from figures import ROOT
from fitting import Constant
from joints import fit
from sample_spheres import Shape, sample

_VALUES = {
    "body": {
        "SMALL_HOLE": (0.007, 0.03),
        "SPECK": (0.015, 0.06),
    },
    "limbs": {
        "SHORTEST_LIMB": (0.08, 0.13),
        "TIP_LENGTH": (0.4, 0.7),
        "STEEP_TAPER": (0.15, 0.35),
        "BLUNT_TAPER": (0.5, 0.8),
        "GRIP_RADIUS": (0.004, 0.012),
        "GRIP_WEIGHT": (10.0, 40.0),
    },
    "chains": {
        "SAME_JOINT": (0.7, 1.3),
        "CORE": (0.5, 0.9),
    },
    "bends": {
        "JOINT_PRICE": (5e-5, 2e-4),
        "RADIUS_WEIGHT": (0.3, 1.0),
        "MAX_DEVIATION": (0.7, 1.0),
        "LONG_LIMB": (0.13, 0.22),
        "LONG_LINK": (0.22, 0.4),
        "SLENDER": (2.5, 4.5),
        "MIDDLE_ZONE": (0.12, 0.3),
        "MIDDLE_GAP": (0.05, 0.1),
    },
    "joint_graph": {
        "TOE": (0.3, 0.6),
    },
    "wedge": {
        "SNAP_SHARE": (0.4, 0.8),
        "END_SLACK": (0.015, 0.06),
        "MAX_GROWTH": (1.3, 2.2),
    },
    "refine": {
        "ROUNDS": (5, 20),
        "SMALL_GAP": (0.0015, 0.006),
        "DAMPING": (0.02, 0.1),
        "MAX_SHIFT": (0.5, 0.9),
        "MAX_SHORTENING": (0.1, 0.3),
        "MAX_RESIZE": (1.5, 3.0),
        "MIN_CLEARANCE": (0.3, 0.7),
    },
}
"""For each file of the method, its constants, with a value on either side of the present one."""

CONSTANTS = [
    Constant(f"sampling/methods/joints/{file}.rs", name, values)
    for file, constants in _VALUES.items()
    for name, values in constants.items()
]


def score(files: Sequence[Path]) -> fitting.Row:
    """What the method makes of the drawings, with default options."""
    pins, ends, fits, length, length_outside = [], [], [], 0.0, 0.0
    for path in files:
        shape = Shape.from_svg(path)
        result = sample(shape, "joints")
        joined = result.edges.ravel().tolist()
        pins.append(len(result.pins))
        ends.append(sum(joined.count(pin) == 1 for pin in joined))
        fits.append(fit(result))
        bones = shapely.linestrings(result.pins[result.edges])
        artwork = shapely.make_valid(shapely.geometry.shape(shape))
        # Lengths are in the shape's size, so that each drawing counts alike whatever its units.
        left, top, right, bottom = shape.bounds
        size = max(right - left, bottom - top)
        length += shapely.length(bones).sum() / size
        length_outside += shapely.length(shapely.difference(bones, artwork)).sum() / size
    return {
        "Mean pins": f"{mean(pins):.1f}",
        "Mean limb ends": f"{mean(ends):.1f}",
        "Mean fit": f"{mean(fits):.3f}",
        "Worst fit": f"{min(fits):.3f}",
        "Bone length off the artwork": f"{length_outside / length if length else 0:.2%}",
    }


def main() -> None:
    parser = fitting.parser(__doc__)
    parser.add_argument(
        "--folder", type=Path, default=ROOT / "examples", help="SVG files (default: the examples)."
    )
    arguments = parser.parse_args()
    files = sorted(arguments.folder.glob("*.svg"))
    if not files:
        parser.error(f"there are no SVG files in {arguments.folder}")
    fitting.run(CONSTANTS, partial(score, files), arguments)


if __name__ == "__main__":
    main()
