"""BVH files of a made-up person, as different makers would write them."""

import numpy as np
from scipy.spatial.transform import Rotation

NAMES = {
    "plain": "{Side}{Part}",
    "short": "{s}{Part}",
    "rigged": "studio:{part}.{S}",
    "none": "bone{number}",
}
FRAMES, RATE = 121, 60
TIMES = np.arange(FRAMES) / RATE


def swing(degrees, beats=1):
    return degrees * np.sin(2 * np.pi * beats * TIMES)


def about(axis, degrees):
    """The person has the left along x, the head along y, and the face along z."""
    return Rotation.from_euler(axis, np.broadcast_to(degrees, FRAMES)[:, None], degrees=True)


WALK = {
    "left thigh": about("x", swing(-30)),
    "right thigh": about("x", swing(30)),
    "left shin": about("x", 15),
    "right shin": about("x", 15),
    "left arm": about("x", swing(40)),
    "right arm": about("x", swing(-20)),
}
JACKS = {"left arm": about("z", 85 + swing(80)), "right arm": about("z", -85 - swing(80))}


def limb(side, parts, offsets):
    sign = {"left": 1, "right": -1}[side]
    own = [] if len(parts) == 1 else [limb(side, parts[1:], offsets[1:])]
    return (f"{side} {parts[0]}", (sign * offsets[0][0], *offsets[0][1:]), own or offsets[1])


def person(sides=("left", "right")):
    """A joint is its name, its offset, and its children or the offset of its end."""
    arms = [
        limb(
            side,
            ["collar", "arm", "forearm", "hand"],
            [(0, 0, 0), (18, 0, 0), (0, -28, 0), (0, -25, 0), (0, -15, 0)],
        )
        for side in sides
    ]
    legs = [
        limb(side, ["thigh", "shin", "foot"], [(9, 0, 0), (0, -44, 0), (0, -42, 0), (0, -6, 16)])
        for side in sides
    ]
    chest = ("chest", (0, 30, 0), [("neck", (0, 8, 0), (0, 22, 0)), *arms])
    return ("hips", (0, 0, 0), [legs[0], ("spine", (0, 20, 0), [chest]), legs[1]])


def bvh(turns, root=None, names="plain", order="ZXY", axes=None, unit=1, travel=0):
    """`axes` takes the person's own to the file's."""
    axes, lines, columns = axes or Rotation.identity(), ["HIERARCHY"], []

    def offset(own):
        return "OFFSET " + " ".join(f"{one:.6g}" for one in unit * axes.apply(own))

    def write(name, own, children):
        side, _, part = name.rpartition(" ")
        words = {
            "Side": side.title(),
            "s": side[:1],
            "S": side[:1].upper(),
            "part": part,
            "Part": part.title(),
        }
        is_root = len(lines) == 1
        channels = [f"{axis}position" for axis in "XYZ" * is_root] + [
            f"{axis}rotation" for axis in order
        ]
        lines.append(
            f"{'ROOT' if is_root else 'JOINT'} {NAMES[names].format(number=len(lines), **words)}"
        )
        lines.extend(["{", offset(own), f"CHANNELS {len(channels)} {' '.join(channels)}"])
        if is_root:
            columns.append(
                unit * axes.apply(np.outer(travel * TIMES, (0, 0, 1)) + np.array([0, 92, 0]))
            )
        columns.append(
            (axes * turns.get(name, about("x", 0)) * axes.inv()).as_euler(
                order, degrees=True, suppress_warnings=True
            )
        )
        for child in children if isinstance(children, list) else ():
            write(*child)
        lines.extend(
            ["}"] if isinstance(children, list) else ["End Site", "{", offset(children), "}", "}"]
        )

    write(*(root or person()))
    rows = [" ".join(f"{one:.5f}" for one in row) for row in np.hstack(columns)]
    return "\n".join(
        [*lines, "MOTION", f"Frames: {FRAMES}", f"Frame Time: {1 / RATE:.7f}", *rows, ""]
    )
