"""A posed file is still an illustrator's file."""

import numpy as np
import pytest
import shapely
from lxml import etree

from helpers import EXAMPLES, SVG, by_id, canonical, differing, layer, parse, polygon, render, svg
from sample_spheres import Shape, Warp, sample, sample_svg, warp_svg

BAR = 'x="10" y="40" width="80" height="16"'
STOPS = '<stop stop-color="red"/><stop offset="1" stop-color="blue"/>'
STRIPE = '<rect x="10" y="46" width="80" height="4" fill="gold"/>'

DRAWINGS = {
    "basic shapes": f'<rect {BAR} rx="8" fill="teal" stroke="navy"/><circle cx="87" cy="48" r="1" fill="red"/><line x1="15" y1="48" x2="70" y2="48" stroke="gold"/>',
    "transforms": '<g transform="translate(10 40) scale(2 .5)"><polygon points="0,0 40,0 40,32 0,32" transform="skewX(3)" fill="teal"/></g>',
    "open fill": '<path d="M10 40V56H90V40" fill="teal"/>',
    "box gradient": f'<linearGradient id="g">{STOPS}</linearGradient><rect {BAR} fill="url(#g)"/>',
    "gradient by class": f'<style>rect.a{{fill:url(#h)}} path{{stroke:lime}}</style><linearGradient id="g">{STOPS}</linearGradient><radialGradient id="h" href="#g" gradientUnits="userSpaceOnUse" r="40"/><rect class="a" {BAR}/>',
    "clip": f'<clipPath id="c"><rect {BAR} rx="8"/></clipPath><g clip-path="url(#c)"><rect x="5" y="35" width="90" height="26" fill="teal"/>{STRIPE}</g>',
    "clip by a clone in box units": '<defs><rect id="r" width="1" height=".5"/></defs><clipPath id="c" clipPathUnits="objectBoundingBox"><use href="#r" y=".25"/></clipPath><rect x="10" y="32" width="80" height="32" fill="teal" clip-path="url(#c)"/>',
    "mask": f'<mask id="m"><rect {BAR} fill="white"/><circle cx="80" cy="48" r="4"/></mask><rect {BAR} fill="teal" mask="url(#m)"/>',
    "filter region": f'<filter id="f" filterUnits="userSpaceOnUse" {BAR}><feOffset/></filter><rect {BAR} fill="teal" filter="url(#f)"/>',
    "clones of artwork": '<rect id="top" x="10" y="40" width="80" height="9" fill="teal"/><use href="#top" y="8"/><circle id="eye" cx="15" cy="48" r="1" fill="red"/><use href="#eye" x="72"/>',
    "clone in a loop": f'<g id="loop"><rect {BAR} fill="teal"/><use href="#loop" y="9"/></g>',
    "symbol": '<symbol id="s" viewBox="0 0 10 2"><rect width="100%" height="9" fill="teal"/><circle cx="9" cy="1" r=".5" fill="red"/></symbol><use href="#s" x="10" y="40" width="80" height="16"/>',
    "nested svg": f'<svg {BAR} viewBox="0 0 10 2"><rect id="inner" width="10" height="9" fill="teal"/></svg>',
    "CSS transform": f'<rect {BAR} fill="teal" style="transform:matrix(1,.03,0,1,0,0)"/><circle cx="80" cy="48" r="1" fill="red" transform="scale(1)" transform-origin="center"/>',
}


def posed(content, lift=-20):
    """The drawing, its rig with the rightmost pin lifted, and the true warp."""
    document = svg(f'<g id="art">{content}</g>')
    shape = Shape.from_svg(document)
    pins = sample(shape, count=4).pins
    tip, targets = pins[:, 0].argmax(), pins.copy()
    targets[tip] += (lift / 4, lift)
    rig = warp_svg(
        sample_svg(document, ids="art", count=4), move={f"art-pin-{tip}": (lift / 4, lift)}
    )
    return document, rig, Warp(shape, pins, targets)


@pytest.mark.parametrize("name", DRAWINGS)
def test_every_point_keeps_its_colour_and_reset_restores_the_file(name):
    document, rig, warp = posed(DRAWINGS[name])
    true = shapely.transform(polygon(Shape.from_svg(document)).segmentize(0.5), warp).buffer(0)
    assert (polygon(Shape.from_svg(rig)) ^ true).area < 0.01 * true.area

    before, after = render(document), render(rig)
    around = np.lib.stride_tricks.sliding_window_view(before, (5, 5), axis=(0, 1))
    points = (
        np.argwhere((np.ptp(around, axis=(3, 4)).max(axis=2) < 20) & (before[2:-2, 2:-2, 3] == 255))
        + 2
    )
    moved = (4 * warp((points[:, ::-1] + 0.5) / 4)).astype(int)[:, ::-1]
    changes = abs(before[tuple(points.T)] - after[tuple(moved.T)]).max(axis=1)
    assert (changes < (90 if "gradient" in name else 10)).mean() > 0.99  # a gradient cannot bend

    assert set(parse(document).xpath("//@id")) <= set(parse(rig).xpath("//@id"))
    assert canonical(warp_svg(rig)) == canonical(rig)
    assert canonical(warp_svg(rig, action="reset")) == canonical(document)
    finished = warp_svg(rig, action="finish")
    assert b"sample-spheres" not in finished
    assert differing(render(finished), after) == 0


def test_curves_are_within_a_thousandth_and_gain_few_nodes():
    document = (EXAMPLES / "fox.svg").read_bytes()
    shape = Shape.from_svg(document)
    pins = sample(shape).pins
    steps = np.random.default_rng(1).normal(0, 9, pins.shape)
    rig = warp_svg(
        sample_svg(document), move={f"drawing-pin-{i}": step for i, step in enumerate(steps)}
    )
    true = shapely.transform(
        polygon(Shape.from_svg(document, "body")).segmentize(1), Warp(shape, pins, pins + steps)
    )
    found = polygon(Shape.from_svg(rig, "body"))
    assert shapely.hausdorff_distance(found.boundary, true.boundary, 0.2) < 1e-3 * 414

    def nodes(data):
        return sum(
            sum(map(path.get("d").count, "LC"))
            for path in parse(data).find(SVG + "g").iter(SVG + "path")
        )

    assert nodes(rig) < 2 * nodes(document)


def test_only_what_bends_becomes_a_path():
    _, rig, _ = posed(DRAWINGS["basic shapes"])
    art = by_id(parse(rig), "art")
    assert [etree.QName(child).localname for child in art] == ["path", "circle", "path"]
    assert (art[0].get("fill"), art[0].get("stroke"), art[0].get("width")) == ("teal", "navy", None)
    _, rig, _ = posed(DRAWINGS["clones of artwork"])
    assert [etree.QName(child).localname for child in by_id(parse(rig), "art")] == [
        "path",
        "g",
        "circle",
        "use",
    ]


def test_still_pins_change_nothing_and_turned_pins_only_add_a_transform():
    document = svg(f'<g id="art">{DRAWINGS["clip"]}{DRAWINGS["symbol"]}</g>')
    rig = sample_svg(document, ids="art", count=3)
    assert canonical(warp_svg(rig)) == canonical(document)
    root = parse(rig)
    layer(root, "pins").set("transform", "rotate(180 50 50)")
    art = by_id(parse(warp_svg(etree.tostring(root))), "art")
    assert np.array(art.get("transform")[7:-1].split(","), float) == pytest.approx(
        [-1, 0, 0, -1, 100, 100], abs=1e-6
    )
    assert [etree.tostring(child) for child in art] == [
        etree.tostring(child) for child in by_id(root, "art")
    ]


def test_shared_definitions_and_other_objects_are_not_altered():
    shared = f'<defs id="shared"><linearGradient id="g">{STOPS}</linearGradient><clipPath id="c"><rect {BAR}/></clipPath></defs>'
    user = f'<rect id="{{}}" {BAR} fill="url(#g)" clip-path="url(#c)"/>'
    document = svg(shared + user.format("art") + user.format("other"))
    rig = parse(warp_svg(sample_svg(document, ids="art", count=4), move={"art-pin-0": (0, 15)}))
    for name in ("g", "c", "other"):
        assert etree.tostring(by_id(rig, name)) == etree.tostring(by_id(parse(document), name))
    assert by_id(rig, "art").get("clip-path") != "url(#c)"


def test_inkscapes_live_shapes_are_set_aside_and_come_back():
    star = '<path xmlns:s="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd" s:type="star" d="M10 40H90V56H10Z"/>'
    document, rig, _ = posed(star)
    assert not any("type" in name for name in by_id(parse(rig), "art")[0].attrib)
    assert canonical(warp_svg(rig, action="reset")) == canonical(document)


@pytest.mark.parametrize("units", ["", 'gradientUnits="userSpaceOnUse" x1="10" x2="90"'])
def test_a_gradient_turns_with_the_shape_that_it_fills(units):
    document = svg(
        f'<linearGradient id="g" {units}>{STOPS}</linearGradient><rect {BAR} fill="url(#g)"/>'
    )
    shape = Shape.from_svg(document)
    pins = sample(shape, count=4).pins
    # Stood on end, so that a gradient which stayed behind would run across it, and a little bent.
    targets = np.column_stack([98 - pins[:, 1] + 3 * (pins[:, 0] > 70), pins[:, 0]])
    moves = {f"drawing-pin-{i}": step for i, step in enumerate(targets - pins)}
    rig = warp_svg(sample_svg(document, count=4), move=moves)
    assert parse(rig).find(SVG + "path") is not None
    along = np.column_stack([np.arange(14, 87), np.full(73, 48)])
    x, y = (4 * Warp(shape, pins, targets)(along)).astype(int).T
    assert abs(render(rig)[y, x] - render(document)[4 * along[:, 1], 4 * along[:, 0]]).max() < 8


def test_deeply_nested_groups_are_posed():
    _, rig, _ = posed("<g>" * 900 + f"<rect {BAR}/>" + "</g>" * 900)
    assert b"<path" in rig.split(b"</g>")[0]
    assert b"<rect" in warp_svg(rig, action="reset")
