"""A small drawing to fill, and the result of the command as Shapely's polygons."""

import json

import numpy as np
import shapely

from helpers import cli, svg
from sample_spheres import Shape

MOTIFS = {
    "hook": '<path id="hook" d="M200 0h20v6h-14v24h-6z"/>',
    "ring": '<circle id="ring" cx="210" cy="60" r="10" fill="none" stroke="red" stroke-width="3"/>',
    "dart": '<path id="dart" d="M210 100l5 40l-5 -9l-5 9z"/>',
}
BOX = '<rect id="box" width="100" height="80" fill="#eee"/>'
HOLED = '<path id="box" fill="#eee" fill-rule="evenodd" d="M0 0H70V80H0ZM25 30h20v20h-20zM78 0h22v50h-22z"/>'
SIZES = ("--min-size=6", "--max-size=16", "--gap=1", "--margin=2")


def drawing(container=BOX, more=""):
    return svg(container + "".join(MOTIFS.values()) + more).encode()


def run(document, *flags, motifs=MOTIFS, **more):
    named = (f"--motif={name}" for name in motifs)
    return cli("fill", "-", "--container=box", *named, *flags, input=document, **more)


class Filled:
    def __init__(self, document, *flags, **more):
        done = run(document, "--format=json", "--outline", *flags, **more)
        assert done.stderr == b""
        (fill,) = json.loads(done.stdout)["fills"]
        self.copies, self.coverage = fill["copies"], fill["coverage"]
        self.names = np.array([copy["motif"] for copy in self.copies])
        self.solids = np.array(
            [
                shapely.union_all([shapely.Polygon(ring) for ring in copy["outline"]])
                for copy in self.copies
            ]
        )
        self.centres = shapely.get_coordinates(shapely.centroid(self.solids)) @ (1, 1j)
        self.colours = np.array(
            [[*bytes.fromhex(one.get("colour", "#")[1:])] for one in self.copies]
        )
        self.turns = np.array([complex(*copy["matrix"][:2]) for copy in self.copies])
        drawn = {
            name: np.ptp(np.vstack(Shape.from_svg(document, name).rings), axis=0).max()
            for name in set(self.names)
        }
        self.sizes = abs(self.turns) * [drawn[name] for name in self.names]

    def least_gap(self, shift=(0, 0)):
        moved = shapely.transform(self.solids, lambda points: points + shift)
        distances = shapely.distance(self.solids[:, None], moved[None])
        return distances[~np.eye(len(moved), dtype=bool)].min()

    def degrees_off(self, wanted):
        """From the directions `wanted`, which are complex numbers."""
        return np.degrees(abs(np.angle(-1j * self.turns / wanted)))
