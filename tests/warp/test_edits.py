"""Every edit between poses is kept, or refused by name. Inkscape's respelling is no edit."""

import copy

import numpy as np
import pytest
from lxml import etree

from helpers import (
    INKSCAPE,
    SVG,
    by_id,
    canonical,
    differing,
    edited,
    layer,
    parse,
    pin_ids,
    referred,
    render,
    svg,
    without,
)
from sample_spheres import PoseError, Shape, sample_svg, warp_svg

PAGE = 'width="100" height="100" viewBox="0 0 100 100"'
BAR = 'x="10" y="44" width="80" height="12"'
STOPS = '<stop stop-color="red"/><stop offset="1" stop-color="blue"/>'
CLIPPED = f'<clipPath id="c"><rect {BAR} rx="6"/></clipPath><g id="art"><g id="b" clip-path="url(#c)"><rect x="5" y="40" width="90" height="20"/></g></g>'
SHADED = f'<linearGradient id="g">{STOPS}</linearGradient><rect id="art" {BAR} fill="url(#g)"/>'
CLIPPED_BY_SHADED = f'<linearGradient id="g" gradientUnits="userSpaceOnUse">{STOPS}</linearGradient>' + CLIPPED.replace('rx="6"', 'rx="6" fill="url(#g)"')  # fmt: skip
BLURRED = f'<filter id="f" filterUnits="userSpaceOnUse" x="0" y="0" width="99" height="99"><feGaussianBlur stdDeviation="1"/></filter><rect id="art" {BAR} filter="url(#f)"/>'
CLONE = f'<defs><rect id="r" {BAR}/></defs><use id="art" xlink:href="#r" style="fill:red"/>'
TEXT = '<text id="art" x="5" y="60" style="font-size:26px;font-family:DejaVu Sans;font-weight:bold;fill:red">Wmmw</text>'
EYES = f'<g id="art"><rect id="body" {BAR} fill="teal"/><circle id="eye" cx="12" cy="50" r=".6"/><use id="other" href="#eye" x="76"/></g>'
DASHED = '<path id="art" d="M10 50C30 45 60 55 90 50" style="fill:none;stroke:red;stroke-width:8;stroke-dasharray:20,10"/>'


def lifted(document, step=(-5, -22), ids="art"):
    rig = sample_svg(
        document if document[:4] in ("<svg", b"<?xm") else svg(document, PAGE), ids=ids, count=4
    )
    return warp_svg(rig, move={pin_ids(rig)[-1]: step})


def changed(document, name, change):
    """After `change(root, element)`."""
    root = parse(document)
    change(root, by_id(root, name))
    return etree.tostring(root)


def reset(document, **options):
    return warp_svg(document, action="reset", **options)


def looks_alike(a, b):
    return differing(render(a), render(b)) == 0


def add_spike(path):
    path.set("d", path.get("d") + " M 7,7 h 3 v 3 z")


@pytest.mark.parametrize("content", [CLIPPED, CLIPPED_BY_SHADED, SHADED, BLURRED, CLONE, EYES])
def test_each_sampled_pose_is_the_next_rest_shape(content):
    document = lifted(content)
    for step in [(3, 25), (-8, -20)]:
        again = lifted(document, step)
        assert canonical(warp_svg(warp_svg(again))) == canonical(again)
        assert canonical(reset(again)) == canonical(warp_svg(document, action="finish"))
        document = again


def test_a_dragged_gradient_handle_stays_where_it_was_put():
    dragged = changed(
        lifted(SHADED), "art", lambda root, art: referred(root, art, "fill").set("x2", "0.4")
    )
    assert not looks_alike(dragged, lifted(SHADED))
    assert looks_alike(warp_svg(dragged), dragged)
    assert looks_alike(reset(dragged), svg(SHADED.replace('id="g"', 'id="g" x2=".4"')))


def test_a_new_blur_is_kept():
    def blur(root, art):
        referred(root, art, "filter")[0].set("stdDeviation", "3")

    assert looks_alike(
        reset(warp_svg(changed(lifted(BLURRED), "art", blur))), svg(BLURRED.replace('"1"', '"3"'))
    )


def test_a_shape_added_to_a_posed_clip_is_kept_and_a_node_edit_there_is_named():
    def widen(root, group):
        etree.SubElement(
            referred(root, group, "clip-path"), SVG + "rect", x="20", y="40", width="5", height="4"
        )

    at_rest = reset(changed(lifted(CLIPPED), "b", widen))
    assert Shape.from_svg(at_rest).area == pytest.approx(
        Shape.from_svg(svg(CLIPPED)).area + 20, abs=0.1
    )
    spiked = changed(
        lifted(CLIPPED), "b", lambda root, b: add_spike(referred(root, b, "clip-path")[0])
    )
    with pytest.raises(PoseError, match=r"<path>.* was edited"):
        warp_svg(spiked)
    assert canonical(reset(spiked, discard_edits=True)) == canonical(svg(CLIPPED, PAGE))


def test_an_edit_to_the_shared_clip_reaches_the_next_pose():
    thinner = changed(lifted(CLIPPED), "c", lambda _, clip: clip[0].set("rx", "0"))
    assert Shape.from_svg(reset(thinner)).area == pytest.approx(80 * 12)


def test_cleaning_up_unused_definitions_loses_nothing():
    assert looks_alike(reset(without(lifted(CLIPPED), "c")), svg(CLIPPED))
    assert looks_alike(reset(without(lifted(CLONE), "r")), svg(CLONE))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda root, body: (add_spike(body), body.set("style", "display:none")), "'body' was edited"),
        (lambda root, body: body.set("transform", "translate(0 9)"), "'body' was edited.*moved"),
        (lambda root, body: body.set(INKSCAPE + "path-effect", "#e"), "'body'.*path effect"),
        (lambda root, body: (etree.SubElement(root, SVG + "clipPath", id="n"), body.set("clip-path", "url(#n)")), "'body'.*new clip"),
        (lambda root, body: body.attrib.pop("data-sample-spheres-rest"), "'body' was added or edited"),
    ],
    ids=["hidden", "moved alone", "path effect", "clip", "replaced"],
)  # fmt: skip
def test_what_cannot_be_kept_is_named_and_finish_keeps_it(change, message):
    document = changed(lifted(EYES), "body", change)
    for action in ("pose", "reset"):
        with pytest.raises(PoseError, match=message):
            warp_svg(document, action=action)
    finished = by_id(parse(warp_svg(document, action="finish", move={"art-pin-0": (1, 1)})), "body")
    kept = dict(by_id(parse(document), "body").attrib)
    kept.pop("data-sample-spheres-rest", None)
    assert finished.attrib == kept


def test_a_bent_clone_keeps_its_label_and_its_new_colour():
    def paint(_, group):
        group.set(INKSCAPE + "label", "Tail")
        for part in group.iter():  # as Inkscape styles a group
            part.set("style", "fill:blue")

    clone = by_id(parse(reset(warp_svg(changed(lifted(CLONE), "art", paint)))), "art")
    assert (clone.tag, clone.get(INKSCAPE + "label"), clone.get("style")) == (
        SVG + "use",
        "Tail",
        "fill:blue",
    )


def test_a_clone_of_something_that_moves_rigidly_stays_its_clone():
    posed = lifted(EYES)
    finished = parse(warp_svg(posed, action="finish"))
    assert (by_id(finished, "other").get("href"), by_id(finished, "eye").tag) == (
        "#eye",
        SVG + "circle",
    )
    x0, y0, x1, y1 = Shape.from_svg(posed, "other").bounds
    assert (y0 < 35, x1 - x0, y1 - y0) == (
        True,
        pytest.approx(1.2, abs=0.01),
        pytest.approx(1.2, abs=0.01),
    )
    assert canonical(reset(posed)) == canonical(svg(EYES, PAGE))


def test_a_spot_drawn_on_the_pose_stays_on_its_limb():
    posed = lifted(EYES)
    x0, y0, x1, y1 = Shape.from_svg(posed, "other").bounds
    place = {"cx": str((x0 + x1) / 2), "cy": str((y0 + y1) / 2), "r": "1.5"}
    spotted = changed(
        posed,
        "art",
        lambda _, art: etree.SubElement(art, SVG + "circle", place, id="spot", fill="red"),
    )
    assert looks_alike(warp_svg(spotted), spotted)
    assert Shape.from_svg(reset(spotted), "spot").bounds == pytest.approx(
        (86.5, 48.5, 89.5, 51.5), abs=0.1
    )


def test_artwork_that_was_moved_without_its_pins_takes_them_along():
    moved = edited(lifted(EYES), art={"transform": "translate(3 20)"})
    assert looks_alike(warp_svg(moved), moved)


def duplicated(document, name, shift):
    root = parse(document)
    for original in [by_id(root, name), *layer(root, "pins")]:
        twin = copy.deepcopy(original)
        for part in twin.xpath("descendant-or-self::*[@id]"):
            part.set("id", f"{part.get('id')}b")
        twin.set("transform", f"{shift} {twin.get('transform', '')}")
        original.addnext(twin)
    return etree.tostring(root)


@pytest.mark.parametrize("ids", ["art", None], ids=["an object", "the whole drawing"])
@pytest.mark.parametrize("step", [(0, 0), (-5, -22)], ids=["at rest", "posed"])
def test_a_duplicate_with_its_pins_is_a_rig_too(ids, step):
    one = lifted(CLIPPED, step, ids)
    both, tip = duplicated(one, "art", "translate(0 30)"), pin_ids(one)[-1]
    assert looks_alike(warp_svg(both), both)
    posed = warp_svg(both, move={f"{tip}b": (0, 9)})
    assert len(layer(parse(posed), "graph")) == 6
    assert Shape.from_svg(posed, "art").bounds == pytest.approx(
        Shape.from_svg(one).bounds, abs=0.01
    )
    right = np.add(Shape.from_svg(warp_svg(one, move={tip: (0, 9)})).bounds, [0, 30] * 2)
    assert Shape.from_svg(posed, "artb").bounds == pytest.approx(right, abs=0.1)
    assert Shape.from_svg(reset(posed)).bounds == pytest.approx((10, 44, 90, 86), abs=0.01)


def test_a_duplicate_without_pins_keeps_its_pose_when_the_original_is_reset():
    both = duplicated(lifted(CLIPPED), "art", "translate(0 30)")
    both = without(both, *(name for name in pin_ids(both) if name.endswith("b")))
    assert Shape.from_svg(reset(both), "artb").bounds == Shape.from_svg(both, "artb").bounds


@pytest.mark.parametrize("digits", [8, 4])
@pytest.mark.parametrize(
    "content",
    [TEXT, CLONE, SHADED, CLIPPED, EYES, BLURRED],
    ids=["text", "clone", "gradient", "clip", "group", "blur"],
)
def test_a_move_in_inkscape_is_only_a_move(editor, content, digits):
    posed = lifted(content)
    moved = editor.moved(posed, ["art", *pin_ids(posed)], 4, 13, digits=digits)
    assert differing(editor.render(warp_svg(moved)), editor.render(moved)) < 0.003
    at_rest, original = reset(moved), svg(content, PAGE)
    assert differing(editor.render(at_rest, (4, 13, 100, 100)), editor.render(original)) < 0.003

    # Inkscape adds definitions and a view of its own, and nothing else has come or gone.
    def kinds(document):
        return [
            one.tag for one in parse(canonical(document)).iter(SVG + "*") if one.tag != SVG + "defs"
        ]

    assert kinds(at_rest) == kinds(original)


def test_dashes_that_inkscape_scaled_are_scaled_once(editor):
    posed = lifted(DASHED)
    everything = f"select-by-id:art,{','.join(pin_ids(posed))}"
    scaled = editor.saved(posed, everything, "transform-scale:0.6")
    assert "stroke-dasharray:20,10" not in by_id(parse(scaled), "art").get("style")
    again = warp_svg(scaled)
    assert "stroke-dasharray:20,10" in by_id(parse(again), "art").get("style")
    assert differing(render(again), render(scaled)) < 0.01


def test_the_graph_survives_a_plain_svg(editor):
    posed = lifted(EYES)
    again = warp_svg(editor.saved(posed, plain=True))

    def ends(document):
        return [
            [line.get(f"{INKSCAPE}connection-{end}") for end in ("start", "end")]
            for line in layer(parse(document), "graph")
        ]

    assert ends(again) == ends(posed)
