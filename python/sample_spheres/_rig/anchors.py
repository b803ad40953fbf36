"""Noticing that artwork was moved, turned or scaled as a whole.

Inkscape may write such a move as a transform, or into the path data. So it is measured: a few
points of the artwork, its anchors, are stored with the rig and compared with where they are now.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from .. import _arrays
from .._arrays import Floats
from .._svg.drawing import Landmarks

SLACK = 3e-4
"""How far an editor's sums may move a point, as a share of the artwork's size."""

_EXACT = SLACK / 100
"""A map that is this close to all anchors is the true one, and no simpler map is sought."""

_OBJECTS = 12
"""The largest objects get anchors. With so many, a few can be edited and the rest still agree."""

_ON_A_LINE = 1e-4
"""Points whose spread across is less than this share of their spread along fix no affine map."""

_FLAT = 1e-18
"""A map that scales areas by less than this cannot be undone."""


class Anchor(TypedDict):
    id: str | None
    place: int
    """Among the artwork's displayed objects, for one that has no id of its own."""
    points: list[list[float]]


class Pair(NamedTuple):
    """Points of one object as they were and as they are."""

    before: Floats
    now: Floats
    rounding: float


class Movement(NamedTuple):
    """How artwork has been moved, in root units."""

    matrix: Floats
    error: float
    """The farthest that an anchor is from where the matrix puts it."""


UNMOVED = Movement(np.eye(3), 0.0)


def chosen_from(landmarks: Sequence[Landmarks]) -> list[Anchor]:
    usable = [(place, one) for place, one in enumerate(landmarks) if len(one.points)]
    usable.sort(key=lambda entry: -entry[1].extent)
    return [
        {"id": one.element.get("id"), "place": place, "points": one.points.tolist()}
        for place, one in usable[:_OBJECTS]
    ]


def pairs(anchors: Sequence[Anchor], landmarks: Sequence[Landmarks]) -> list[Pair]:
    """Each anchor with its object's landmarks now, if that is still there."""
    places: dict[str | None, list[int]] = defaultdict(list)
    for place, one in enumerate(landmarks):
        places[one.element.get("id")].append(place)
    found = []
    for anchor in anchors:
        named = places[anchor["id"]] if anchor["id"] else []
        place = named[0] if len(named) == 1 else anchor["place"]
        if place < len(landmarks) and len(landmarks[place].points) == len(anchor["points"]):
            now = landmarks[place]
            found.append(Pair(np.array(anchor["points"], dtype=float), now.points, now.rounding))
    return found


def _fits(before: Floats, now: Floats) -> Iterator[Floats]:
    """The best translation, similarity and, unless the points are on a line, affine map."""
    source, target = before - before.mean(axis=0), now - now.mean(axis=0)
    z, w = source @ (1, 1j), target @ (1, 1j)
    turn = np.vdot(z, w) / (np.vdot(z, z).real or 1)
    affine, _, rank, _ = np.linalg.lstsq(source, target, rcond=_ON_A_LINE)
    linears = [np.eye(2), np.array([[turn.real, -turn.imag], [turn.imag, turn.real]])]
    for linear in [*linears, affine.T] if rank == 2 else linears:
        if abs(np.linalg.det(linear)) > _FLAT:
            shift = now.mean(axis=0) - linear @ before.mean(axis=0)
            yield _arrays.matrix([*linear.T.ravel(), *shift])


def _error(matrix: Floats, pair: Pair) -> float:
    return float(abs(_arrays.apply(matrix, pair.before) - pair.now).max())


def movement(all_pairs: Sequence[Pair], size: float) -> Movement | None:
    """The map that most of the objects have followed, if most have followed one."""

    def followers(matrix: Floats) -> list[Pair]:
        slack = SLACK * size * _arrays.scale(matrix)
        return [pair for pair in all_pairs if _error(matrix, pair) < slack + pair.rounding]

    if not all_pairs:
        return None
    if 2 * sum(_error(np.eye(3), pair) < _EXACT * size for pair in all_pairs) >= len(all_pairs):
        return UNMOVED
    candidates = (fit for pair in all_pairs for fit in _fits(pair.before, pair.now))
    agreed = max(map(followers, candidates), key=len, default=[])
    if 2 * len(agreed) <= len(all_pairs):
        return None
    before, now = (np.vstack([pair[side] for pair in agreed]) for side in (0, 1))
    fits = [
        Movement(fit, max(_error(fit, pair) for pair in agreed))
        for fit in (np.eye(3), *_fits(before, now))
    ]
    # The simplest map that is about as good as any, so that a plain move stays a plain move.
    good_enough = max(3 * min(fit.error for fit in fits), _EXACT * size)
    return next(fit for fit in fits if fit.error <= good_enough)
