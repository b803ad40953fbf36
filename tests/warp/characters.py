"""The drawings in tests/characters, with their model-labelled limbs."""

import cmath
import functools
import json
import re

import numpy as np
import shapely
from scipy import ndimage

import robot
from helpers import ROOT, render, svg
from sample_spheres import sample_svg, warp_svg
from sample_spheres._sampling.document import to_json
from sample_spheres._sampling.options import DocumentOptions

FOLDER = ROOT / "tests/characters"
LABELS = json.loads((FOLDER / "labels.json").read_text())
CORNER, SIDE = -70 - 70j, 460
"""Of the view, in which a pixel is a user unit."""
_ROWS, _COLUMNS = np.indices((SIDE, SIDE)) + 0.5
GRID = CORNER + _COLUMNS + 1j * _ROWS


def picture(document):
    return render(document, (CORNER.real, CORNER.imag, SIDE, SIDE), SIDE)


def changes(before, after):
    """Where two pictures differ by more than the shift of an edge."""
    before, after = (image * image[..., 3:] / 255 for image in (before, after))
    return ndimage.binary_opening(abs(before - after).max(axis=2) > 40, np.ones((2, 2)))


def around(points, radius):
    """The pixels near a line through some points."""
    line = shapely.LineString([(z.real, z.imag) for z in [*points, points[-1]]])
    return shapely.contains_xy(line.buffer(radius), GRID.real, GRID.imag)


def at(image, place):
    return image[int((place - CORNER).imag), int((place - CORNER).real)]


def labelled(name, role):
    """The joints of each labelled limb of a role, from left to right."""
    limbs = [one["joints"] for one in LABELS[name]["limbs"] if one["role"] == role]
    return sorted(([complex(*xy) for xy in own] for own in limbs), key=lambda own: own[-1].real)


class Character:
    """A drawing with a rig."""

    def __init__(self, source, **options):
        self.source = source
        self.rig = sample_svg(source, "joints", **options)
        (self.found,) = json.loads(to_json(source, DocumentOptions("joints", **options)))["shapes"]
        self.pins = robot.pins(self.rig)
        self.radii = {
            pin["id"]: circle["r"]
            for pin, circle in zip(self.found["pins"], self.found["circles"], strict=True)
        }
        self.rest = picture(source)

    def limbs(self, role):
        """The pins of each limb of a role, from left to right."""
        own = [one["pins"] for one in self.found.get("limbs", []) if one["role"] == role]
        return sorted(own, key=lambda pins: self.pins[pins[-1]].real)

    def put(self, pin, place, document=None, **options):
        document = document or self.rig
        step = place - robot.pins(document)[pin]
        return warp_svg(document, move={pin: (step.real, step.imag)}, **options)

    def swung(self, limb, degrees):
        """The rig with a limb's end dragged about its root, and the places of its joints then."""
        root, turn = self.pins[limb[0]], cmath.rect(1, np.radians(degrees))
        due = [root + (self.pins[pin] - root) * turn for pin in limb]
        return self.put(limb[-1], due[-1]), due


def source(name):
    return (FOLDER / f"{name}.svg").read_bytes()


@functools.cache
def character(name):
    """After one click."""
    return Character(source(name))


MONK_CUTS = [limb["cut"] for limb in LABELS["monk"]["limbs"] if "cut" in limb]


def flat_monk():
    """The monk without outlines, so that nothing sets his arms off from his robe."""
    return re.sub(rb' stroke="#\w+"', b"", source("monk"))


# The parts of a plain figure, for tests that draw one with a single thing changed.
PAGE = 'width="200" height="300" viewBox="0 0 200 300"'
SKIN = "#ffdd67"


def line(points, width, colour):
    style = f'stroke="{colour}" stroke-width="{width}" stroke-linecap="round"'
    return f'<path d="M{points}" fill="none" stroke-linejoin="round" {style}/>'


LEGS = line("86,170 80,275", 20, "#369") + line("114,170 120,275", 20, "#369")
ARMS = line("74,98 40,160", 14, SKIN) + line("126,98 160,160", 14, SKIN)
TRUNK = '<rect x="72" y="84" width="56" height="92" rx="10" fill="#4b9"/>'
HEAD = f'<circle cx="100" cy="58" r="28" fill="{SKIN}"/>'
DRESSED = svg(LEGS + ARMS + TRUNK + HEAD, PAGE)
TROUSER_LEG = [(68, 180), (100, 180), (96, 292), (62, 292)]
"""A loop around what shows of one of its legs, whose top is under the trunk."""
