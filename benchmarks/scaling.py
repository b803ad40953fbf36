"""Time and memory of the whole command as the input grows tenfold. It needs Linux."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from figures import ms, ratio, rounded, table

# Runs the command and prints its peak memory. The child reads that itself, because the figure
# that a parent can ask for is never less than the parent's own size.
RUN = """\
import runpy
try:
    runpy.run_module("sample_spheres", run_name="__main__")
finally:
    print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def traced(nodes):
    """A ragged outline, with detail down to its last node."""
    t = np.linspace(0, 2 * np.pi, nodes, endpoint=False)
    z = (
        400
        + 120 * np.sin(5 * t)
        + 20 * np.sin(47 * t)
        + np.random.default_rng(0).normal(0, 0.3, nodes)
    ) * np.exp(1j * t)
    return '<path d="M' + " ".join(f"{p.real:.3f},{p.imag:.3f}" for p in z) + 'Z"/>'


def scattered(objects):
    """Stroked discs and turned boxes, of which many overlap, each with a class of its own."""
    places = np.random.default_rng(0).uniform(0, 20 * objects**0.5, (objects, 2))
    shapes = (
        '<circle class="c{}" cx="{:.2f}" cy="{:.2f}" r="7"/>',
        '<rect class="c{}" transform="translate({:.2f} {:.2f}) rotate(20)" width="16" height="9"/>',
    )
    rules = "".join(f".c{i}{{stroke:#{i % 999:03}}}" for i in range(objects))
    return f"<style>{rules}</style>" + "".join(
        shapes[i % 2].format(i, *p) for i, p in enumerate(places)
    )


def cost(content, method):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.svg").write_text(
            f'<svg xmlns="http://www.w3.org/2000/svg">{content}</svg>'
        )
        command = [
            sys.executable,
            "-c",
            RUN,
            "sample",
            "in.svg",
            "-o",
            "out.svg",
            "--method",
            method,
        ]
        start = time.perf_counter()
        kilobytes = int(subprocess.check_output(command, cwd=folder))
        return time.perf_counter() - start, kilobytes / 1024


def report(_):
    rows = []
    for name, make, size in (("nodes in a path", traced, 10_000), ("objects", scattered, 500)):
        for method in ("sec", "tight", "mat"):
            small_time, small_memory = cost(make(size), method)
            large_time, large_memory = cost(make(10 * size), method)
            rows.append(
                [
                    f"{size:,} and {10 * size:,} {name}",
                    f"`{method}`",
                    f"{ms(small_time)}, {ms(large_time)}",
                    ratio(large_time, small_time),
                    f"{rounded(small_memory):g} MB, {rounded(large_memory):g} MB",
                    ratio(large_memory, small_memory),
                ]
            )
    yield "scaling", table(["Input", "Method", "Time", "Growth", "Peak memory", "Growth"], rows)
