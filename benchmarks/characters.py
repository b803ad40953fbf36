"""One click on a character of many objects, and on one of ten times as many."""

import random
from contextlib import ExitStack
from itertools import cycle

from lxml import etree

import internals
from figures import ROOT, ms, ratio, table
from sample_spheres import sample_svg, warp_svg
from timing import seconds

FEW, MANY = 200, 2000
ROUNDS = 5
"""The two sizes take turns this often, so that a busy moment slows neither of them alone."""

SVG = "{http://www.w3.org/2000/svg}"
BONES = [
    (183 + 165j, 200 + 250j, 12),
    (176 + 166j, 150 + 226j, 5),
    (222 + 166j, 282 + 212j, 5),
    (216 + 290j, 252 + 356j, 9),
    (164 + 360j, 128 + 432j, 9),
]
"""Two ends on the gardener, and how far beside the line between them she is still painted."""


def character(objects):
    """The gardener, with dots and stitches on her clothes until she has so many objects."""
    root, chance = etree.parse(ROOT / "examples/gardener.svg").getroot(), random.Random(0)
    figure = root.find(SVG + "g")
    for i in range(objects - sum(len(group) for group in figure)):
        start, end, width = chance.choice(BONES)
        at = start + chance.random() * (end - start) + chance.uniform(-width, width)
        data = f"M{at.real:.2f} {at.imag:.2f}" + ("q2 -2 4 0" if i % 2 else "c3 -3 5 2 0 4z")
        paint = {"fill": "none", "stroke": "#fff"} if i % 2 else {"fill": "#e2553c"}
        etree.SubElement(figure, SVG + "path", d=data, **paint)
    return etree.tostring(root)


def jobs(objects, bindings):
    """Calls that rig the character, pose its rig, and draw that pose on a binding."""
    drawing = character(objects)
    rig = sample_svg(drawing, "joints")
    (hand,) = etree.fromstring(rig).xpath("//*[@*[local-name()='label']='Right hand']/@id")
    move, binding = {hand: (-95, 5)}, bindings.enter_context(internals.binding(rig))
    # A binding remembers how limbs crossed in its last pose, so the same one twice would be unfair.
    steps = [(-95, 5), (-94, 6)]
    poses = cycle([internals.stored_pose(warp_svg(rig, move={hand: step})) for step in steps])
    return {
        "Rig": lambda: sample_svg(drawing, "joints"),
        "Pose": lambda: warp_svg(rig, move=move),
        "One more pose": lambda: binding.draw(next(poses)),
    }


def report(_):
    rows = []
    with ExitStack() as bindings:
        few, many = jobs(FEW, bindings), jobs(MANY, bindings)
        for name in few:
            turns = [(seconds(few[name], 1), seconds(many[name], 1)) for _ in range(ROUNDS)]
            small, large = map(min, zip(*turns, strict=True))
            rows.append([name, ms(small), ms(large), ratio(large, small)])
    yield (
        "characters",
        table(["", f"{FEW} objects", f"{MANY:,} objects", f"{MANY:,} / {FEW}"], rows),
    )
