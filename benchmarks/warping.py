"""The warp's speed, its solver beside libigl's, and the nodes that a pose adds."""

import re
import resource
from pathlib import Path

import igl
import numpy as np
import shapely
from lxml import etree

import internals
import released
from figures import ROOT, ms, table
from sample_spheres import Shape, sample, sample_svg, warp_svg
from timing import cores, seconds, with_threads

FEW_POSES, MANY_POSES = 1000, 10_000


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
    points, triangles, held = internals.mesh(shape, pins)
    problem = (points, triangles, held, pins + steps)
    settled = libigl(*problem, 3000)
    size = np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0).max()
    rows = []
    for name, solve, most in (
        ("ours, 10 steps", internals.solve, 10),
        ("libigl, 10 steps", libigl, 10),
        ("ours, until settled or 400 steps", internals.solve, 400),
        ("libigl, 400 steps", libigl, 400),
    ):
        posed = solve(*problem, most)
        time = seconds(lambda solve=solve, most=most: solve(*problem, most), 3)
        excess = energy(points, triangles, posed) / energy(points, triangles, settled)
        rows.append(
            [name, ms(time), f"{excess:.4f}", f"{np.hypot(*(posed - settled).T).max() / size:.1e}"]
        )
    header = [f"Solver, on {len(points):,} vertices", "Time", "Energy / reference", "Distance"]
    return table(header, rows)


def node_row(path):
    *_, rig, move = rigged(path)
    before = round(count_nodes(rig))
    after = round(count_nodes(warp_svg(rig, move=move)))
    return [f"`{path.name}`", before, after, f"{after / before:.2f}"]


def count_nodes(document):
    """The nodes of the artwork's paths, and four for each rectangle, circle and ellipse."""
    numbers_per_node = dict(zip("mlhvcsqta", (2, 2, 1, 1, 6, 4, 4, 2, 7), strict=True))
    nodes = 0
    for element in etree.fromstring(document).xpath("//*[not(ancestor::*[@data-sample-spheres])]"):
        nodes += 4 * (etree.QName(element).localname in ("rect", "circle", "ellipse"))
        for command, text in re.findall("([mlhvcsqta])([^a-df-z]*)", element.get("d", "").lower()):
            nodes += len(re.findall(r"\d*\.?\d+(?:e-?\d+)?", text)) // numbers_per_node[command]
    return nodes


def one_more_pose(name, drawing, options):
    """Drawing a pose of a bound figure, beside the whole of `warp_svg` now and before bindings."""
    rig = sample_svg(drawing, **options)
    pins = etree.fromstring(rig).xpath("*[@data-sample-spheres='pins']/*")
    steps = moderate_pose(np.array([[pin.get("cx"), pin.get("cy")] for pin in pins], float))
    move = {
        pin.get("id"): step for pin, step in zip(pins, steps.tolist(), strict=True) if any(step)
    }
    posed = warp_svg(rig, move=move)
    pose, before, whole, draw = internals.stored_pose(posed), [], [], []
    with internals.binding(rig) as binding:
        for _ in range(3):  # In turns, so that all three see the same machine.
            time, posed_before = released.whole_warp(drawing, options, move)
            before.append(time)
            whole.append(seconds(lambda: warp_svg(rig, move=move), 15))
            draw.append(seconds(lambda: binding.draw(pose), 100))
    old, new = (shapely.geometry.shape(Shape.from_svg(one)) for one in (posed_before, posed))
    apart = old.hausdorff_distance(new) / np.ptp(np.reshape(old.bounds, (2, 2)), axis=0).max()
    before, whole, draw = min(before), min(whole), min(draw)
    return [name, ms(before), ms(whole), ms(draw), f"{draw / before:.3f}", f"{apart:.3%}"]


def memory_over_poses():
    """The memory of this process in kilobytes, after a few poses of one binding and after many."""
    rig = sample_svg(ROOT / "examples/gardener.svg", "joints", ids="gardener", parts="arm")
    pins, chance, sizes = (
        etree.fromstring(rig).xpath("*[@data-sample-spheres='pins']/*"),
        np.random.default_rng(0),
        [],
    )
    with internals.binding(rig) as binding:
        for count in (FEW_POSES, MANY_POSES):
            for pin in chance.choice(len(pins), count):
                x, y = np.array([pins[pin].get("cx"), pins[pin].get("cy")], float) + chance.uniform(
                    -20, 20, 2
                )
                turns = {pins[pin].get("id"): 10.0} if chance.random() < 0.1 else {}
                binding.draw(
                    {
                        "placed": {pins[pin].get("id"): {"x": x, "y": y}},
                        "turns": turns,
                        "has_bones": True,
                    }
                )
            sizes.append(resident_kilobytes())
    return sizes


def resident_kilobytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() // 1024


def report(files):
    gardener = (ROOT / "examples/gardener.svg").read_text()
    rows = [
        one_more_pose("2,000 nodes, 12 pins", starfish(), {"count": 12}),
        one_more_pose("2,000 nodes, with bones", starfish(), {"method": "joints"}),
        one_more_pose(
            "The gardener, with a part",
            gardener,
            {"method": "joints", "ids": "gardener", "parts": "arm", "min_count": 2},
        ),
    ]
    before = f"`warp_svg` at {released.EARLIER}"
    header = [
        "Figure",
        before,
        "`warp_svg` now",
        "One more pose",
        "That / the first",
        "Outlines apart",
    ]
    yield "one pose", table(header, rows)
    few, many = with_threads(cores(), memory_over_poses)
    header = [f"Memory after {FEW_POSES:,} poses", f"After {MANY_POSES:,} more", "More / fewer"]
    yield (
        "many poses",
        table(header, [[f"{few / 1024:.1f} MB", f"{many / 1024:.1f} MB", f"{many / few:.2f}"]]),
    )
    shape, pins, steps, _, _ = rigged(starfish())
    yield "solvers", solvers(shape, pins, steps)
    header = ["File", "Nodes at rest", "Nodes when posed", "Posed / rest"]
    yield "nodes", table(header, map(node_row, files))
