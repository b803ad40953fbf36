"""Sampling the objects of a document."""

import warnings
from typing import NamedTuple

from .. import _api, _migration
from .._api import arrays, messages
from .._errors import Notice, OptionError, quoted
from .._files import Folders, Source
from .._hints import hint
from .._options import takes
from .._rig import record, snapshot
from .._rig.loading import Rigs
from .._rig.puppet import Puppet, store
from .._svg import layers, look, marks, tree
from .._svg.drawing import Drawing, id_list
from .._svg.options import RendererChoice
from . import corrections, export, parts
from .export import Sampled
from .options import DocumentOptions


class _Loaded(NamedTuple):
    drawing: Drawing
    puppets: list[Puppet]
    """The rigs that it has already."""
    chosen: list[str]
    """The ids of the chosen artwork."""
    hints: messages.Hints
    owner: Puppet | None
    """The rig that the chosen artwork is to be a part of."""


def _load(source: Source, options: DocumentOptions, folders: Folders = ()) -> _Loaded:
    drawing = Drawing.load(source, options.renderer, folders)
    _migration.upgrade(drawing)
    ids, hints, under = id_list(options.ids), options.hints(), None
    if options.selection != "figure":
        hints, under = corrections.take_drawn(drawing, ids, options)
    puppets = Rigs(drawing).puppets
    if under is not None:
        rigged = [one.record["ids"] for one in puppets if tree.lies_in(under, one.artwork())]
        ids = [*rigged[0]] if rigged else parts.figure_around(drawing, under)
    chosen = layers.artwork_ids(drawing, ids)
    owner = parts.puppet_of_selection(drawing, puppets, chosen) if options.free_selection else None
    return _Loaded(drawing, puppets, chosen, hints, owner)


def _rigged(
    drawing: Drawing,
    shapes: list[list[str]],
    parts_of: list[list[list[str]]],
    hints: list[messages.Hints],
    options: DocumentOptions,
) -> list[messages.Rigged]:
    figures: list[messages.Figure] = [
        {
            "artwork": drawing.artwork(drawing.select(ids), options),
            "parts": [drawing.numbered(drawing.select(part)) for part in own],
        }
        for ids, own in zip(shapes, parts_of, strict=True)
    ]
    found = drawing.read(
        lambda source: _api.rig_figures(
            {"source": source, "figures": figures, "hints": hints, "sampling": options.sampling()}
        ),
        [figure["artwork"] for figure in figures],
    )
    backdrops = [drawing.elements[number] for one in found for number in one["backdrop"]]
    if backdrops and not options.ignore_background:
        name = tree.describe(backdrops[0])
        hint(f"hint: {name} covers the page and was sampled; --ignore-background leaves it out")
    return found


def _sample(loaded: _Loaded, options: DocumentOptions) -> list[Sampled]:
    """Samples the chosen objects, and takes the results that these replace out of the drawing."""
    drawing, puppets, chosen, given, owner = loaded
    is_one = options.combine or not chosen or options.selection != "figure"
    shapes = [chosen] if is_one else [[one] for one in chosen]
    freed = [[name] for name in id_list(options.parts)]
    if options.free_selection:
        figure, own = parts.figure_of_selection(drawing, owner, chosen)
        shapes, freed = [figure], own + freed
    if len(shapes) > 1 and any(given["marks"].values()):
        raise OptionError("limbs and cuts are for one figure; choose one, or combine the objects")
    parts_of, hints = parts.by_figure(drawing, shapes, freed), [given] * len(shapes)
    earlier_rigs = corrections.earlier_rigs(drawing, puppets, shapes)
    if options.method == "joints":
        for i, earlier in earlier_rigs.items():
            hints[i] = corrections.with_earlier(given, earlier)
            if not freed and earlier.rig["anatomy"]:
                parts_of[i] = [[*ids] for ids in earlier.record["parts"] if ids]
    found = _rigged(drawing, shapes, parts_of, hints, options)

    artwork = [element for ids in shapes for element in drawing.select(ids)]
    replaced = layers.results_touching(drawing, artwork)
    # A pose that is sampled becomes the new rest shape, and so does a duplicate of one.
    artwork += [top for ids in replaced.values() for top in drawing.select(ids, missing_ok=True)]
    snapshot.forget(drawing, artwork, replaced.keys())
    layers.remove(drawing, replaced.keys())

    sampled = []
    for key, ids, own, one in zip(
        layers.new_keys(drawing, shapes), shapes, parts_of, found, strict=True
    ):
        rig, circles = one["rig"], arrays.rows(one["sample"]["circles"], 3)
        stored = record.new(ids, own, options, drawing.renderer, one["shape"]["size"], rig, circles)
        record.rename_joints(
            stored, {str(i): marks.item_id(key, "pin", i) for i in range(len(circles))}
        )
        root = rig["anatomy"] and rig["anatomy"]["root"]
        overlay = look.Overlay.of(one["shape"], one["sample"], rig["is_jointed"])._replace(
            labels={int(number): label for number, label in one["labels"].items()},
            root=next((i for i, joint in enumerate(rig["joints"]) if joint["id"] == root), None),
        )
        sampled.append(Sampled(Puppet(drawing, key, stored), one["sample"], overlay))
    for i, earlier in earlier_rigs.items():
        corrections.inherit(sampled[i].puppet, earlier)
    kept = (one for one in puppets if one.record["poses"] or one.record["clip"])
    for lost in (one for one in kept if one.key in replaced):
        if lost not in earlier_rigs.values():
            cause = "what was sampled is not that one figure; undo to keep them"
            message = f"the named poses of {quoted(lost.key)} are gone with any clip, since {cause}"
            warnings.warn(message, Notice, stacklevel=1)
    return sampled


def _draw(drawing: Drawing, shapes: list[Sampled], options: DocumentOptions) -> None:
    puppets = [shape.puppet for shape in shapes]
    if options.pins:
        facts = drawing.inspect(artworks=[puppet.figure()["artwork"] for puppet in puppets])
        for puppet, landmarks in zip(puppets, facts.landmarks, strict=True):
            puppet.remember(landmarks)
    wanted: dict[layers.Role, bool] = {
        "circles": options.circles,
        "outline": options.outline,
        "axis": options.axis,
        "graph": options.graph != "none",
        "pins": options.pins,
    }
    for role in filter(wanted.get, layers.ROLES):
        layer = layers.prepare(
            drawing, role, {one.key: {"ids": one.record["ids"]} for one in puppets}
        )
        for puppet, _, overlay in shapes:
            pins = list(puppet.record["pins"])
            if options.capsules:
                overlay = overlay._replace(
                    capsules=[[*map(pins.index, bone)] for bone in puppet.rig["bones"]]
                )
            items = look.draw(layer, role, puppet.key, overlay, pins if options.pins else ())
            if role == "pins":
                puppet.pins = dict(zip(pins, items, strict=True))
    store(drawing, puppets)


def to_svg(source: Source, options: DocumentOptions) -> bytes:
    drawing, _, chosen, _, puppet = loaded = _load(source, options)
    if puppet is not None:
        from . import freeing  # It needs all of the warp, which sampling does not otherwise load.

        if freeing.is_worth_keeping(puppet):
            named = [[name] for name in id_list(options.parts)]
            freeing.free(drawing, puppet, [chosen, *named], options.sampling())
            return drawing.to_bytes()
    _draw(drawing, _sample(loaded, options), options)
    return drawing.to_bytes()


def rigged(
    content: bytes | str, folders: Folders, ids: list[str], renderer: RendererChoice = "auto"
) -> bytes:
    """A document, with the rig that Rig for Posing gives to some objects."""
    options = DocumentOptions(
        "joints", ids=ids, combine=True, circles=False, ignore_background=not ids, renderer=renderer
    )
    loaded = _load(content, options, folders)
    _draw(loaded.drawing, _sample(loaded, options), options)
    return loaded.drawing.to_bytes()


def to_json(source: Source, options: DocumentOptions) -> bytes:
    return export.to_json(_sample(_load(source, options), options), options)


def to_csv(source: Source, options: DocumentOptions) -> bytes:
    result = export.to_csv(_sample(_load(source, options), options))
    for flag in (name for name in ("axis", "outline") if getattr(options, name)):
        message = f"CSV has a row for each circle and no room for the {flag}; use JSON for that"
        warnings.warn(message, Notice, stacklevel=1)
    return result


@takes(DocumentOptions)
def sample_svg(source: Source, options: DocumentOptions) -> bytes:
    """The SVG document with layers of circles, pins and graph, as UTF-8.

    `source` is a path, SVG as text or bytes, or an open file. Each of `ids` is one shape; with
    none, the whole drawing is. The options are those of `sample-spheres sample`.
    """
    return to_svg(source, options)
