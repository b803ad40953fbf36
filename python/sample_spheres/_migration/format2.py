"""Upgrading the rigs of format 2. `docs/formats.md` says how they differ."""

import contextlib
from collections import Counter
from collections.abc import Sequence
from typing import Any, cast

from .._api import arrays, messages
from .._api.messages import RigRecord
from .._plane import Matrix, to_xy
from .._rig import loading, record
from .._rig.puppet import BODY, Puppet, piece_of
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
    rig: messages.Rig = {
        "frame": frame,
        "joints": joints,
        "bones": bones,
        "is_jointed": is_jointed,
        "anatomy": None,
    }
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
        new["pose"] = {
            "placed": placed,
            "turns": skeleton.get("turns", {}),
            "has_bones": has_bones,
            "levels": {},
            "flipped": [],
            "planted": {},
        }
    angles = skeleton.get("angles", {})
    new["pins"] = {name: (at.real, at.imag, angles.get(name, 0)) for name, at in places}
    new["is_corrected"] = True  # It does not say, and so the rig is kept.
    return record.checked(key, cast(dict[str, Any], new))


def _anchor_landmarks(
    puppet: Puppet, anchors: list[dict[str, Any]], landmarks: Sequence[Landmarks]
) -> list[messages.StoredObject]:
    """Gives the record its objects, with landmarks on the anchored ones alone. Gives the anchors
    whose objects are not in the figure any more, and may have been ungrouped or renamed."""
    uses, lost = Counter(one.element.get("id") for one in landmarks), list[messages.StoredObject]()
    by_id, first = (
        {one.element.get("id"): one for one in landmarks},
        {one.object: one for one in reversed(landmarks)},
    )
    anchored = []
    for anchor in anchors:
        points = arrays.of_points(complex(x, y) for x, y in anchor["points"])
        now = by_id[anchor["id"]] if anchor["id"] and uses[anchor["id"]] == 1 else None
        now = now or next(iter(landmarks[anchor["place"] :]), None)
        if now is None:
            named = puppet.drawing.by_id.get(anchor["id"], puppet.drawing.root)
            piece = piece_of(named, puppet.pieces_by_top())
            lost.append({"id": anchor["id"], "piece": piece, "landmarks": points, "carried": None})
        elif first[now.object] is now:
            anchored.append(now._replace(points=points))
    puppet.remember(anchored)
    return lost if len(anchors) < _ANCHORS or landmarks else []


def _found(
    drawing: Drawing, puppets: Sequence[Puppet], are_listed: bool
) -> list[messages.FoundRig]:
    stored: list[messages.StoredRig] = [
        {"key": one.key, "record": one.record, "is_listed": are_listed} for one in puppets
    ]
    found = loading.find(drawing, stored)[1]["rigs"] if puppets else []
    return [one for one in found if one["stored"] < len(puppets) and one["is_copy"] != are_listed]


def _remember(drawing: Drawing, anchors: dict[Puppet, list[dict[str, Any]]]) -> None:
    """Gives each record all its objects, as they were before the user last moved the figure."""
    puppets = list(anchors)
    now = drawing.inspect(artworks=[one.figure()["artwork"] for one in puppets]).landmarks
    lost = [
        _anchor_landmarks(one, anchors[one], own) for one, own in zip(puppets, now, strict=True)
    ]
    for found in _found(drawing, puppets, are_listed=True):
        back, i = Matrix(*found["movements"][BODY]["map"]).inverse, found["stored"]
        before = (arrays.of_points(back @ p for p in arrays.points(one.points)) for one in now[i])
        puppets[i].remember(
            [one._replace(points=was) for one, was in zip(now[i], before, strict=True)]
        )
        puppets[i].record["objects"] += lost[i]

    # The whole drawing may hold a duplicate of itself by now, which its spare pins give away.
    for whole in (one for one in puppets if not one.record["ids"]):
        joints, items = whole.record["pins"], layers.items(drawing)[whole.key]
        if any(pin.get("id") not in joints for pin in items["pins"]):
            twins = {
                drawing.elements[i]
                for one in _found(drawing, [whole], False)
                for i in one["objects"]
                if i is not None
            }
            objects = zip(whole.record["objects"], layers.objects_in(whole.artwork()), strict=False)
            whole.record["objects"] = [one for one, element in objects if element not in twins]


def upgrade(drawing: Drawing, old_layers: Sequence[Element]) -> None:
    """Converts the rigs in some pins layers. A damaged one is left for the loader to name."""
    items, own_renderer = layers.items(drawing), drawing.renderer
    placements = drawing.inspect(tree.having(drawing.root, marks.ITEM)).placements
    for layer in old_layers:
        anchors = {}
        for key, old in layers.index(layer).items():
            with contextlib.suppress(KeyError, TypeError, ValueError, IndexError, AttributeError):
                puppet = Puppet(drawing, key, _converted(key, old, items[key], placements))
                _anchor_landmarks(puppet, old["anchors"], [])
                anchors[puppet] = old["anchors"]
        for drawing.renderer in sorted({one.record["renderer"] for one in anchors}):
            read = (one for one in anchors if one.record["renderer"] == drawing.renderer)
            _remember(drawing, {one: anchors[one] for one in read})
        layers.update_index(layer, {one.key: cast(dict[str, Any], one.record) for one in anchors})
    drawing.renderer = own_renderer
