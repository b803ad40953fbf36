"""Figures with parts: each part is sampled by itself, and hung on the body."""

from dataclasses import replace

import numpy as np

from .._errors import OptionError, quoted
from .._rig import rig, skeleton
from .._rig.skeleton import Part, Skeleton
from .._shape import Shape
from .._svg import layers, marks, tree
from .._svg.drawing import Drawing, id_list
from .._svg.tree import INKSCAPE, Element
from .options import DocumentOptions
from .result import Fit, Result, compute

_LEAST_DETAIL = 0.4
"""A part is sampled with the detail that it would have in the whole figure, but at least this."""

_AS_THICK = 0.85
"""Of two ends of a part on the body, the upper is the hinge if it is at least this thick."""


def _holds(artwork: list[Element], element: Element) -> bool:
    return not {element, *element.iterancestors()}.isdisjoint(artwork)


def figure_of_selection(drawing: Drawing, ids: list[str]) -> tuple[list[str], list[list[str]]]:
    """The figure that the selected objects are in, and its parts with the selection as one more."""
    if not ids:
        raise OptionError("nothing is selected to be a part; select an arm, say, within its figure")
    selected = drawing.select(ids)
    touched = layers.results_touching(drawing, selected)
    for one in rig.read_all(drawing):
        if one.key in touched and not one.missing(drawing):
            earlier = [
                part.ids
                for part in one.skeleton.parts
                if all(name in drawing.by_id for name in part.ids)
            ]
            apart = [own for own in earlier if own and not _overlap(drawing.select(own), selected)]
            return one.ids, [*apart, ids]
    # Without a rig, the figure is the outermost group around them, or else the whole drawing.
    groups = [
        up
        for up in selected[0].iterancestors()
        if tree.tag(up) == "g" and up.get(INKSCAPE + "groupmode") != "layer"
    ]
    return ([groups[-1].get("id") or drawing.give_id(groups[-1], "figure")] if groups else []), [
        ids
    ]


def _overlap(first: list[Element], second: list[Element]) -> bool:
    return any(_holds(first, one) for one in second) or any(_holds(second, one) for one in first)


def by_figure(
    drawing: Drawing, figures: list[list[str]], parts: list[list[str]]
) -> list[list[list[str]]]:
    """The parts of each figure. If there is one figure, a part beside it joins it."""
    found: list[list[list[str]]] = [[] for _ in figures]
    for i, ids in enumerate(parts):
        objects = drawing.select(ids)
        if any(_overlap(objects, drawing.select(other)) for other in parts[:i]):
            raise OptionError(
                f"the part {quoted(ids[0])} holds or lies in another; choose separate objects"
            )
        owner = next(
            (k for k, own in enumerate(figures) if _holds(drawing.select(own), objects[0])),
            0 if len(figures) == 1 else None,
        )
        if owner is None:
            raise OptionError(
                f"the part {quoted(ids[0])} is in none of the figures; group it with one"
            )
        figures[owner] += [
            name for name in ids if not _holds(drawing.select(figures[owner]), drawing.by_id[name])
        ]
        found[owner].append(ids)
    return found


def named(options: DocumentOptions) -> list[list[str]]:
    return [[name] for name in id_list(options.parts)]


def _hinge(part: Result, body: Result) -> int:
    """The end of a part that lies on the body. Of several, the thicker and then the upper one."""
    counts = np.bincount(part.edges.ravel(), minlength=len(part.pins))
    ends = np.flatnonzero(counts <= max(counts.min(), 1))
    along = np.linspace(0, 1, 9)[:, None, None]
    first, second = body.circles[body.edges.T]
    discs = np.vstack([body.circles, (first + along * (second - first)).reshape(-1, 3)])
    apart = np.linalg.norm(part.pins[ends, None] - discs[:, :2], axis=2) - discs[:, 2]
    gaps = np.maximum(apart.min(axis=1) - part.circles[ends, 2], 0)
    ends = ends[gaps == gaps.min()]
    ends = ends[part.circles[ends, 2] >= _AS_THICK * part.circles[ends, 2].max()]
    return int(ends[part.pins[ends, 1].argmin()])


def _pieces(
    drawing: Drawing,
    whole: Shape,
    artwork: list[Element],
    parts: list[list[str]],
    options: DocumentOptions,
) -> list[Result]:
    objects = [drawing.select(ids) for ids in parts]
    body = skeleton.without(artwork, {one for own in objects for one in own})
    if not body:
        raise OptionError("the parts are all of the figure; leave some objects to be its body")
    shapes = [Shape(region) for region in drawing.regions([body, *objects], options)]
    results = compute(shapes[:1], options)
    for shape in shapes[1:]:
        detail = max(options.detail * shape._size / whole._size, min(options.detail, _LEAST_DETAIL))
        results += compute(
            [shape], replace(options, detail=detail, count=None, min_count=None, max_count=None)
        )
    return results


def _joined(
    whole: Shape, pieces: list[Result], links: list[tuple[int, int]], starts: list[int]
) -> Result:
    """One result of all the pieces. Its fit is the mean of theirs, by area."""
    body, areas = pieces[0], [piece.shape.area for piece in pieces]
    covered, spill, _ = np.average([piece.fit for piece in pieces], axis=0, weights=areas).tolist()
    edges = [piece.edges + start for piece, start in zip(pieces, starts, strict=True)]
    return replace(
        body,
        shape=whole,
        circles=np.vstack([piece.circles for piece in pieces]),
        pins=np.vstack([piece.pins for piece in pieces]),
        edges=np.vstack([*edges, np.array(links, np.int64).reshape(-1, 2)]),
        fit=Fit(covered, spill, max(piece.fit.protrusion for piece in pieces)),
        mirrors=body.mirrors[:0],
        axis=[branch for piece in pieces for branch in piece.axis],
    )


def rigged(
    drawing: Drawing,
    whole: Shape,
    artwork: list[Element],
    parts: list[list[str]],
    options: DocumentOptions,
) -> tuple[Result, Skeleton]:
    """A figure's joints, and its skeleton with the pins known by their numbers."""
    # The bones are needed whatever graph is drawn.
    with_bones = replace(options, graph="skeleton")
    pieces = (
        _pieces(drawing, whole, artwork, parts, with_bones)
        if parts
        else compute([whole], with_bones)
    )
    starts = np.cumsum([0, *(len(piece.pins) for piece in pieces[:-1])]).tolist()
    found, links = Skeleton(is_jointed=True), []
    for piece, start in zip(pieces, starts, strict=True):
        found.bones += [(str(start + a), str(start + b)) for a, b in piece.edges.tolist()]
    for ids, piece, start in zip(parts, pieces[1:], starts[1:], strict=True):
        hinge = _hinge(piece, pieces[0])
        order = [hinge, *(i for i in range(len(piece.pins)) if i != hinge)]
        found.parts.append(Part(ids, [str(start + i) for i in order]))
        links.append(
            (int(np.hypot(*(pieces[0].pins - piece.pins[hinge]).T).argmin()), start + hinge)
        )
    result = _joined(whole, pieces, links, starts) if parts else pieces[0]
    if options.graph != "skeleton":
        pairs = np.transpose(np.triu_indices(len(result.pins), 1)).astype(np.int64)
        result = replace(result, edges=pairs if options.graph == "complete" else pairs[:0])
    return result, found


def name_pins(found: Skeleton, key: str, count: int) -> None:
    found.rename({str(i): marks.item_id(key, "pin", i) for i in range(count)})
