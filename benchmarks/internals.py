"""Every use that the benchmarks make of the package's private names."""

import json
from contextlib import contextmanager

from sample_spheres import _core
from sample_spheres._rig.loading import Rigs
from sample_spheres._svg.drawing import Drawing
from sample_spheres._warp.binding import bound


def medial_balls(shape):
    """Rows of x, y and r: the vertices of the pruned medial axis, in user units."""
    return _core.medial_axis(json.dumps(shape._region), 1.0)[0]


def mesh(shape, pins):
    """The warp's mesh: its points, its triangles, and the index of the point that each pin holds."""
    return _core.mesh(json.dumps(shape._region), pins)


def solve(points, triangles, held, targets, steps):
    """The points posed by the warp's solver, with even stiffness, in at most `steps` steps."""
    return _core.solve(points, triangles, held, targets, steps)


@contextmanager
def binding(rigged):
    """The binding of the one figure of a document at rest."""
    drawing = Drawing.load(rigged)
    (puppet,) = Rigs(drawing).puppets
    with bound(drawing, [(puppet.figure(), puppet.rig)]) as (found,):
        yield found


def stored_pose(posed):
    """The pose of the one figure of a document."""
    return Rigs(Drawing.load(posed)).puppets[0].pose
