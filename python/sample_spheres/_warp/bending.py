"""Giving a shape its bent outline, and the gradients and companions that go with that."""

from lxml import etree

from .._api import messages
from .._plane import IDENTITY, Matrix
from .._rig import paints
from .._rig.snapshot import GEOMETRY, GEOMETRY_OF_LINES, NODE_TYPES, PAINTS, PATH_EFFECT, Paint
from .._svg import tree
from .._svg.tree import INKSCAPE, SODIPODI, SVG, Element
from .workbench import Scope, Workbench

# Inkscape would draw a star, an arc, a box or a path effect afresh from these, and undo the pose.
_LIVE = (SODIPODI + "type", INKSCAPE + "original-d", PATH_EFFECT, INKSCAPE + "connector-type")
# To Inkscape the shorthand is a fourth property, which shows where the others are none.
_MARKERS = ("marker", "marker-start", "marker-mid", "marker-end")


def set_aside_live_parts(bench: Workbench, element: Element, scope: Scope) -> None:
    """Takes off what would make Inkscape redraw an element, until it is at rest again."""
    if not any(name in element.attrib for name in _LIVE):
        return
    # Clean Up Document removes an effect or a perspective that nothing seems to use.
    links = f"{element.get(PATH_EFFECT, '')};{element.get(INKSCAPE + 'perspectiveID', '')}"
    used = (bench.drawing.by_id.get(link.strip("# ")) for link in links.split(";"))
    record = bench.record(element, scope)
    if spares := [tree.to_text(one) for one in used if one is not None]:
        record["spares"] = spares
    for name in _LIVE:
        bench.journal.attribute(element, name, None)
    if "bend" not in record and "d" in element.attrib:
        record["frozen"] = element.attrib["d"]


def _mesh_element(bench: Workbench, mesh: messages.Mesh) -> Element:
    origin = {"x": f"{mesh['origin']['x']:.9g}", "y": f"{mesh['origin']['y']:.9g}"}
    element = bench.new("meshgradient", {"gradientUnits": "userSpaceOnUse", **origin})
    for patches in mesh["rows"]:
        row = etree.SubElement(element, SVG + "meshrow")
        for stops in patches:
            patch = etree.SubElement(row, SVG + "meshpatch")
            for stop in stops:
                etree.SubElement(patch, SVG + "stop", path=stop["path"], style=stop["style"])
    return element


def _follow_paint(
    bench: Workbench, element: Element, name: str, server: messages.Server, bend: messages.Bend
) -> Paint | None:
    """Points a fill or a stroke at a gradient or pattern that follows the pose. Gives that."""
    source = bench.in_place[server["element"]]
    at_rest = paints.resolve(bench.drawing, source)
    if server["mesh"] is not None:
        follower = _mesh_element(bench, server["mesh"])
    elif (
        at_rest
        and at_rest["tag"] != "meshgradient"
        and (placed := paints.fixed(at_rest, bend["bounds"]))
    ):
        follower = paints.element_for(paints.moved(placed, Matrix(*bend["drift"])), source)
    else:
        return None
    bench.refer(element, name, bench.define(follower, source, is_copy=server["mesh"] is not None))
    return paints.resolve(bench.drawing, follower)


def bend(bench: Workbench, element: Element, change: messages.Bend, scope: Scope) -> None:
    """Makes a shape a path with the planned data."""
    journal, followers = bench.journal, {}
    for name, server in zip(PAINTS, change["servers"], strict=True):
        is_painted = server is not None and not (name == "fill" and change["unfill"])
        if server and is_painted and (paint := _follow_paint(bench, element, name, server, change)):
            followers[name] = paint
    record = bench.record(element, scope)
    record["bend"] = {
        "tag": tree.tag(element),
        "ctm": IDENTITY,  # known once all the edits are made
        "drift": change["drift"],
        "paints": followers,
    }
    set_aside_live_parts(bench, element, scope)
    record.setdefault("attributes", {})["d"] = [element.get("d"), change["data"]]
    element.tag = SVG + "path"
    element.set("d", change["data"])
    for name in (*GEOMETRY, *GEOMETRY_OF_LINES, *([] if change["same_nodes"] else [NODE_TYPES])):
        if name != "d":
            journal.attribute(element, name, None)
    if change["unfill"]:
        journal.style(element, "fill", "none")
    if change["nonzero"]:
        journal.style(element, "clip-rule" if scope.in_clip else "fill-rule", "nonzero")


def _companion(
    bench: Workbench, element: Element, data: str, style: dict[str, str], scope: Scope
) -> Element:
    plain = {name: value for name, value in element.items() if name != "id" and name[0] != "{"}
    companion = bench.new("path", plain | {"d": data}, like=element)
    for name, value in style.items():
        tree.assign_style(companion, name, value)
    bench.record(companion, scope)["companion"] = ""
    return companion


def _wrap(bench: Workbench, element: Element, scope: Scope) -> Element:
    """Replaces an element by an empty group with its id."""
    wrapper = bench.new("g", {})
    bench.record(wrapper, scope)["wrapper"] = True
    tree.assign(wrapper, "id", element.attrib.pop("id", "") or None)
    tree.replace(element, wrapper)
    element.tail = None
    return wrapper


def _style_of(painted: messages.Painted) -> dict[str, str]:
    """What a shard's style must say, beyond that of its shape."""
    if painted["kind"] != "seam":
        return {"whole": {}, "fill": {"stroke": "none"}, "stroke": {"fill": "none"}}[
            painted["kind"]
        ]
    *channels, opacity = painted["colour"]
    return {
        "fill": "none",
        "stroke": "#" + "".join(f"{round(255 * channel):02x}" for channel in channels),
        "stroke-opacity": f"{opacity:.3g}",
        "stroke-width": f"{painted['width']:.6g}",
        "stroke-linecap": "round",
        "stroke-linejoin": "round",
    }


def split(
    bench: Workbench, element: Element, shards: list[messages.Shard], scope: Scope
) -> list[Element]:
    """Makes a shape a path for each shard, and gives those. The first is the shape itself."""
    plain = {name: value for name, value in element.items() if name != "id" and name[0] != "{"}
    paths = [element, *(bench.new(tree.tag(element), plain, like=element) for _ in shards[1:])]
    if len(paths) > 1:
        _wrap(bench, element, scope).extend(paths)
    for path, shard in zip(paths, shards, strict=True):
        bend(bench, path, shard["bend"], scope)
        for name, value in _style_of(shard["painted"]).items():
            bench.journal.style(path, name, value)
        if path is not element:
            bench.record(path, scope)["companion"] = ""
    return paths


def add_companions(bench: Workbench, element: Element, change: messages.Bend, scope: Scope) -> None:
    """Where one path cannot show the pose, groups it with paths for its folds and its markers."""
    patch, marker_path = change["patch"], change["marker_path"]
    if patch is None and marker_path is None:
        return
    wrapper, no_markers = _wrap(bench, element, scope), dict.fromkeys(_MARKERS, "none")
    if patch is not None:
        style = {"stroke": "none", "fill-rule": "nonzero", **no_markers}
        wrapper.append(_companion(bench, element, patch, style, scope))
    wrapper.append(element)
    if marker_path is not None:
        # Its paints stay, since markers can take their colours from those.
        unseen = {"fill-opacity": "0", "stroke-opacity": "0"}
        wrapper.append(_companion(bench, element, marker_path, unseen, scope))
        for name, value in no_markers.items():
            bench.journal.style(element, name, value)
