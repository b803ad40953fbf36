"""The deformation itself, on arrays."""

import json

import numpy as np
import pytest
import shapely

from helpers import EXAMPLES, cli, polygon, svg
from sample_spheres import PoseError, Shape, Warp, _core, sample, sample_svg

RUNNER = Shape.from_svg(EXAMPLES / "runner.svg")
PINS = sample(RUNNER, count=10).pins
OUTLINE = np.vstack(RUNNER.rings)


def turned(points, degrees):
    z = np.asarray(points) @ (1, 1j) * np.exp(1j * np.radians(degrees))
    return np.column_stack([z.real, z.imag])


@pytest.mark.parametrize("degrees", [0, 40, 180, 270])
def test_a_rigid_move_of_the_pins_is_a_rigid_move(degrees):
    warp = Warp(RUNNER, PINS, turned(PINS, degrees) + 17)
    assert warp(OUTLINE) == pytest.approx(turned(OUTLINE, degrees) + 17, abs=1e-6)


def test_one_pin_translates():
    assert Warp(RUNNER, PINS[:1], PINS[:1] + 9)(OUTLINE) == pytest.approx(OUTLINE + 9, abs=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_pins_are_met_and_the_area_is_kept(seed):
    targets = PINS + np.random.default_rng(seed).normal(0, 3, PINS.shape)
    warp = Warp(RUNNER, PINS, targets)
    assert warp(PINS) == pytest.approx(targets, abs=1e-6)
    assert shapely.transform(polygon(RUNNER).segmentize(1), warp).area == pytest.approx(
        RUNNER.area, rel=0.1
    )


def test_parts_without_a_pin_travel_with_what_is_near():
    bar = Shape.from_svg(
        svg(
            '<path fill-rule="evenodd" d="M0 0H100V12H0ZM88 2h8v8h-8z"/><circle cx="92" cy="6" r="2"/>'
            '<circle cx="107" cy="6" r="5"/><circle cx="-7" cy="6" r="5"/>'
        )
    )
    pins = np.array([[5, 6], [30, 6], [70, 6], [85, 6]])
    swing = turned([[70, 6], [85, 6], [92, 6], [107, 6]] - np.array([50, 6]), 50) + np.array(
        [50, 6]
    )
    eye, head, far = Warp(bar, pins, [*pins[:2], *swing[:2]])([[92, 6], [107, 6], [-7, 6]])
    assert np.array([eye, head, far]) == pytest.approx(np.array([*swing[2:], [-7, 6]]), abs=1.5)


def test_a_hairline_bends_without_stretching():
    line = Shape.from_svg(svg('<path d="M0 0H100" stroke="red" stroke-width="0.02"/>'))
    warp = Warp(line, [[0, 0], [30, 0], [100, 0]], [[0, 0], [30, 0], [80, 45]])
    along = warp(np.column_stack([np.arange(101), np.zeros(101)]))
    assert np.hypot(*np.diff(along, axis=0).T) == pytest.approx(1, abs=0.03)


def test_the_solver_reaches_a_fixed_point_of_the_classic_iteration():
    bar = Shape.from_path_data("M0 0H40V10H0Z")
    points, triangles, held = _core.mesh(
        json.dumps(bar._region), np.array([[3.0, 5], [20, 5], [37, 5]])
    )
    posed = _core.solve(points, triangles, held, np.array([[3.0, 5], [20, 5], [33, 16]]), 400)
    rest, now = (
        (p[triangles[:, 1:]] - p[triangles[:, :1]]).transpose(0, 2, 1) for p in (points, posed)
    )
    u, _, vt = np.linalg.svd(now @ np.linalg.inv(rest))
    hats = np.array([[-1, -1], [1, 0], [0, 1]]) @ np.linalg.inv(rest)
    areas = np.linalg.det(rest)[:, None, None]
    system, right = np.zeros((len(points),) * 2), np.zeros_like(points)
    np.add.at(
        system, (triangles[:, :, None], triangles[:, None]), areas * hats @ hats.transpose(0, 2, 1)
    )
    np.add.at(right, triangles, areas * hats @ (u @ vt).transpose(0, 2, 1))
    system[held], right[held] = np.eye(len(points))[held], posed[held]
    assert np.linalg.solve(system, right) == pytest.approx(posed, abs=1e-3)


def test_impossible_pins_are_named():
    with pytest.raises(PoseError, match="pins 0 and 1 hold the same spot"):
        Warp(RUNNER, PINS[[0, 0]], PINS[:2])
    with pytest.raises(PoseError, match="no pins"):
        Warp(RUNNER, PINS[:0], PINS[:0])


def test_a_mesh_that_reaches_its_limit_is_reported(tmp_path):
    lines = "".join(f"M0 {4 * i}H{1000 - i}" for i in range(250))
    rig = tmp_path / "rig.svg"
    rig.write_bytes(
        sample_svg(
            svg(f'<path d="M0 0V1000{lines}" fill="none" stroke="red" stroke-width=".2"/>'), count=2
        )
    )
    done = cli("warp", rig, "--move=drawing-pin-0=1,0", "--move=drawing-pin-1=1,0")
    assert (done.returncode, b"limit of 30000" in done.stderr, b"</svg>" in done.stdout) == (
        0,
        True,
        True,
    )
