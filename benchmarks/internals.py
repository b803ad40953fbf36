"""Every use that the benchmarks make of the package's private names."""

import json

from sample_spheres import _core


def medial_balls(shape):
    """Rows of x, y and r: the vertices of the pruned medial axis, in user units."""
    return _core.medial_axis(json.dumps(shape._region), 1.0)[0]


def mesh(shape, pins):
    """The warp's mesh: its points, its triangles, and the index of the point that each pin holds."""
    return _core.mesh(json.dumps(shape._region), pins)


def solve(points, triangles, held, targets, steps):
    """The points posed by the warp's solver, with even stiffness, in at most `steps` steps."""
    return _core.solve(points, triangles, held, targets, steps)
