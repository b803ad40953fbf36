"""Sampling the objects of a document."""

from dataclasses import replace
from typing import Any

from .._files import Source
from .._options import takes
from .._rig import anchors, format1, snapshot
from .._rig.rig import Rig
from .._rig.skeleton import Skeleton
from .._shape import Shape
from .._svg import layers, look
from .._svg.drawing import Drawing, id_list
from . import export, parts
from .options import DocumentOptions
from .result import Sampled, compute


def _sample(drawing: Drawing, options: DocumentOptions) -> list[Sampled]:
    """Samples the chosen objects, and takes the results that these replace out of the drawing."""
    format1.upgrade(drawing)
    chosen = layers.artwork_ids(drawing, id_list(options.ids))
    shapes = [chosen] if options.combine or not chosen else [[one] for one in chosen]
    freed = parts.named(options)
    if options.free_selection:
        figure, own = parts.figure_of_selection(drawing, chosen)
        shapes, freed = [figure], own + freed
    parts_of = parts.by_figure(drawing, shapes, freed)
    selections = [drawing.select(ids) for ids in shapes]
    read = [Shape(region) for region in drawing.regions(selections, options)]
    if options.method == "joints":
        figures = zip(read, selections, parts_of, strict=True)
        found = [parts.rigged(drawing, *figure, options) for figure in figures]
    else:
        found = [(result, Skeleton()) for result in compute(read, options)]

    artwork = [element for selection in selections for element in selection]
    replaced = layers.results_touching(drawing, artwork)
    # A pose that is sampled becomes the new rest shape, and so does a duplicate of one.
    artwork += [top for ids in replaced.values() for top in drawing.select(ids, missing_ok=True)]
    snapshot.forget(drawing, artwork, replaced.keys())
    layers.remove(drawing, replaced.keys())
    keys = layers.new_keys(drawing, shapes)
    for key, (result, skeleton) in zip(keys, found, strict=True):
        parts.name_pins(skeleton, key, len(result.pins))
    return [Sampled(key, ids, *own) for key, ids, own in zip(keys, shapes, found, strict=True)]


def _rig_records(
    drawing: Drawing, shapes: list[Sampled], options: DocumentOptions
) -> dict[str, dict[str, Any]]:
    facts = drawing.inspect(
        artworks=[drawing.artwork(drawing.select(shape.ids), options) for shape in shapes]
    )
    records = {}
    for shape, landmarks in zip(shapes, facts.landmarks, strict=True):
        rig = Rig.new(shape.key, shape.ids, options, drawing.renderer, shape.result._figures())
        rig.anchors, rig.skeleton = anchors.chosen_from(landmarks), shape.skeleton
        records[shape.key] = rig.record()
    return records


def _figures(shape: Sampled, options: DocumentOptions) -> look.Figures:
    # The ids of new pins end with their numbers.
    bones = [[int(name.rpartition("-")[2]) for name in bone] for bone in shape.skeleton.bones]
    capsules = [(a, b) for a, b in bones] if options.capsules else []
    return replace(shape.result._figures(), capsules=capsules)


def to_svg(source: Source, options: DocumentOptions) -> bytes:
    drawing = Drawing.load(source, options.renderer)
    shapes = _sample(drawing, options)
    rigs = _rig_records(drawing, shapes, options) if options.pins else {}
    figures = {shape.key: _figures(shape, options) for shape in shapes}
    wanted: dict[layers.Role, bool] = {
        "circles": options.circles,
        "outline": options.outline,
        "axis": options.axis,
        "graph": options.graph != "none",
        "pins": options.pins,
    }
    for role in filter(wanted.get, layers.ROLES):
        records = rigs if role == "pins" else {shape.key: {"ids": shape.ids} for shape in shapes}
        layer = layers.prepare(drawing, role, records)
        for key in figures:
            look.draw(layer, role, key, figures[key], connected=options.pins)
    return drawing.to_bytes()


def to_json(source: Source, options: DocumentOptions) -> bytes:
    return export.to_json(_sample(Drawing.load(source, options.renderer), options), options)


def to_csv(source: Source, options: DocumentOptions) -> bytes:
    return export.to_csv(_sample(Drawing.load(source, options.renderer), options))


@takes(DocumentOptions)
def sample_svg(source: Source, options: DocumentOptions) -> bytes:
    """The SVG document with layers of circles, pins and graph, as UTF-8.

    `source` is a path, SVG as text or bytes, or an open file. Each of `ids` is one shape; with
    none, the whole drawing is. The options are those of `sample-spheres sample`.
    """
    return to_svg(source, options)
