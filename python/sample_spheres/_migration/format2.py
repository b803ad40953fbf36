"""Upgrading the rigs of format 2. `docs/formats.md` says how they differ."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, cast

from .. import _api
from .._api import arrays, messages
from .._plane import Matrix, to_xy
from .._rig import record
from .._rig.puppet import BODY, Puppet
from .._rig.record import RigRecord
from .._svg import layers, look, marks, tree, values
from .._svg.drawing import Drawing, Landmarks, Placement
from .._svg.options import ReadOptions
from .._svg.tree import Element

_ANCHORS = 12
"""Format 2 had landmarks of so many objects. With fewer, it had those of all."""


def _bones_of_graph(
    lines: Sequence[Element],
    places: Sequence[tuple[str, complex]],
    placements: dict[Element, Placement],
) -> list[tuple[str, str]]:
    """Only a skeleton's bones were stored. A line that plain SVG has disconnected still ends at its
    pins, where the last pose left them or where they are now."""
    bones = []
    for line in lines:
        ends = look.ends(line)
        if not all(ends):
            to_root = placements[line].outer @ placements[line].own
            drawn = (to_root @ end for end in values.path_ends(line.get("d", "")))
            ends = [min(places, key=lambda pin: abs(pin[1] - end))[0] for end in drawn]
        if len(set(ends)) == 2:
            bones.append((ends[0], ends[1]))
    return bones


def _converted(
    drawing: Drawing,
    key: str,
    old: dict[str, Any],
    items: dict[str, list[Element]],
    placements: dict[Element, Placement],
) -> RigRecord:
    skeleton, frame = old.get("skeleton", {}), Matrix(*old["frame"])
    parts, is_jointed = skeleton.get("parts", []), bool(skeleton.get("is_jointed"))
    pins = {name: (complex(*rest), complex(*last)) for name, (rest, last) in old["pins"].items()}
    circles = [(x, y, r) for x, y, r in old["circles"]]
    pieces = {name: piece for piece, part in enumerate(parts, BODY + 1) for name in part["pins"]}
    joints: list[messages.Joint] = [
        {
            "id": name,
            "rest": to_xy(rest),
            "radius": min(circles, key=lambda circle: abs(complex(*circle[:2]) - rest))[2],
            "piece": pieces.get(name, BODY),
            "is_hinge": any(name == part["pins"][0] for part in parts),
            "is_on_paint": name in {marks.item_id(key, "pin", i) for i in range(len(circles))},
        }
        for name, (rest, _) in pins.items()
    ]
    places = [(name, frame @ last) for name, (_, last) in pins.items()]
    now = [(pin.get("id", ""), placements[pin].centre) for pin in items["pins"]]
    bones = (
        skeleton.get("bones", [])
        if is_jointed
        else _bones_of_graph(items["graph"], places + now, placements)
    )
    bones = [(a, b) for a, b in bones if a in pins and b in pins]
    rig: messages.Rig = {"frame": frame, "joints": joints, "bones": bones, "is_jointed": is_jointed}
    reading = ReadOptions(
        ignore_strokes=old["ignore_strokes"],
        fill_holes=old["fill_holes"],
        ignore_background=old.get("ignore_background", False),
    )
    renderer: messages.Renderer = "inkscape" if old.get("renderer") == "inkscape" else "web"
    new = record.new(
        old["ids"], [part["ids"] for part in parts], reading, renderer, old["size"], rig, [*circles]
    )

    moved, has_bones = (
        [name for name, (rest, last) in pins.items() if rest != last],
        bool(skeleton.get("is_on")),
    )
    placed = {
        name: to_xy(pins[name][1]) for name in (skeleton.get("placed", []) if has_bones else moved)
    }
    if moved or skeleton.get("turns"):
        new["pose"] = {"placed": placed, "turns": skeleton.get("turns", {}), "has_bones": has_bones}
    angles = skeleton.get("angles", {})
    new["pins"] = {name: (at.real, at.imag, angles.get(name, 0)) for name, at in places}
    new["is_corrected"] = True  # It does not say, and so the rig is kept.
    return record.checked(key, cast(dict[str, Any], new))


def _sought(
    puppet: Puppet, objects: list[messages.KnownObject], is_listed: bool
) -> messages.KnownFigure:
    pins: list[messages.KnownPin] = [
        {"id": name, "place": {"x": x, "y": y}, "now": None}
        for name, (x, y, _) in puppet.record["pins"].items()
    ]
    return {
        "key": puppet.key,
        "size": puppet.size,
        "objects": objects,
        "pins": pins,
        "is_listed": is_listed,
    }


def _anchored(
    anchors: list[dict[str, Any]], landmarks: Sequence[Landmarks], drawing: Drawing
) -> list[messages.KnownObject]:
    """The largest objects as they were, each with the element that has its id or its place."""
    uses, found = Counter(one.element.get("id") for one in landmarks), list[messages.KnownObject]()
    by_id, first = (
        {one.element.get("id"): one for one in landmarks},
        {one.object: one for one in reversed(landmarks)},
    )
    for anchor in anchors:
        now = by_id[anchor["id"]] if anchor["id"] and uses[anchor["id"]] == 1 else None
        now = now or next(iter(landmarks[anchor["place"] :]), None)
        likely = drawing.numbers[now.object] if now and first[now.object] is now else None
        points = arrays.of_points(complex(x, y) for x, y in anchor["points"])
        found.append({"landmarks": points, "piece": BODY, "likely": likely})
    return found


def _remember(
    drawing: Drawing, anchors: dict[Puppet, list[dict[str, Any]]], spare: list[messages.SparePin]
) -> None:
    """Gives each record all its objects, as they were before the user last moved the figure."""
    landmarks = drawing.inspect(artworks=[one.figure()["artwork"] for one in anchors]).landmarks
    sought = [
        _sought(one, _anchored(anchors[one], own, drawing), True)
        for one, own in zip(anchors, landmarks, strict=True)
    ]
    sightings = _api.recognise({"source": drawing.source(), "figures": sought, "spare_pins": []})
    for puppet, own, before, sighting in zip(anchors, landmarks, sought, sightings, strict=True):
        back = Matrix(*sighting["movements"][BODY]["map"]).inverse
        puppet.remember(
            [
                one._replace(points=arrays.of_points(back @ p for p in arrays.points(one.points)))
                for one in own
            ]
        )
        objects, ids = (
            puppet.record["objects"],
            {one.get("id") for one in layers.objects_in(puppet.artwork())},
        )
        if len(anchors[puppet]) < _ANCHORS or puppet.artwork():
            # These were ungrouped or renamed, and may be found by their landmarks.
            objects += [
                {"id": anchor["id"], "piece": BODY, "landmarks": one["landmarks"], "carried": None}
                for anchor, one in zip(anchors[puppet], before["objects"], strict=True)
                if one["likely"] is None and anchor["id"] not in ids
            ]
        if not puppet.record["ids"] and spare:
            _leave_out_duplicates(puppet, spare)


def _leave_out_duplicates(puppet: Puppet, spare: list[messages.SparePin]) -> None:
    """The whole drawing may hold a duplicate of itself by now, which its spare pins give away."""
    drawing, objects = puppet.drawing, puppet.record["objects"]
    known: list[messages.KnownObject] = [
        {"landmarks": one["landmarks"], "piece": BODY, "likely": None} for one in objects
    ]
    found = _api.recognise(
        {
            "source": drawing.source(),
            "figures": [_sought(puppet, known, False)],
            "spare_pins": spare,
        }
    )
    twins = {drawing.elements[i] for one in found for i in one["elements"] if i is not None}
    present = layers.objects_in(puppet.artwork())
    objects[: len(present)] = [
        one for one, element in zip(objects, present, strict=False) if element not in twins
    ]


def upgrade(drawing: Drawing, old_layers: Sequence[Element]) -> None:
    """Converts the rigs in some pins layers. A damaged one is left for the loader to name."""
    items, own_renderer = layers.items(drawing), drawing.renderer
    placements = drawing.inspect(tree.having(drawing.root, marks.ITEM)).placements
    for layer in old_layers:
        anchors, spare = {}, list[messages.SparePin]()
        for key, old in layers.index(layer).items():
            try:
                new = _converted(drawing, key, old, items[key], placements)
                _anchored(old["anchors"], [], drawing)
            except (KeyError, TypeError, ValueError, IndexError, AttributeError):
                continue
            anchors[Puppet(drawing, key, new)] = old["anchors"]
            spare += [
                {
                    "key": key,
                    "former_id": None,
                    "carries": None,
                    "place": to_xy(placements[pin].centre),
                }
                for pin in items[key]["pins"]
                if pin.get("id") not in new["pins"]
            ]
        for drawing.renderer in sorted({one.record["renderer"] for one in anchors}):
            _remember(
                drawing,
                {
                    one: own
                    for one, own in anchors.items()
                    if one.record["renderer"] == drawing.renderer
                },
                spare,
            )
        layers.update_index(layer, {one.key: cast(dict[str, Any], one.record) for one in anchors})
    drawing.renderer = own_renderer
