"""The warp's speed, its solver beside libigl's, and the nodes that a pose adds."""

import igl
import numpy as np
from lxml import etree

from sample_spheres import Shape, _core, sample, sample_svg, warp_svg
from timing import ms, seconds, table


def starfish(nodes=2000):
    def at(t):
        return (300 + 170 * np.cos(5 * t) + 25 * np.sin(2 * t) + 6 * np.sin(61 * t)) * np.exp(
            1j * t
        )

    t = np.linspace(0, 2 * np.pi, nodes + 1)
    points, handles = at(t), (at(t + 1e-6) - at(t - 1e-6)) / 2e-6 * t[1] / 3
    curves = zip((points + handles)[:-1], (points - handles)[1:], points[1:], strict=True)
    data = "".join("C" + " ".join(f"{z.real:.3f},{z.imag:.3f}" for z in curve) for curve in curves)
    return f'<svg xmlns="http://www.w3.org/2000/svg"><path d="M{points[0].real},0{data}Z"/></svg>'


def moderate_pose(pins):
    """The three outermost pins, each swung by 14 degrees about the middle."""
    arms = (pins - pins.mean(axis=0)) @ (1, 1j)
    steps = np.zeros(len(pins), complex)
    outer = np.argsort(-abs(arms))[:3]
    steps[outer] = arms[outer] * (np.exp(0.25j * np.array([1, -1, 1])) - 1)
    return np.column_stack([steps.real, steps.imag])


def rigged(source):
    shape = Shape.from_svg(source)
    pins = sample(shape, count=12).pins
    steps = moderate_pose(pins)
    return (
        shape,
        pins,
        steps,
        sample_svg(source, count=12),
        {f"drawing-pin-{i}": s for i, s in enumerate(steps)},
    )


def energy(points, triangles, posed):
    rest, now = (p[triangles[:, 1:]] - p[triangles[:, :1]] for p in (points, posed))
    maps = np.linalg.solve(rest, now)
    stretches = np.linalg.svd(maps, compute_uv=False)
    stretches[:, 1] *= np.sign(np.linalg.det(maps))
    return np.linalg.det(rest) @ ((stretches - 1) ** 2).sum(axis=1) / 2


def libigl(points, triangles, held, targets, steps):
    data = igl.ARAPData()
    data.max_iter, data.energy = steps, igl.ARAP_ENERGY_TYPE_ELEMENTS
    igl.arap_precomputation(points, triangles, 2, np.array(held, np.int32), data)
    return igl.arap_solve(targets, data, points)


def solvers(shape, pins, steps):
    points, triangles, held = _core.mesh(shape._region, pins)
    problem = (points, triangles, held, pins + steps)
    settled, size = libigl(*problem, 3000), shape._region.frame[2]
    rows = []
    for name, solve, most in (
        ("ours, 10 steps", _core.solve, 10),
        ("libigl, 10 steps", libigl, 10),
        ("ours, until settled", _core.solve, 400),
        ("libigl, 400 steps", libigl, 400),
    ):
        posed = solve(*problem, most)
        time = seconds(lambda solve=solve, most=most: solve(*problem, most), 3)
        excess = energy(points, triangles, posed) / energy(points, triangles, settled)
        rows.append(
            [name, ms(time), f"{excess:.4f}", f"{np.hypot(*(posed - settled).T).max() / size:.1e}"]
        )
    title = f"Solvers on one mesh of {len(points)} vertices, against libigl after 3,000 steps"
    table(title, ["Solver", "Time", "Energy ratio", "Greatest distance over size"], rows)


def nodes(document):
    """In the artwork, with arcs and basic shapes counted as the curves that they are."""
    scene = _core.Scene(etree.tostring(etree.fromstring(document)).decode(), True)
    return sum(len(points) for _, points in scene.landmarks([0])) / 3


def report(files):
    shape, pins, steps, rig, move = rigged(starfish())
    table(
        "Posing 2,000 nodes by 12 pins",
        ["Read, mesh, solve, map and write"],
        [[ms(seconds(lambda: warp_svg(rig, move=move), 9))]],
    )
    solvers(shape, pins, steps)
    growth = [nodes(warp_svg(rig, move=move)) / nodes(rig) for *_, rig, move in map(rigged, files)]
    table(
        "Nodes after a moderate pose, over nodes before",
        ["Median", "Most"],
        [[f"{np.median(growth):.2f}", f"{max(growth):.2f}"]],
    )
