"""Filling a container of a document."""

import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from lxml import etree

from .. import _api, _migration
from .._api import arrays, messages
from .._errors import Notice
from .._files import Source
from .._options import takes
from .._rig.loading import Rigs
from .._rig.puppet import Puppet
from .._svg import marks, tree
from .._svg.drawing import Drawing
from .._svg.tree import Element
from .._warp import reposing
from . import dyeing, roles
from .group import Group
from .options import FillOptions
from .prototypes import Prototypes
from .records import Fills, fingerprint
from .stamps import Stamps

JSON_VERSION = 1


@contextmanager
def _shown(element: Element | None) -> Iterator[None]:
    """People hide a picture to see its mosaic, and then fill again."""
    lineage = () if element is None else (element, *element.iterancestors())
    hidden = {one: one.get("style") for one in lineage if tree.declared(one, "display") == "none"}
    for one in hidden:
        tree.assign_style(one, "display", "inline")
    try:
        yield
    finally:
        for one, style in hidden.items():
            tree.assign(one, "style", style)


class _Fill:
    """A fill that has been worked out, but not yet written."""

    def __init__(self, drawing: Drawing, options: FillOptions, wants_outlines: bool) -> None:
        fills = Fills(drawing)
        assignment = roles.assign(drawing, fills, options)
        self.roles = chosen = assignment.roles
        self.weights = options.weights(chosen.motifs, assignment.shares)
        names = (chosen.container, *chosen.motifs, *chosen.guides, *chosen.avoid, chosen.picture)
        self.fingerprints = {name: fingerprint(drawing.by_id[name]) for name in names if name}
        self.group = group = Group(drawing, fills, assignment)
        self.prototypes = prototypes = Prototypes(drawing, chosen.motifs, group.element, options)
        container, picture = (
            drawing.by_id[chosen.container],
            drawing.by_id.get(chosen.picture or ""),
        )

        def numbers(ids: list[str]) -> list[int]:
            return drawing.numbered([drawing.by_id[name] for name in ids])

        request: messages.Fill = {
            "source": drawing.source(),
            "container": {"element": drawing.numbers[container], "name": tree.describe(container)},
            "motifs": [
                {
                    "object": prototype.named(drawing),
                    "bent": list(
                        zip(drawing.numbered(prototype.bent), prototype.curls, strict=True)
                    ),
                    "share": weight,
                    "kept": group.kept_of(prototype.motif),
                }
                for prototype, weight in zip(prototypes.of_motifs, self.weights, strict=True)
            ],
            "avoided": numbers(chosen.avoid),
            "kept": drawing.numbered(group.kept),
            "guides": numbers(chosen.guides),
            "picture": None if picture is None else drawing.numbers[picture],
            "palette": options.colours,
            "lengths": options.lengths(),
            "options": options.for_core(),
            "wants_outlines": wants_outlines,
        }
        with _shown(picture):
            self.filled = drawing.read(lambda source: _api.fill({**request, "source": source}), [])
        for notice in self.filled["notices"]:
            warnings.warn(notice, Notice, stacklevel=1)


def _write(drawing: Drawing, options: FillOptions) -> Element:
    """Makes the fill, and gives its group."""
    fill = _Fill(drawing, options, wants_outlines=False)
    fill.prototypes.remove()
    stamps = Stamps(drawing, fill.prototypes, fill.filled, bool(options.clones))
    group, root = fill.group.element, drawing.root
    of_copies = fill.group.add(fill.filled, stamps, fill.roles.motifs, options.is_tile)
    record = {
        "group": group.get("id"),
        **asdict(fill.roles),
        "shares": fill.weights,
        "settings": options.settings(),
        "fingerprints": fill.fingerprints,
        **of_copies,
    }
    marks.write_record(group, marks.FILL, record)
    # One declaration of a namespace on the group serves all the copies.
    needed = {
        name: tree.NAMESPACES[name] for name in ("xlink", "inkscape") if name not in root.nsmap
    }
    etree.cleanup_namespaces(group, top_nsmap=needed)
    return group


def _posed_figure_around(drawing: Drawing, options: FillOptions) -> tuple[Puppet, str] | None:
    """The posed figure that the fill's group is or will be in, and the id of the container."""
    if not tree.having(drawing.root, marks.REST):
        return None
    _migration.upgrade(drawing)
    puppets, assignment = Rigs(drawing).puppets, roles.assign(drawing, Fills(drawing), options)
    container = assignment.roles.container
    home = (
        assignment.last.element
        if assignment.last
        else next(drawing.by_id[container].iterancestors())
    )
    around = (one for one in puppets if one.is_posed and tree.lies_in(home, one.artwork()))
    return next(((puppet, container) for puppet in around), None)


def to_svg(source: Source, options: FillOptions) -> bytes:
    drawing = Drawing.load(source, options.renderer)
    if (around := _posed_figure_around(drawing, options)) is None:
        _write(drawing, options)
        return drawing.to_bytes()
    # A fill in a figure is part of its rest shape, so it is made at rest and then posed.
    puppet, container = around
    with reposing.at_rest(drawing, puppet):
        group = _write(drawing, options)
        for ids in (ids for ids in puppet.record["parts"] if container in ids):
            ids[:] = dict.fromkeys([*ids, group.attrib["id"]])
    return drawing.to_bytes()


def to_json(source: Source, options: FillOptions) -> bytes:
    fill = _Fill(
        Drawing.load(source, options.renderer), options, wants_outlines=bool(options.outline)
    )

    def record(copy: messages.Placed) -> dict[str, Any]:
        fields: dict[str, Any] = {
            "motif": fill.roles.motifs[copy["motif"]],
            "matrix": copy["matrix"],
        }
        if copy["colour"]:
            fields["colour"] = dyeing.spelt(copy["colour"])
        if options.outline:
            fields["outline"] = [arrays.rows(ring, 2) for ring in copy["outline"]]
        return fields

    copies = [record(copy) for copy in fill.filled["copies"]]
    result = {
        "container": fill.roles.container,
        "coverage": fill.filled["coverage"],
        "copies": copies,
    }
    return (
        json.dumps({"version": JSON_VERSION, "fills": [result]}, allow_nan=False).encode() + b"\n"
    )


@takes(FillOptions)
def fill_svg(source: Source, options: FillOptions) -> bytes:
    """The SVG document with `container` packed with copies of `motifs`, as UTF-8.

    `source` is a path, SVG as text or bytes, or an open file. The options are those of
    `sample-spheres fill`.
    """
    return to_svg(source, options)
