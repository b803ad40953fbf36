"""Time and memory of the whole command as the input grows tenfold. It needs Linux."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from timing import ms, table

# A child's own peak. The figure that the parent could ask for starts at the parent's size.
RUN = """\
import sys
from sample_spheres._cli import main
assert main(sys.argv[1:]) == 0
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
            (t0, m0), (t1, m1) = cost(make(size), method), cost(make(10 * size), method)
            rows.append(
                [
                    f"{size:,} and {10 * size:,} {name}",
                    f"`{method}`",
                    f"{ms(t0)}, {ms(t1)} ({t1 / t0:.1f}x)",
                    f"{m0:.0f}, {m1:.0f} MB ({m1 / m0:.1f}x)",
                ]
            )
    table("Ten times the input", ["Input", "Method", "Time", "Memory"], rows)
