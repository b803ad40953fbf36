"""What users do to a rig between poses."""

import copy

import numpy as np
import pytest
from lxml import etree

from helpers import (
    SVG,
    by_id,
    canonical,
    cli,
    differing,
    edited,
    layer,
    parse,
    polygon,
    render,
    svg,
    without,
)
from sample_spheres import OptionError, PoseError, Shape, sample_svg, warp_svg

WORM = svg(
    '<linearGradient id="skin"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>'
    '<g id="art"><path id="body" d="M10 44L90 44L90 56L10 56Z" style="fill:url(#skin)"/>'
    '<circle id="eye" cx="86" cy="50" r="1" fill="white"/></g>'
)
RIG = sample_svg(WORM, ids="art", count=4, outline=True)
TAIL, HIP, NECK, HEAD = (
    pin.get("id") for pin in sorted(layer(parse(RIG), "pins"), key=lambda p: float(p.get("cx")))
)
LIFT = {HEAD: (-4, -14)}
POSED = warp_svg(RIG, move=LIFT)


def centre(document, name):
    return np.array([by_id(parse(document), name).get(key) for key in ("cx", "cy")], float)


def looks_alike(a, b):
    return differing(render(a), render(b)) == 0


def test_a_pin_counts_however_its_position_is_written():
    x, y = centre(RIG, HEAD) + LIFT[HEAD]
    for changes in (
        {HEAD: {"cx": str(x), "cy": f"{y}%"}},
        {HEAD: {"transform": "translate(-4,-14)"}},
        {"sample-spheres-pins": {"transform": "translate(-4 -14)"}}
        | {pin: {"transform": "translate(4 14)"} for pin in (TAIL, HIP, NECK)},
    ):
        assert looks_alike(warp_svg(edited(RIG, **changes)), POSED)
    assert not looks_alike(RIG, POSED)
    assert cli("warp", "-", f"--move={HEAD}=-4,-14", input=RIG).stdout == POSED


def test_poses_do_not_accumulate():
    document = RIG
    for step in [(9, 20), (-30, -30), (17, -4)]:
        document = warp_svg(document, move={HEAD: step})
    assert by_id(parse(document), "body").get("d") == by_id(parse(POSED), "body").get("d")


def test_circles_graph_and_outline_follow():
    circle = HEAD.replace("pin", "circle")
    assert centre(POSED, circle) == pytest.approx(centre(RIG, circle) + LIFT[HEAD])
    assert any(
        by_id(parse(POSED), HEAD).get("cy") in line.get("d")
        for line in layer(parse(POSED), "graph")
    )
    outline = polygon(Shape.from_path_data(layer(parse(POSED), "outline")[0].get("d")))
    assert (outline ^ polygon(Shape.from_svg(POSED))).area < 0.01 * outline.area
    assert centre(warp_svg(POSED, action="reset"), HEAD) == pytest.approx(centre(RIG, HEAD))


def test_a_deleted_pin_lets_go():
    done = warp_svg(without(POSED, HEAD))
    assert canonical(done) == canonical(WORM)
    assert len(layer(parse(done), "graph")) == 2


@pytest.mark.parametrize("duplicated", [True, False])
def test_a_new_pin_holds_the_spot_that_is_under_it_in_the_pose(duplicated):
    root, spot = parse(POSED), Shape.from_svg(POSED, "eye").bounds
    pin = copy.deepcopy(by_id(root, NECK)) if duplicated else etree.Element(SVG + "ellipse")
    x, y = np.reshape(spot, (2, 2)).mean(axis=0)
    pin.attrib.update({"id": "joint", "cx": str(x), "cy": str(y)})
    layer(root, "pins").append(pin)
    added = warp_svg(etree.tostring(root))
    assert differing(render(added), render(POSED)) < 0.01
    assert centre(warp_svg(added, action="reset"), "joint") == pytest.approx([86, 50], abs=0.1)
    assert Shape.from_svg(warp_svg(added, move={"joint": (2, 3)}), "eye").bounds == pytest.approx(
        np.add(spot, [2, 3] * 2), abs=0.2
    )


@pytest.mark.parametrize("document", [RIG, POSED], ids=["at rest", "posed"])
@pytest.mark.parametrize("move", ["translate(-5 20)", "rotate(30 50 50) scale(.7)"])
def test_moving_artwork_and_pins_together_keeps_the_rig(document, move):
    moved = edited(
        document, **{name: {"transform": move} for name in ("art", "sample-spheres-pins")}
    )
    assert looks_alike(warp_svg(moved), moved)
    assert looks_alike(
        warp_svg(warp_svg(moved), action="reset"), edited(WORM, art={"transform": move})
    )


def test_a_move_that_was_written_into_the_path_data_keeps_the_rig():
    rig = sample_svg(
        svg('<rect id="art" x="10" y="44" width="80" height="12"/>'), ids="art", count=4
    )
    posed = warp_svg(rig, move={"art-pin-0": (0, -14)})
    words = [word.split(",") for word in by_id(parse(posed), "art").get("d").split()]
    shifted = " ".join(f"{w[0]},{float(w[1]) + 20:.5f}" if len(w) == 2 else w[0] for w in words)
    moved = edited(
        posed, **{"art": {"d": shifted}, "sample-spheres-pins": {"transform": "translate(0 20)"}}
    )
    assert looks_alike(warp_svg(moved), moved)
    assert Shape.from_svg(warp_svg(moved, action="reset")).bounds == pytest.approx(
        (10, 64, 90, 76), abs=1e-3
    )


def test_new_colours_are_kept():
    green = warp_svg(edited(POSED, body={"style": "fill:green"}), action="reset")
    assert canonical(green) == canonical(WORM.replace("fill:url(#skin)", "fill:green"))
    root = parse(POSED)
    (gradient,) = root.xpath("//*[@data-sample-spheres-copy]")
    etree.SubElement(gradient, SVG + "stop", {"stop-color": "lime"})
    assert render(warp_svg(etree.tostring(root), move=LIFT))[200, 80].tolist() == [0, 255, 0, 255]


def test_a_recoloured_part_of_a_bent_clone_is_kept():
    clone = svg(
        '<defs><rect id="r" x="10" y="44" width="80" height="12"/></defs><use id="art" href="#r"/>'
    )
    root = parse(warp_svg(sample_svg(clone, ids="art", count=4), move={"art-pin-0": (0, 14)}))
    by_id(root, "art")[0].set("style", "fill:lime")
    assert render(warp_svg(etree.tostring(root), action="reset"))[200, 200].tolist() == [
        0,
        255,
        0,
        255,
    ]


def test_edited_geometry_is_reported_not_overwritten():
    data = by_id(parse(POSED), "body").get("d")
    changed = edited(POSED, body={"d": data.replace(" Z", " L 5,50 Z")})
    for action in ("pose", "reset"):
        with pytest.raises(PoseError, match="'body' was edited"):
            warp_svg(changed, action=action)
    assert b"L 5,50" in warp_svg(changed, action="finish")
    assert canonical(warp_svg(changed, discard_edits=True)) == canonical(POSED)


def test_sampling_a_pose_makes_it_the_rest_shape():
    assert looks_alike(warp_svg(sample_svg(POSED, ids="art"), action="reset"), POSED)
    pasted = without(POSED, *parse(POSED).xpath("/*/*[@data-sample-spheres]/@id"))
    nudged = warp_svg(sample_svg(pasted), move={"drawing-pin-0": (0, 0.01)})
    assert looks_alike(nudged, POSED)


def test_rigs_are_posed_apart():
    two = svg('<rect id="a" width="80" height="12"/><rect id="b" y="50" width="80" height="12"/>')
    rig = edited(
        sample_svg(two, ids=["a", "b"], count=1),
        **{f"{n}-pin-0": {"transform": "translate(5)"} for n in "ab"},
    )
    for ids, moved in ((None, [5, 5]), (["b"], [0, 5]), (["a-pin-0"], [5, 0])):
        assert [
            Shape.from_svg(warp_svg(rig, ids=ids), name).bounds[0] for name in "ab"
        ] == pytest.approx(moved, abs=1e-4)


def test_what_cannot_be_posed_is_named():
    root = parse(RIG)
    layer(root, "pins").append(copy.deepcopy(by_id(root, HEAD)))
    for document, options, message in (
        (WORM, {}, "no pins"),
        (without(RIG, TAIL, HIP, NECK, HEAD), {}, "pins of 'art' are gone"),
        (without(RIG, "art"), {}, "artwork 'art'.*is gone"),
        (warp_svg(etree.tostring(root)), {"move": LIFT}, "same spot"),
        (RIG.replace(b"frame", b"fame"), {}, "damaged"),
    ):
        with pytest.raises(PoseError, match=message):
            warp_svg(document, **options)
    with pytest.raises(OptionError, match="no pin has the id 'toe'"):
        warp_svg(RIG, move={"toe": (1, 1)})
