"""The Python interface: input forms, errors, threads, processes and pickles."""

import doctest
import inspect
import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely

import sample_spheres
from helpers import EXAMPLES, METHODS, cli, parse, polygon
from sample_spheres import InputError, OptionError, Shape, _api, sample
from sample_spheres._sampling.options import MAX_CIRCLES

FOX = EXAMPLES / "fox.svg"


def fox_circles(count):
    return sample(Shape.from_svg(FOX), count=count).circles


def test_every_constructor_gives_the_same_frame():
    outer, inner = [(0, 0), (4, 0), (4, 4), (0, 4)], [(1, 1), (3, 1), (3, 3), (1, 3)]
    frame = shapely.Polygon(outer, [inner])
    for shape in (
        Shape.from_rings([outer, inner]),
        Shape.from_path_data("M0 0H4V4H0ZM1 1H3V3H1Z", "evenodd"),
        Shape.from_geometry(frame),
        Shape.from_geometry({"type": "Feature", "geometry": frame.__geo_interface__}),
        sample(frame, count=1).shape,
    ):
        assert (shape.area, shape.bounds) == (12, (0, 0, 4, 4))
        assert polygon(shape).equals(frame)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Shape.from_rings([]), "no area"),
        (lambda: Shape.from_rings([[(0, 0), (1, 1), (2, 2)]]), "no area"),
        (lambda: Shape.from_rings([[(0, 0), (1, np.nan), (2, 0)]]), "NaN"),
        (lambda: Shape.from_rings([[1, 2, 3]]), r"\(n, 2\)"),
        (lambda: Shape.from_path_data("M0 0L1"), "malformed"),
        (lambda: Shape.from_path_data(""), "no area"),
        (lambda: Shape.from_geometry(shapely.Point(0, 0)), "polygons"),
        (lambda: sample_spheres.smallest_enclosing_circle(np.empty((0, 2))), "no points"),
    ],
)
def test_bad_geometry_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize(
    "options",
    [
        {"count": 0},
        {"count": 2.5},
        {"count": True},
        {"spacing": np.nan},
        {"method": "best"},
        {"min_radius": "2 cats"},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(OptionError, match=next(iter(options)).replace("_", "-")):
        sample(Shape.from_svg(FOX), **options)


def test_numpy_numbers_are_options_too():
    assert (
        len(sample(Shape.from_svg(FOX), count=np.int64(3), min_radius=np.float32(2)).circles) == 3
    )


@pytest.mark.parametrize("count", [1, 2, 5, 1000, 100_000])
def test_the_smallest_enclosing_circle_agrees_with_shapely(count):
    points = np.random.default_rng(count).normal(size=(count, 2))
    x, y, r = sample_spheres.smallest_enclosing_circle(points)
    assert r == pytest.approx(shapely.minimum_bounding_radius(shapely.multipoints(points)))
    assert np.hypot(*(points - (x, y)).T).max() <= r + 1e-12


@pytest.mark.parametrize("method", METHODS)
def test_the_bytes_do_not_depend_on_the_threads(method):
    runs = [
        cli(
            "sample",
            FOX,
            "--method",
            method,
            "--max-count=8",
            env=os.environ | {"RAYON_NUM_THREADS": threads},
        )
        for threads in ("1", "2", "7")
    ]
    assert runs[0].stdout == runs[1].stdout == runs[2].stdout != b""


def test_threads_share_the_library():
    with ThreadPoolExecutor(4) as threads:
        for count, circles in enumerate(threads.map(fox_circles, range(1, 9)), 1):
            assert (circles == fox_circles(count)).all()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_it_works_after_fork():
    here = fox_circles(5)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert (pool.apply_async(fox_circles, [5]).get(30) == here).all()


def test_results_shapes_and_warps_pickle():
    result = sample(Shape.from_svg(FOX))
    twin = pickle.loads(pickle.dumps(result))
    assert (twin.costs, twin.fit) == (result.costs, result.fit)
    assert (sample(twin.shape).circles == result.circles).all()
    warp = sample_spheres.Warp(result.shape, result.pins, 1.1 * result.pins)
    assert (pickle.loads(pickle.dumps(warp))([[200, 170]]) == warp([[200, 170]])).all()


def test_a_notebook_gets_a_picture():
    picture = parse(sample(Shape.from_svg(FOX), count=6)._repr_svg_())
    assert len(picture.findall("{*}circle")) == 12


def test_the_surface_is_documented():
    assert doctest.testmod(sample_spheres) == (0, 3)
    assert all(getattr(sample_spheres, name).__doc__ for name in sample_spheres.__all__)
    assert inspect.signature(sample).parameters["spacing"].default == 0.8
    assert _api.about()["most_circles"] == MAX_CIRCLES


def test_the_package_imports_without_its_core():
    check = "import sys, sample_spheres._commands; print('sample_spheres._core' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", check]).strip() == b"False"


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_the_core_stops_working_after_an_interrupt():
    """With one thread, a second call can only end if the first has given that thread up."""
    script = f"""
import signal, sample_spheres
shape = sample_spheres.Shape.from_svg({str(FOX)!r})
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.5)
try:
    sample_spheres.sample(shape, "tight", min_count=2, max_count=2000, max_spill=0.001)
except KeyboardInterrupt:
    print(len(sample_spheres.sample(shape, count=3).circles))
"""
    environment = os.environ | {"RAYON_NUM_THREADS": "1"}
    assert (
        subprocess.check_output([sys.executable, "-c", script], env=environment, timeout=20)
        == b"3\n"
    )
