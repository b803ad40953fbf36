"""Two seconds of a character in each format, beside one `warp` command; and ten times the frames."""

import subprocess
import tempfile
from pathlib import Path

from lxml import etree

from characters import FEW, character
from editing import COMMAND
from figures import ms, ratio, table
from sample_spheres import sample_svg
from timing import seconds

FORMATS = ("svg", "lottie", "gif", "apng", "frames")
ROUNDS = 5

# A child's peak, as the system counts it, includes what its parent had when it was started.
WITH_PEAK = """import sys
from sample_spheres._cli import main
assert main() == 0
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])"""


def size(path):
    return sum(one.stat().st_size for one in (path.iterdir() if path.is_dir() else [path]))


def report(_):
    with tempfile.TemporaryDirectory() as name:
        rig = Path(name, "rig.svg")
        rig.write_bytes(sample_svg(character(FEW), "joints"))
        (hand,) = etree.parse(rig).xpath("//*[@*[local-name()='label']='Right hand']/@id")

        def run(*arguments):
            return lambda: subprocess.run([*COMMAND, *arguments], check=True)

        def dance(form, speed=1):
            out = rig.with_name(form)
            return [
                "animate",
                rig,
                "--motion=dance",
                f"--speed={speed}",
                "--format",
                form,
                "-o",
                out,
            ]

        warp, rows = run("warp", rig, f"--move={hand}=-95,5", "-o", rig.with_name("posed")), []
        for form in FORMATS:
            turns = [(seconds(run(*dance(form)), 1), seconds(warp, 1)) for _ in range(ROUNDS)]
            clip, pose = map(min, zip(*turns, strict=True))
            rows.append(
                [
                    f"`{form}`",
                    ms(clip),
                    ms(pose),
                    ratio(clip, pose),
                    f"{size(rig.with_name(form)) / 1000:,.0f} kB",
                ]
            )
        yield (
            "animation",
            table(["Format", "48 frames", "One `warp`", "48 frames / `warp`", "Size"], rows),
        )

        def measured(form, speed):
            command, peaks = [COMMAND[0], "-c", WITH_PEAK, *dance(form, speed)], []
            time = seconds(lambda: peaks.append(int(subprocess.check_output(command))), 2)
            return time, f"{max(peaks) / 1000:.0f} MB"

        rows = []
        for form in ("svg", "gif"):
            (short, small), (long, large) = measured(form, 1), measured(form, 0.1)
            rows.append([f"`{form}`", ms(short), ms(long), ratio(long, short), small, large])
        header = ["Format", "48 frames", "480 frames", "480 / 48", "Memory for 48", "For 480"]
        yield "animation growth", table(header, rows)
