"""Noticing that artwork was moved, turned or scaled as a whole.

Inkscape may write such a move as a transform, or into the path data. So it is measured: a few
points of the artwork are stored with the rig, and compared with where they are now.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _arrays
from .._arrays import Floats
from .._svg.drawing import Drawing
from .._svg.tree import Element

SLACK = 3e-4
"""How far rounding may move a point, as a share of the artwork's size."""

_OBJECTS = 12
_POINTS = 6


def _few(points: Floats) -> Floats:
    spread = np.linspace(0, len(points) - 1, min(_POINTS, len(points))).astype(int)
    return np.asarray(points[spread], dtype=np.float64)


def anchors(drawing: Drawing, artwork: list[Element]) -> list[dict[str, Any]]:
    """A few points on each of the artwork's largest objects."""
    found = drawing.scene.landmarks(drawing.numbered(artwork))
    usable = [place for place, (_, points) in enumerate(found) if len(points)]
    usable.sort(key=lambda place: -np.ptp(found[place][1], axis=0).sum())
    return [
        {
            "id": drawing.elements[found[place][0]].get("id"),
            "place": place,
            "points": _few(found[place][1]).tolist(),
        }
        for place in usable[:_OBJECTS]
    ]


def _fits(before: Floats, now: Floats) -> Iterator[Floats]:
    """The best translation, similarity and, unless the points are on a line, affine map."""
    source, target = before - before.mean(axis=0), now - now.mean(axis=0)
    z, w = source @ (1, 1j), target @ (1, 1j)
    turn = np.vdot(z, w) / max(np.vdot(z, z).real, 1e-300)
    affine, _, rank, _ = np.linalg.lstsq(source, target, rcond=1e-4)
    linears = [np.eye(2), np.array([[turn.real, -turn.imag], [turn.imag, turn.real]]), affine.T]
    for linear in linears[: 3 if rank == 2 else 2]:
        if abs(np.linalg.det(linear)) > 1e-18:
            yield _arrays.matrix(
                [*linear.T.ravel(), *now.mean(axis=0) - linear @ before.mean(axis=0)]
            )


def movement(
    drawing: Drawing, artwork: list[Element], stored: list[dict[str, Any]], size: float
) -> Floats:
    """The map that most of the `stored` anchors have followed, or else the identity."""
    found = drawing.scene.landmarks(drawing.numbered(artwork))
    places: dict[str | None, list[int]] = {}
    for place, (number, _) in enumerate(found):
        places.setdefault(drawing.elements[number].get("id"), []).append(place)
    pairs = []
    for anchor in stored:
        named = places.get(anchor["id"], []) if anchor["id"] else []
        place = named[0] if len(named) == 1 else anchor["place"]
        if place < len(found) and len(now := _few(found[place][1])) == len(anchor["points"]):
            pairs.append((np.array(anchor["points"], dtype=float), now))

    def followers(candidate: Floats, slack: float = SLACK) -> list[tuple[Floats, Floats]]:
        reach = slack * size * _arrays.scale(candidate)
        return [(a, b) for a, b in pairs if abs(_arrays.apply(candidate, a) - b).max() < reach]

    if 2 * len(followers(np.eye(3), SLACK / 100)) >= len(pairs):
        return np.eye(3)
    agreed = max((followers(fit) for pair in pairs for fit in _fits(*pair)), key=len, default=[])
    if 2 * len(agreed) <= len(pairs):
        return np.eye(3)
    fits = list(_fits(*map(np.vstack, zip(*agreed, strict=True))))
    # The simplest map that is exact, so that a plain move stays a plain move.
    exact = (fit for fit in fits if len(followers(fit, SLACK / 100)) >= len(agreed))
    return next(exact, fits[-1])
