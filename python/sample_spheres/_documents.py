"""The jobs on whole documents, which the command line, the effects and the API share."""

from ._files import Source
from ._options import DocumentOptions, WarpOptions, takes
from ._rig.rig import Rig
from ._sampling.result import compute
from ._shape import Shape
from ._svg import layers, look
from ._svg.drawing import Drawing, id_list
from ._svg.look import Sampled
from ._warp import unposing


def sample_drawing(drawing: Drawing, options: DocumentOptions) -> list[Sampled]:
    """Samples the chosen objects, and takes the results that these replace out of the drawing."""
    chosen = layers.artwork_ids(drawing, id_list(options.ids))
    shapes = [chosen] if options.combine or not chosen else [[one] for one in chosen]
    selections = [drawing.select(ids) for ids in shapes]
    artwork = [element for selection in selections for element in selection]
    drawing.outline_text(artwork)
    regions = [drawing.region(selection, options) for selection in selections]
    results = [compute(Shape(region, drawing.pixels_per_unit), options) for region in regions]

    replaced = layers.results_touching(drawing, artwork)
    # A pose that is sampled becomes the new rest shape, and so does a duplicate of one.
    for selection in (artwork, *(drawing.select(ids, True) for ids in replaced.values())):
        unposing.forget(selection)
    layers.remove(drawing, set(replaced))
    keys = layers.new_keys(drawing, shapes)
    return [Sampled(*fields) for fields in zip(keys, shapes, results, strict=True)]


def add_layers(drawing: Drawing, shapes: list[Sampled], options: DocumentOptions) -> bytes:
    as_edited = Drawing(drawing.root, editable=True)
    rigs = {
        shape.key: Rig.record_for(as_edited, shape, options) for shape in shapes if options.pins
    }
    wanted = {
        "circles": options.circles,
        "outline": options.outline,
        "axis": options.axis,
        "graph": options.graph != "none",
        "pins": options.pins,
    }
    for role in filter(wanted.get, wanted):
        records = rigs if role == "pins" else {shape.key: {"ids": shape.ids} for shape in shapes}
        layer = layers.prepare(drawing, role, records)
        for shape in shapes:
            look.draw(layer, role, shape, connected=options.pins)
    return drawing.to_bytes()


def sample_document(source: Source, options: DocumentOptions) -> bytes:
    drawing = Drawing.load(source)
    return add_layers(drawing, sample_drawing(drawing, options), options)


def warp_document(source: Source, options: WarpOptions) -> bytes:
    from ._warp.document import perform

    drawing = Drawing.load(source, editable=True)
    perform(drawing, options)
    return drawing.to_bytes()


@takes(DocumentOptions)
def sample_svg(source: Source, options: DocumentOptions) -> bytes:
    """The SVG document with layers of circles, pins and graph, as UTF-8.

    `source` is a path, SVG as text or bytes, or an open file. Each of `ids` is one shape; with
    none, the whole drawing is. The options are those of `sample-spheres sample`.
    """
    return sample_document(source, options)


@takes(WarpOptions)
def warp_svg(source: Source, options: WarpOptions) -> bytes:
    """The sampled SVG document with its artwork posed by its pins, as UTF-8.

    `move` maps pin ids to (dx, dy) in user units, and moves those pins first. `ids` limits the
    job to the rigs of some objects. The options are those of `sample-spheres warp`.
    """
    return warp_document(source, options)
