"""Upgrading the records of format 1, in place. `docs/formats.md` says how they differ."""

import copy
import hashlib
from typing import Any

from .._plane import IDENTITY, Matrix
from .._rig import differences, paints, snapshot
from .._rig.snapshot import CUTS, NO_RIG, PAINTS, RestRecord
from .._svg import layers, marks, tree, values
from .._svg.drawing import Drawing
from .._svg.marks import COPY, REST
from .._svg.tree import HREFS, SVG, Element

_BOX = ("x", "y", "width", "height")
_NOT_ON_GROUPS = (
    *_BOX,
    *HREFS,
    "dx",
    "dy",
    "rotate",
    "textLength",
    "viewBox",
    "preserveAspectRatio",
)
"""The attributes that format 1 left off a group that stood in for a clone or a text."""


def _old_record(element: Element, attribute: str = REST) -> dict[str, Any] | None:
    version, record = marks.versioned_record(element, attribute)
    return record if version == 1 else None


def _digest(group: Element) -> str:
    """The hash by which format 1 knew that a group was unchanged."""

    def content(element: Element) -> object:
        ignored = ("id", "style", REST, "transform" if element is group else "")
        plain = sorted(
            pair for pair in element.items() if pair[0] not in ignored and pair[0][0] != "{"
        )
        children = sum(COPY not in child.attrib for child in tree.children(element))
        return tree.tag(element), plain, sorted(tree.style(element).items()), children

    copies = {part for top in tree.having(group, COPY) for part in tree.descendants(top)}
    parts = [content(element) for element in tree.descendants(group) if element not in copies]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _at_rest(group: Element) -> Element:
    """A copy of a stand-in whose content is upgraded already, with every change undone."""
    twin = copy.deepcopy(group)
    for element in reversed(tree.having(twin, REST)):
        record = snapshot.read(element)
        snapshot.put_back(element, record)
        if "bend" in record:
            element.tag = SVG + record["bend"]["tag"]
        if "stand_in" in record and record["stand_in"]["written"]:
            tree.replace(element, differences.parse(record["stand_in"]["original"]))
        del element.attrib[REST]
    return twin


def _with_attributes_of(group: Element, original: Element) -> Element:
    twin = copy.deepcopy(group)
    twin.attrib.clear()
    twin.attrib.update({k: v for k, v in original.items() if k not in _NOT_ON_GROUPS})
    return twin


def _stand_in(drawing: Drawing, group: Element, old: dict[str, Any], record: RestRecord) -> None:
    """Format 1 kept only a hash of the spelling, so what was written has to be worked out."""
    original, at_rest = differences.parse(old["original"]), _at_rest(group)
    target = drawing.by_id.get(tree.link(original) or "")
    content = tree.children(at_rest)
    shows_target = (
        target is not None and len(content) == 1 and differences.is_unchanged(target, content[0])
    )
    # The group is the same as made, or it only differs from its original in its own attributes.
    is_as_made = _digest(at_rest) == old["digest"]
    written = ""
    if (
        is_as_made
        or shows_target
        or _digest(_with_attributes_of(at_rest, original)) == old["digest"]
    ):
        xml = differences.as_written(group, record, lambda one: "bend" in snapshot.read(one))
        made = _with_attributes_of(differences.parse(xml), original)
        if is_as_made:
            tree.assign(made, "style", at_rest.get("style"))
        tree.assign(made, "transform", tree.transform_text(Matrix(*old["placed"])))
        written = tree.to_text(made)
    own = values.transform(tree.declared(original, "transform"))
    record["stand_in"] = {"original": old["original"], "own": own, "written": written}


def _bend(drawing: Drawing, element: Element, old: dict[str, Any], record: RestRecord) -> None:
    record.setdefault("attributes", {})["d"] = [old["d"], old["posed"]]
    bend = record["bend"] = {
        "tag": old["tag"],
        "ctm": old.get("ctm", IDENTITY),
        "drift": IDENTITY,
        "paints": {},
    }
    motion = values.path_motion(old["posed"], element.get("d", ""))
    baked = IDENTITY if motion is None else Matrix(*motion["map"])
    for name in PAINTS:
        follower = drawing.referred(element, name)
        made = None if follower is None else _old_record(follower, COPY)
        now = paints.resolve(drawing, follower)
        if made and now and (source := paints.resolve(drawing, drawing.by_id.get(made["source"]))):
            # It was its source with another transform, which Inkscape may have moved since.
            written = baked.inverse @ paints.transform_of(now)
            bend["drift"] = written @ Matrix(*made["transform"]).inverse
            placed = paints.fixed(source, {"x0": 0, "y0": 0, "x1": 1, "y1": 1}) or now
            change = written @ paints.transform_of(placed).inverse
            bend["paints"][name] = paints.moved(placed, change)


def _upgrade_element(drawing: Drawing, element: Element, key: str | None) -> None:
    old = _old_record(element)
    if old is None:
        return
    record: RestRecord = {
        "rig": key,
        "attributes": old.get("attributes", {}),
        "style": old.get("style", {}),
    }
    if "posed" in old:
        _bend(drawing, element, old, record)
    elif "motion" in old:
        record["move"] = {"motion": old["motion"], "offset": IDENTITY, "own": old["transform"]}
    if "original" in old:
        _stand_in(drawing, element, old, record)
    snapshot.write(element, record)
    for name in CUTS:
        changes = record["attributes"].get(name) or record["style"].get(name)
        definition = drawing.referred(element, name)
        if changes and definition is not None and _old_record(definition, COPY) is not None:
            _upgrade_definition(drawing, definition, tree.ids_in_urls(changes[0]))


def _upgrade_definition(drawing: Drawing, definition: Element, source_ids: list[str]) -> None:
    marks.write_record(definition, COPY, {})  # first, in case it names itself
    parts = tree.having(definition, REST)
    for part in reversed(parts):
        _upgrade_element(drawing, part, None)
    # Format 1 did not note where the shapes of a definition stood, so they count as unmoved.
    for part, placed in drawing.inspect(parts).placements.items():
        if "bend" in (record := snapshot.read(part)):
            record["bend"]["ctm"] = placed.outer @ placed.own
            snapshot.write(part, record)
    made = copy.deepcopy(definition)
    source = drawing.by_id.get(source_ids[0]) if source_ids else None
    if source is not None and tree.tag(source) == "filter":
        made[:] = copy.deepcopy(source)
    written = differences.as_written(
        made, snapshot.read(made), lambda one: "bend" in snapshot.read(one)
    )
    marks.write_record(
        definition, COPY, {"source": next(iter(source_ids), None), "written": written}
    )


def _mark_the_rest(artwork: list[Element], key: str) -> None:
    """Format 1 had no record on what a pose left alone, which would now look newly drawn."""
    pending = list(artwork)
    while pending:
        element = pending.pop()
        record = snapshot.read(element)
        if record.keys() & {"move", "bend", "stand_in"}:
            continue
        if element.getparent() is None or set(tree.having(element, REST)) - {element}:
            pending += [one for one in tree.children(element) if layers.is_artwork(one)]
        else:
            snapshot.write(element, {**record, "rig": key, "stay": True})


def _upgrade_rig(drawing: Drawing, key: str, artwork: list[Element], is_posed: bool) -> None:
    generated = {part for one in tree.having(drawing.root, COPY) for part in tree.having(one, REST)}
    recorded = [part for top in artwork for part in tree.having(top, REST) if part not in generated]
    for element in reversed(recorded):  # children before their parents
        _upgrade_element(drawing, element, key)
    if recorded or is_posed:
        _mark_the_rest(artwork, key)


def _posed_duplicates(drawing: Drawing) -> list[Element]:
    """The outermost objects that still have records of format 1, after the rigs' own."""
    generated = {part for one in tree.having(drawing.root, COPY) for part in tree.having(one, REST)}
    left = (
        one
        for one in tree.having(drawing.root, REST)
        if one not in generated and _old_record(one) is not None
    )

    def outermost(element: Element) -> Element:
        for group in list(element.iterancestors())[:-1]:
            if tree.is_layer(group) or any(
                _old_record(one) is None for one in tree.having(group, REST)
            ):
                break
            element = group
        return element

    return list(dict.fromkeys(map(outermost, left)))


def upgrade(drawing: Drawing, old_layers: list[Element]) -> None:
    """Upgrades the records on the artwork of the rigs in some layers, and on its duplicates."""
    for layer in old_layers:
        for key, rig in layers.index(layer).items():
            is_posed = any(rest != posed for rest, posed in rig.get("pins", {}).values())
            _upgrade_rig(drawing, key, drawing.select(rig["ids"], missing_ok=True), is_posed)
    if old_layers:
        _upgrade_rig(drawing, NO_RIG, _posed_duplicates(drawing), is_posed=False)
        # What is left of format 1 is gradients, and marks that had outlived their rig.
        for definition in tree.having(drawing.root, COPY):
            if (old := _old_record(definition, COPY)) is not None:
                if "source" in old or tree.tag(definition) == "defs":
                    marks.write_record(definition, COPY, {})
                else:
                    del definition.attrib[COPY]
                    snapshot.strip(definition)
