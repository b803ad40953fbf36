"""Random mixtures of all the options keep the guarantees, also around a locked copy."""

import functools
import json
import random
import re

import numpy as np
import pytest
import shapely
from lxml import etree

from fills import BOX, HOLED, MOTIFS, drawing
from helpers import edited, parse, polygon
from sample_spheres import Shape, fill_svg
from sample_spheres._fill.document import to_json
from sample_spheres._fill.options import FillOptions

PHOTO = '<g id="photo"><rect width="100" height="80" fill="tan"/><circle cx="40" cy="40" r="25" fill="navy"/></g>'
LOCK = {"{http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd}insensitive": "true"}
CHOICES = [
    [
        {"min_size": 6, "max_size": 20},
        {"min_size": 14, "max_size": 14},
        {"count": 40},
        {"count": 2},
        {"count": 9, "max_size": 12},
        {"each_once": True},
    ],
    [{}, {"direction": "outline"}, {"direction": "edges"}, {"angle_step": 45}],
    [{}, {"colour": "picture"}, {"palette": "red,blue,gold"}],
    [{}, {}, {"size_by": "dark"}, {"size_by": "detail"}],
    [{}, {"fill_motif_holes": True}],
    [{}, {}, {"tile": True}, {"repeat": "half-drop"}],
    [{}, {}, {"bend": 0.5}, {"mirror": True}, {"clones": False}],
]


def chosen(seed):
    chance = random.Random(seed)
    options = {"container": "box", "motifs": [*MOTIFS], "gap": 1, "seed": seed}
    for alternatives in CHOICES:
        options |= chance.choice(alternatives)
    if "each_once" in options:
        options.pop("size_by", None)
    if FillOptions(**options).needs_picture:
        options |= {"picture": "photo", "colour": FillOptions(**options).colouring}
    return options


@pytest.mark.parametrize("seed", range(24))
def test_any_options_together(seed):
    options = chosen(seed)
    is_tile = FillOptions(**options).is_tile
    document = drawing(PHOTO + (BOX if is_tile else HOLED))
    (fill,) = json.loads(to_json(document, FillOptions(**options, outline=True)))["fills"]
    rings = ([*map(shapely.Polygon, copy["outline"])] for copy in fill["copies"])
    copies = np.array([functools.reduce(shapely.symmetric_difference, own) for own in rings])
    tree = shapely.STRtree(copies)
    assert len(tree.query(copies, "dwithin", 0.999)[0]) == len(copies)
    if is_tile:
        drop = 40 * ("repeat" in options)
        for step in ((0, 80), (100, drop), (100, drop - 80), (100, drop + 80)):
            moved = shapely.transform(copies, lambda points, step=step: points + step)
            assert tree.query(moved, "dwithin", 0.999).size == 0
    else:
        assert shapely.contains(
            polygon(Shape.from_svg(document, "box")).buffer(-0.99), copies
        ).all()
    wanted = 3 if "each_once" in options else options.get("count")
    assert len(copies) == wanted if wanted else fill["coverage"] > 0.2

    locked = edited(fill_svg(document, **options), **{"box-fill-copy-1": LOCK})
    again = parse(fill_svg(locked, **{**options, "seed": seed + 1}))
    ids, text = again.xpath("//@id"), etree.tostring(again).decode()
    assert len(ids) == len(set(ids)) and "box-fill-copy-1" in ids
    assert {*re.findall(r'(?:href="|url\()#([\w-]+)', text)} <= {*ids}
